namespace Gainc.Design.Support;

/// <summary>How long work tells of its progress and learns that it should stop.</summary>
/// <param name="OnProgress">Takes the stage's name and the fraction done. Any thread may call it, and often.</param>
/// <param name="Cancellation">Set when the user interrupts.</param>
internal sealed record Job(Action<string, double>? OnProgress, CancellationToken Cancellation)
{
    public static Job Silent { get; } = new(null, CancellationToken.None);

    /// <summary>The same job for inner work whose stages the user need not see.</summary>
    public Job Quiet => this with { OnProgress = null };

    /// <summary>Reports progress, and throws if the user has interrupted.</summary>
    public void Report(string stage, double fraction)
    {
        Cancellation.ThrowIfCancellationRequested();
        OnProgress?.Invoke(stage, fraction);
    }
}
