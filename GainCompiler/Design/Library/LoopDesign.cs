using Gainc.Design.Exporting;
using Gainc.Design.Model;
using Gainc.Design.Robustness;
using Gainc.Design.Support;

namespace Gainc.Design;

/// <summary>
/// One piece of the cost-to-go, x'P x + Offset, with what to do where it is the least. The arrays are the caller's own.
/// </summary>
public sealed class DesignRegion
{
    internal DesignRegion(Region region, int paths)
    {
        Paths = LossLaw.Indices(region.Paths, paths);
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

    // A general model has no problem, and so none of these.
    private readonly DesignResult? _design;

    internal LoopDesign(Policy policy, int paths) => (_policy, _paths) = (policy, paths);

    internal LoopDesign(DesignResult design)
        : this(design.Policy, design.Problem.Paths.Count)
    {
        (_design, Cost, CostIsPerSample, LowerBound, Optimal) =
            (design, design.Cost, design.CostIsPerSample, design.LowerBound, design.Optimal);
        (MeanSquareRadius, Notes, Warnings) = (design.MeanSquareRadius, design.Notes, design.Warnings);
    }

    /// <summary>
    /// The expected cost from the initial state: exact for static routing, a guaranteed upper bound for dynamic routing.
    /// </summary>
    public double Cost { get; internal init; }

    /// <summary>
    /// Set where no guarantee holds, as for dynamic routing with an estimator: the cost is then a measurement with this error.
    /// </summary>
    public double? StandardError => _design?.StandardError;

    /// <summary>The costs are averages a sample, because the horizon is infinite and there is noise or a price.</summary>
    public bool CostIsPerSample { get; internal init; }

    /// <summary>No policy that the routing allows costs less.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>The design is proved the best that the routing allows.</summary>
    public bool Optimal { get; internal init; }

    /// <summary>
    /// Below 1 the loop is mean-square stable. Null for dynamic routing, or a horizon shorter than the schedule.
    /// </summary>
    public double? MeanSquareRadius { get; internal init; }

    /// <summary>Facts about the design, in whole sentences.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>What to act on, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The horizon, or the length of the cycle.</summary>
    public int StepCount => _policy.Steps.Count;

    /// <summary>The steps repeat for ever.</summary>
    public bool Cyclic => _policy.Cyclic;

    /// <summary>
    /// L, from the measurements' surprise to the plant's state and then the load. Null with no estimator. Each call makes a copy.
    /// </summary>
    public double[,]? EstimatorGain => _design?.Estimator?.Gain.ToArray();

    /// <summary>The paths that this design counts on, from 0.</summary>
    public IReadOnlyList<int> Alive => LossLaw.Indices(_design?.Alive ?? -1, _paths);

    /// <summary>With failover, the designs for the other sets of living paths.</summary>
    public IReadOnlyList<LoopDesign> Fallbacks => [.. (_design?.Fallbacks ?? []).Select(fallback => new LoopDesign(fallback))];

    /// <summary>
    /// The controller for each set of living paths, all paths first. Empty unless the design has one gain for ever.
    /// </summary>
    public IReadOnlyList<LinearController> Controllers() =>
        _design is null ? [] : [.. StateSpace.Of(_design).Select(controller => new LinearController(controller, _paths))];

    /// <summary>
    /// Each input's gain margin: exact for static routing, simulated for dynamic. Empty for an unstable loop or a general model.
    /// </summary>
    /// <param name="cancellation">Stops the work.</param>
    public IReadOnlyList<GainMargin> GainMargins(CancellationToken cancellation = default) => _design is null
        ? []
        : [.. Margins.Of(_design, new Job(null, cancellation), whateverItTakes: true).Inputs
            .Select(input => new GainMargin(input.Name, input.MinGain, input.MaxGain))];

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
    public void Export(string path)
    {
        if (_design is null)
        {
            PolicyExport.Write(path, _policy, _paths, Job.Silent);
        }
        else
        {
            PolicyExport.Write(path, _design, Job.Silent);
        }
    }
}
