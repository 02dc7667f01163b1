using Gainc.Design.Exporting;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design;

/// <summary>
/// One piece of the cost-to-go, x'P x + Offset, with what to do where it is the least. The arrays are the caller's own.
/// </summary>
public sealed class DesignRegion
{
    internal DesignRegion(Region region, int paths)
    {
        Paths = [.. Enumerable.Range(0, paths).Where(path => LossLaw.Has(region.Paths, path))];
        (K, P, Offset) = (region.K.ToArray(), region.P.ToArray(), region.Offset);
    }

    /// <summary>The paths to send on, counted from 0 in the problem's order. For a general model, the action.</summary>
    public IReadOnlyList<int> Paths { get; }

    /// <summary>The gain, u = K x, with rows for every path or action. The rows of unused ones are zero.</summary>
    public double[,] K { get; }

    /// <summary>Symmetric, on the augmented state.</summary>
    public double[,] P { get; }

    /// <summary>What noise and prices add. Over an infinite horizon only differences between offsets have a meaning.</summary>
    public double Offset { get; }
}

/// <summary>Gains and routing, with what is known about their cost. Immutable.</summary>
public sealed class LoopDesign
{
    private readonly Policy _policy;
    private readonly int _paths;

    internal LoopDesign(Policy policy, int paths) => (_policy, _paths) = (policy, paths);

    /// <summary>
    /// The expected cost from the initial state: exact for static routing, a guaranteed upper bound for dynamic routing.
    /// </summary>
    public double Cost { get; internal init; }

    /// <summary>The costs are averages a sample, because the horizon is infinite and there is noise or a price.</summary>
    public bool CostIsPerSample { get; internal init; }

    /// <summary>No policy that the routing allows costs less.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>The design is proved the best that the routing allows.</summary>
    public bool Optimal { get; internal init; }

    /// <summary>Below 1 the loop is mean-square stable. Null for dynamic routing, or a horizon shorter than the schedule.</summary>
    public double? MeanSquareRadius { get; internal init; }

    /// <summary>Facts about the design, in whole sentences.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>What to act on, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The horizon, or the length of the cycle.</summary>
    public int StepCount => _policy.Steps.Count;

    /// <summary>The steps repeat for ever.</summary>
    public bool Cyclic => _policy.Cyclic;

    /// <summary>The regions of a sample. The least piece wins, and the lowest index wins a tie. Static routing has one.</summary>
    /// <param name="sample">From 0, and below the horizon if there is one.</param>
    public IReadOnlyList<DesignRegion> RegionsAt(int sample)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(sample);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sample, Cyclic ? int.MaxValue : StepCount - 1);
        return [.. _policy.At(sample).Select(region => new DesignRegion(region, _paths))];
    }

    /// <summary>Writes the JSON of <c>gainc design --export</c>, replacing the file whole or not at all.</summary>
    /// <param name="path">Its folder is made if need be.</param>
    /// <exception cref="BadInputException">The file cannot be written.</exception>
    public void Export(string path) => PolicyExport.Write(path, _policy, _paths, Job.Silent);
}
