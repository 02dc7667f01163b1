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

    /// <summary>Facts about the design, in whole sentences.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What the user should act on, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
