using Gainc.Design.Problems;
using Gainc.Design.Static;

namespace Gainc.Simulation.Ensembles;

/// <summary>What the runs of a Monte Carlo simulation came to.</summary>
internal sealed record SimulationResult(Problem Problem, SimulationPlan Plan)
{
    /// <summary>A run's cost from its first sample to its last.</summary>
    public required Moments Total { get; init; }

    /// <summary>A run's cost after the warm-up, over the samples after the warm-up.</summary>
    public required Moments PerSample { get; init; }

    /// <summary>Of the same measure as <see cref="Cost"/>.</summary>
    public required CostDistribution Distribution { get; init; }

    /// <summary>Packets a sample on each path, after the warm-up.</summary>
    public required IReadOnlyList<double> PacketsByPath { get; init; }

    /// <summary>The fraction of the samples, warm-up included, in which an input limit bound.</summary>
    public required double SaturatedSamples { get; init; }

    /// <summary>The fraction of the runs in which an input limit ever bound.</summary>
    public required double SaturatedRuns { get; init; }

    /// <summary>Runs that diverged, by the rule of <see cref="Records.Divergence"/>.</summary>
    public required long Diverged { get; init; }

    /// <summary>
    /// Runs in which the plant was ever outside its state limits. The simulation carries on where a board would stop.
    /// </summary>
    public required long LeftStateLimits { get; init; }

    public bool CostIsPerSample => Problem.CostIsPerSample;

    /// <summary>The measure that a design predicts.</summary>
    public Moments Cost => CostIsPerSample ? PerSample : Total;

    public double PacketsPerSample => PacketsByPath.Sum();

    /// <summary>The variance is infinite below a tail index of 2, and the estimate of the index tends to be high.</summary>
    public bool HeavyTailed => Distribution.TailIndex() < 2.5;
}
