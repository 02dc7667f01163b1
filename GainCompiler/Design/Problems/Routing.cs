namespace Gainc.Design.Problems;

internal abstract record Routing
{
    /// <summary>Design for every set of living paths, and switch between them.</summary>
    public bool Failover { get; init; }
}

/// <param name="Schedule">A mask of paths for each step from k = 0, repeated.</param>
internal sealed record StaticRouting(IReadOnlyList<int> Schedule) : Routing;

/// <param name="MaxPaths">The most paths used in one sample.</param>
/// <param name="Regions">The most regions a step, or null for the exact recursion.</param>
internal sealed record DynamicRouting(int MaxPaths, int? Regions) : Routing;
