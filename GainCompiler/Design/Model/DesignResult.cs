using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>A policy with what is known about its cost.</summary>
internal sealed record DesignResult(Problem Problem, Policy Policy)
{
    /// <summary>The expected cost: exact for static routing, a guaranteed upper bound for dynamic routing.</summary>
    public required double Cost { get; init; }

    /// <summary>The costs are averages a sample (an infinite horizon with noise or prices), not totals.</summary>
    public required bool CostIsPerSample { get; init; }

    /// <summary>No policy that the problem's routing allows costs less.</summary>
    public required double LowerBound { get; init; }

    /// <summary>The policy is proved the best that the problem's routing allows.</summary>
    public required bool Optimal { get; init; }

    /// <summary>Static routing only. Below 1 the loop is mean-square stable.</summary>
    public double? MeanSquareRadius { get; init; }

    /// <summary>The standard error of a cost that was measured by simulation; null for one that is exact or guaranteed.</summary>
    public double? StandardError { get; init; }

    public Estimator? Estimator { get; init; }

    public BiasTrigger? BiasTrigger { get; init; }

    /// <summary>How long the reference takes to reach its target at the start of a run.</summary>
    public int RampSamples { get; init; }

    /// <summary>The paths that this design counts on. In its <see cref="Problem"/> the others lose everything.</summary>
    public int Alive { get; init; } = Problem.AllPaths;

    /// <summary>The designs for other sets of living paths, cheapest first.</summary>
    public IReadOnlyList<DesignResult> Fallbacks { get; init; } = [];

    public Detection? Detection { get; init; }

    /// <summary>All that the controller needs, made on each call.</summary>
    public ControlLaw Law => new([.. Fallbacks.Prepend(this).Select(design => design.OwnLaw)])
    {
        Tracking = Tracking.Of(Problem.Plant),
        RampSamples = RampSamples,
        Detection = Detection,
    };

    private PathSetLaw OwnLaw => new(Alive, Policy, Estimator, LossProcess.Of(Problem).Delivery) { BiasTrigger = BiasTrigger };

    /// <summary>Facts about the design, in whole sentences.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What the user should act on, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
