namespace Gainc.Design.Model;

/// <summary>
/// The controller's own model, on z = [x̂; load]. It corrects by z = z⁻ + Gain (y − C z⁻), and predicts by z⁻ = A z + B v from
/// the
/// input v that it expects. The first sample of a run takes z = Start y.
/// </summary>
internal sealed record Estimator(Matrix A, Matrix B, Matrix C, Matrix Gain, Matrix Start);

/// <summary>
/// When the law sends nothing and the bias has moved by more than a threshold, a zero command carries it down this path.
/// </summary>
/// <param name="Thresholds">One for each input.</param>
internal sealed record BiasTrigger(double[] Thresholds, int Path);

/// <summary>How a dead path is noticed.</summary>
/// <param name="Beat">Samples between the packets that each path must carry, in each direction.</param>
/// <param name="SilentLimit">For each path, how many reports in a row may fail to come along it before it counts as dead.</param>
/// <param name="MissingLimit">For each path, for how many beats the actuator must have missed its packets.</param>
internal sealed record Detection(int Beat, int[] SilentLimit, int[] MissingLimit);

/// <summary>The law for one set of living paths.</summary>
/// <param name="Alive">Bit i is path i.</param>
/// <param name="Policy">On the estimate less its target, then the commands in flight.</param>
/// <param name="Estimator">Null where the whole state is measured exactly.</param>
/// <param name="Delivery">The share of each path's packets that the estimator expects to arrive.</param>
internal sealed record PathSetLaw(int Alive, Policy Policy, Estimator? Estimator, double[] Delivery)
{
    public BiasTrigger? BiasTrigger { get; init; }

    /// <summary>The paths whose bias the controller believes to arrive.</summary>
    public int TrustedPaths { get; } = Delivery.Select((share, path) => share > 0 ? 1 << path : 0).Sum();
}

/// <summary>All that a controller does. It holds its own model, so it can be run on a plant that differs from it.</summary>
/// <param name="Laws">The one for all paths first, then the cheapest first.</param>
internal sealed record ControlLaw(IReadOnlyList<PathSetLaw> Laws)
{
    public Tracking? Tracking { get; init; }

    /// <summary>How long the reference takes to reach its target at the start of a run.</summary>
    public int RampSamples { get; init; }

    public Detection? Detection { get; init; }

    /// <summary>
    /// The index of the law for the paths believed alive: their own, else the first that needs no others, else the one in use.
    /// </summary>
    public int Choose(int alive, int inUse)
    {
        int chosen = inUse;
        for (int i = Laws.Count - 1; i >= 0; i--)
        {
            if (Laws[i].Alive == alive)
            {
                return i;
            }

            chosen = (Laws[i].Alive & ~alive) == 0 ? i : chosen;
        }

        return chosen;
    }
}
