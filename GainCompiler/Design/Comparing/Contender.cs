namespace Gainc.Design.Comparing;

/// <summary>The families of policies that a comparison ranks. Scripts see these names, in lower case.</summary>
internal enum PolicyKind
{
    /// <summary>The same paths in every sample, with optimal gains.</summary>
    Subset,

    /// <summary>A schedule that the user gave, with optimal gains.</summary>
    Schedule,

    /// <summary>The best short periodic schedule.</summary>
    Periodic,

    /// <summary>Paths chosen from the state.</summary>
    Dynamic,

    /// <summary>Gains designed as if nothing were lost.</summary>
    Lossless,

    /// <summary>One packet copied to several paths, with duplicates dropped.</summary>
    Replicated,

    /// <summary>Weighted copies of the delay-free gain.</summary>
    Weighted,

    /// <summary>The gains for a known state, behind a Kalman filter that was designed apart from them.</summary>
    Separate,
}

/// <summary>How one policy does on the problem.</summary>
/// <param name="Cost">Infinity when an infinite horizon is unstable.</param>
/// <param name="Stable">In the mean square. A finite horizon is judged by its first gains.</param>
/// <param name="Radius">The mean-square radius, where there are fixed gains to have one.</param>
internal sealed record Outcome(double Cost, bool Stable, double? Radius)
{
    public static Outcome Unstable() => new(double.PositiveInfinity, false, null);

    /// <summary>False when the cost is a guaranteed upper bound, or estimated.</summary>
    public bool Exact { get; init; } = true;

    /// <summary>The cost is a measurement or an approximation, and no bound.</summary>
    public bool Estimated { get; init; }

    /// <summary>What Monte Carlo gives, where the cost is only a bound.</summary>
    public (double Cost, double StandardError, double PacketsPerSample)? Simulated { get; init; }

    /// <summary>What the search for this policy found, in a few words.</summary>
    public string? Detail { get; init; }

    /// <summary>The paths of each step, or null when they depend on the state.</summary>
    public IReadOnlyList<int>? Schedule { get; init; }
}

/// <param name="Name">Contains the user's path names.</param>
/// <param name="Kind">Its family.</param>
/// <param name="Outcome">How it does.</param>
/// <param name="Allowed">It keeps to the problem's routing.maxPaths.</param>
internal sealed record Contender(string Name, PolicyKind Kind, Outcome Outcome, bool Allowed)
{
    /// <summary>
    /// How the same kind of policy does when it is designed for, and charged by, the sum that the actuator applies.
    /// </summary>
    public Outcome? ByAppliedEffort { get; init; }

    public double? PacketsPerSample => Outcome.Schedule?.Average(int.PopCount) ?? Outcome.Simulated?.PacketsPerSample;
}
