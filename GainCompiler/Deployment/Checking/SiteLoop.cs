namespace Gainc.Deployment.Checking;

internal enum CostMethod
{
    /// <summary>From the second moments of the linear loop.</summary>
    Exact,

    /// <summary>From simulated runs of the linear loop.</summary>
    Measured,

    /// <summary>From the rig, through the firmware's own sensor and output code.</summary>
    Rehearsed,
}

/// <param name="StandardError">Null for an exact cost.</param>
internal sealed record SiteCost(double Value, CostMethod Method, double? StandardError = null);

/// <summary>What is known of the loop that a site really makes.</summary>
/// <param name="Radius">The growth of its mean square in a sample; null if the horizon is too short to show it.</param>
/// <param name="RadiusIsExact">Otherwise it is measured.</param>
internal sealed record SiteLoop(double? Radius, bool RadiusIsExact)
{
    /// <summary>In the terms of the design's: a total, or a sample's. Null for an unstable loop.</summary>
    public SiteCost? Cost { get; init; }

    /// <summary>
    /// What the site's noise costs in each sample, if the design's cost is a total for a problem with no noise.
    /// </summary>
    public SiteCost? NoiseCost { get; init; }

    /// <summary>Why the loop is unstable, and the keys that cure it; null if it is stable.</summary>
    public string? Instability { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];
}
