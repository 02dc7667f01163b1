namespace Gainc.Design.Sampling;

/// <summary>What to sample. The same seed gives the same losses and noise, whatever the policy.</summary>
/// <param name="Runs">Independent runs, each starting with nothing in flight.</param>
/// <param name="Samples">The length of a run, warm-up included. At most the horizon.</param>
internal sealed record SamplingPlan(int Runs, int Samples)
{
    public long Seed { get; init; } = 1;

    /// <summary>The first samples, which are left out of the cost and the packet count.</summary>
    public int WarmUp { get; init; }

    /// <summary>How many of the runs have their states and regions kept.</summary>
    public int KeptRuns { get; init; }

    /// <summary>The plant's first state in each run, or null for the problem's. Any thread may call it.</summary>
    public Func<int, Vector>? Start { get; init; }

    /// <summary>For each sample, the paths that deliver nothing, either way. Any thread may call it.</summary>
    public Func<int, int>? Dark { get; init; }
}

/// <summary>Writes every path's command and returns the mask of the paths to send on. It keeps no memory of a run.</summary>
internal delegate int SampledLaw(int sample, double[] state, double[] commands);
