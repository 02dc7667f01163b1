using Gainc.Design.Problems;

namespace Gainc.Design.Sampling;

/// <summary>What to sample. The same seed gives the same losses and noise, whatever the policy.</summary>
/// <param name="Runs">Independent runs, each starting with nothing in flight.</param>
/// <param name="Samples">The length of a run, warm-up included. At most the horizon.</param>
internal sealed record SamplingPlan(int Runs, int Samples)
{
    private const int MeasuredSamples = 500_000;

    public long Seed { get; init; } = 1;

    /// <summary>The first samples, which are left out of the cost and the packet count.</summary>
    public int WarmUp { get; init; }

    /// <summary>How many of the runs have their states and regions kept.</summary>
    public int KeptRuns { get; init; }

    /// <summary>The plant's first state in each run, or null for the problem's. Any thread may call it.</summary>
    public Func<int, Vector>? Start { get; init; }

    /// <summary>For each sample, the paths that deliver nothing, either way. Any thread may call it.</summary>
    public Func<int, int>? Dark { get; init; }

    /// <summary>How long a loop of this mean-square radius takes to forget its start.</summary>
    public static int Settling(double radius) => (int)Math.Max(200, 20 / Math.Max(1 - radius, 1e-3));

    /// <summary>Runs that measure a problem's cost, be it a total or a sample's.</summary>
    public static SamplingPlan Measuring(Problem problem, double radius)
    {
        int warmUp = problem.CostIsPerSample ? Settling(radius) : 0;
        int samples = problem.Horizon ?? (warmUp > 0 ? warmUp + Math.Max(2000, 2 * warmUp) : 2 * Settling(radius));
        return new SamplingPlan(Math.Clamp(MeasuredSamples / samples, 16, 20_000), samples)
        {
            WarmUp = warmUp,

            // Under noise, a long-run average should not remember the initial state.
            Start = problem.Horizon is null && problem.Plant.IsDisturbed ? _ => Vector.Build.Dense(problem.Plant.States) : null,
        };
    }
}

/// <summary>Writes every path's command and returns the mask of the paths to send on. It keeps no memory of a run.</summary>
internal delegate int SampledLaw(int sample, double[] state, double[] commands);
