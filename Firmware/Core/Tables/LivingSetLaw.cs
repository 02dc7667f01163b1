namespace Gainc.Firmware.Tables;

/// <summary>The design for one set of living paths.</summary>
internal sealed class LivingSetLaw
{
    /// <summary>Bit i is path i.</summary>
    public readonly int Alive;

    /// <summary>The path that carries a changed bias when the gains send nothing.</summary>
    public readonly int BiasPath;

    /// <summary>The share of each path's packets that are expected to arrive: 0 on a dead path.</summary>
    public readonly float[] Delivery;

    public readonly IControlLaw Gains;

    /// <summary>Null if the whole state is measured exactly.</summary>
    public readonly IEstimator? Estimator;

    /// <summary>With an estimator, a run's first estimate is this times its first measurement.</summary>
    public readonly SparseRows? FirstEstimate;

    public LivingSetLaw(
        int alive, int biasPath, float[] delivery, IControlLaw gains, IEstimator? estimator, SparseRows? firstEstimate)
    {
        Alive = alive;
        BiasPath = biasPath;
        Delivery = delivery;
        Gains = gains;
        Estimator = estimator;
        FirstEstimate = firstEstimate;
    }

    /// <summary>The same design, worked out by other code.</summary>
    public LivingSetLaw With(IControlLaw gains, IEstimator? estimator) =>
        new(Alive, BiasPath, Delivery, gains, estimator, FirstEstimate);
}
