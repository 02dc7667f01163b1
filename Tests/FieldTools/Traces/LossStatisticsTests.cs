using Gainc.Design.Support;
using Gainc.FieldTools.Traces.Fitting;

namespace Gainc.FieldTools.Tests.Traces;

[TestClass]
public sealed class LossStatisticsTests
{
    [TestMethod]
    public void Runs_AreCounted()
    {
        var losses = new LossStatistics(TraceText.Arrivals(".xxx..x..x"));
        Assert.AreEqual((10, 5, 3), (losses.Sent, losses.Lost, losses.LongestBurst));
        Assert.AreEqual(2.0 / 4, losses.LossAfterLoss);
        Assert.AreEqual(5.0 / 3, losses.MeanBurst);
    }

    // The expected ends are from scipy.stats.binomtest(...).proportion_ci().
    [TestMethod]
    [DataRow(20, 0, 0, 0.16843347)]
    [DataRow(100, 20, 0.12665555, 0.29184269)]
    [DataRow(10_000_000, 1_000_000, 0.09981413, 0.10018610)]
    public void Interval_WithoutBursts_IsClopperAndPearsons(int sent, int lost, double low, double high)
    {
        var losses = new LossStatistics([.. Enumerable.Range(0, sent).Select(k => lost == 0 || k % (sent / lost) != 0)]);
        Assert.AreEqual(low, losses.Low, 1e-7);
        Assert.AreEqual(high, losses.High, 1e-7);
    }

    [TestMethod]
    [DataRow(0.1, 0.1)]
    [DataRow(0.1, 0.6)]
    [DataRow(0.1, 0.9)]
    [DataRow(0.02, 0.8)]
    public void Interval_UnderBursts_CoversTheTruth(double loss, double lossAfterLoss)
    {
        LossStatistics[] runs = [.. Enumerable.Range(0, 400)
            .Select(run => new LossStatistics(TraceText.Bursts(new(1, run), 2000, loss, lossAfterLoss)))];
        Assert.IsInRange(0.93, 0.995, runs.Average(run => run.Low <= loss && loss <= run.High ? 1.0 : 0));
        Assert.AreEqual(lossAfterLoss > loss ? 1 : 0, runs.Average(run => run.IsBursty ? 1.0 : 0), 0.02);
    }

    [TestMethod]
    public void Interval_OfOneShortBurst_RulesOutNoLoss()
    {
        var losses = new LossStatistics(TraceText.Arrivals(".........xxxx.........."));
        Assert.AreEqual(4.0 / 23 / 40, losses.Low, 1e-12);
        Assert.IsLessThanOrEqualTo(0.98, losses.High);
    }

    [TestMethod]
    public void Interval_UnderSlowFades_CoversTheTruth()
    {
        int covered = Enumerable.Range(0, 200).Count(run =>
        {
            var random = new SeededRandom(2, run);
            var losses = new LossStatistics(
                [.. TraceText.Bursts(random, 10_000, 0.5, 0.99).Select(clear => clear || !random.Chance(0.2))]);
            return losses.Low <= 0.1 && 0.1 <= losses.High;
        });
        Assert.IsGreaterThanOrEqualTo(182, covered);
    }

    [TestMethod]
    public void Correlation_OfIndependentBurstyPaths_RarelyAlarms() =>
        Assert.IsLessThanOrEqualTo(6, Enumerable.Range(0, 300).Count(run =>
        LossCorrelation.Of(TraceText.Bursts(new(3, run), 3000, 0.2, 0.9), TraceText.Bursts(new(4, run), 3000, 0.2, 0.9)).IsReal));

    [TestMethod]
    public void Correlation_IsFoundAtItsLagOnly()
    {
        bool[] fades = TraceText.Bursts(new(5), 2002, 0.2, 0.2);
        Assert.IsFalse(LossCorrelation.Of(fades[2..], fades[..^2]).IsReal);
        var shifted = LossCorrelation.Of(fades[2..], fades[..^2], lag: 2);
        Assert.IsTrue(shifted.IsReal);
        Assert.AreEqual(1, shifted.Coefficient!.Value, 1e-12);
    }
}
