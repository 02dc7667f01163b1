namespace Gainc.Design.Support;

/// <summary>How long work tells of its progress and learns that it should stop.</summary>
/// <param name="OnProgress">Takes the stage's name and the fraction done. Any thread may call it, and often.</param>
/// <param name="Cancellation">Set when the user interrupts.</param>
internal sealed record Job(Action<string, double>? OnProgress, CancellationToken Cancellation)
{
    public static Job Silent { get; } = new(null, CancellationToken.None);

    /// <summary>The same job for inner work whose stages the user need not see.</summary>
    public Job Quiet => this with { OnProgress = null, OnStep = null };

    private Action? OnStep { get; init; }

    /// <summary>One of several equal parts of a stage, whatever stages the part has of its own.</summary>
    public Job Part(string stage, int index, int parts) =>
        new((_, fraction) => OnProgress?.Invoke(stage, (index + fraction) / parts), Cancellation);

    /// <summary>
    /// For an iteration of unknown length: its progress is how many steps it has taken, against the usual number.
    /// </summary>
    public Job Metered(string stage, double usualSteps)
    {
        long taken = 0;
        return this with { OnStep = () => OnProgress?.Invoke(stage, 1 - Math.Exp(-2 * ++taken / usualSteps)) };
    }

    /// <summary>Counts one step of a metered job, and throws if the user has interrupted.</summary>
    public void Step()
    {
        Cancellation.ThrowIfCancellationRequested();
        OnStep?.Invoke();
    }

    /// <summary>Reports progress, and throws if the user has interrupted.</summary>
    public void Report(string stage, double fraction)
    {
        Cancellation.ThrowIfCancellationRequested();
        OnProgress?.Invoke(stage, fraction);
    }
}
