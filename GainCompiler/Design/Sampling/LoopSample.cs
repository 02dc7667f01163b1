using MathNet.Numerics.Statistics;

namespace Gainc.Design.Sampling;

/// <summary>What the sampled runs did after their warm-up. A run that diverged makes the costs infinite or NaN.</summary>
/// <param name="CountedSamples">The samples of one run after its warm-up.</param>
/// <param name="RunCosts">Each run's total: prices included, and the terminal cost if the run reaches the horizon.</param>
/// <param name="RunControlCosts">The same without prices.</param>
/// <param name="RunPackets">The packets that each run sent.</param>
/// <param name="States">What the law acted on, by sample and then by kept run.</param>
/// <param name="Regions">The region chosen, by sample and then by kept run. Zero where a law was sampled.</param>
internal sealed record LoopSample(
    int CountedSamples,
    double[] RunCosts,
    double[] RunControlCosts,
    double[] RunPackets,
    IReadOnlyList<double[][]> States,
    IReadOnlyList<int[]> Regions)
{
    /// <summary>The price of each run's empty packets and reports, which is no part of <see cref="RunCosts"/>.</summary>
    public required double[] RunBeatCosts { get; init; }

    public double MeanCost => RunCosts.Average();

    public double StandardError => ErrorOfMean(RunCosts);

    public double CostPerSample => MeanCost / CountedSamples;

    public double ControlCostPerSample => RunControlCosts.Average() / CountedSamples;

    public double ControlCostPerSampleError => ErrorOfMean(RunControlCosts) / CountedSamples;

    public double PacketsPerSample => RunPackets.Average() / CountedSamples;

    public double PacketsPerSampleError => ErrorOfMean(RunPackets) / CountedSamples;

    public double BeatCostPerSample => RunBeatCosts.Average() / CountedSamples;

    public static double ErrorOfMean(double[] values) => ArrayStatistics.StandardDeviation(values) / Math.Sqrt(values.Length);
}
