using Gainc.Design.Analysis;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.StaticGains;

/// <summary>A short period written out many times is the same loop, so it must have the same figures.</summary>
[TestClass]
public sealed class LongScheduleTests
{
    [TestMethod]
    [DataRow(new[] { 3 }, 3200)]
    [DataRow(new[] { 1, 2 }, 2500)]
    [DataRow(new[] { 1, 1, 3 }, 70)]
    public void Design_PeriodWrittenOutManyTimes_HasItsCostAndRadius(int[] period, int times)
    {
        DesignResult once = Loops.PaperForEver.Following(period).Designed();

        DesignResult repeated = Loops.PaperForEver.Following(Repeated(period, times)).Designed();

        Assert.AreEqual(once.Cost, repeated.Cost, 1e-9 * once.Cost);
        Assert.AreEqual(once.MeanSquareRadius!.Value, repeated.MeanSquareRadius!.Value, 1e-8);
    }

    [TestMethod]
    [DataRow(0.25)]
    [DataRow(0.9)]
    public void Radius_GainsThatGrowOrShrinkPastADouble_IsThatOfOneStep(double loss)
    {
        Matrix gain = Loops.ShortOnly().Designed().Gains()[0];
        Dynamics dynamics = LoopModel.From(Loops.ShortOnly(loss)).Dynamics;
        double radius = Textbook.Radius([Textbook.SecondMoment(dynamics, gain)]);

        var loop = new ClosedLoop(dynamics, Repeated([gain], 9000));

        Assert.AreEqual(radius, loop.Radius(), 1e-7);
        Assert.AreEqual(radius < 1, loop.IsStable());
    }

    [TestMethod]
    public void Design_TooLossy_NamesTheSameLimitAsOneStep() => Assert.Contains(
        "up to 44% loss",
        Assert.Throws<NoDesignException>(() => Loops.ShortOnly(0.6).Following(Repeated([1], 400)).Designed()).Message);

    [TestMethod]
    public void Design_TooLargeToHold_IsRefusedWithTheLimit()
    {
        Problem problem = Loops.Of(new[,] { { 0.5 } }, new[,] { { 1.0 } }, delay: 255).Following(Repeated([1], 10_000));

        Assert.Contains("1,024 steps", Assert.Throws<BadInputException>(problem.Designed).Message);
    }

    [TestMethod]
    public void Design_WithinTheFirstPeriod_ShowsProgressAndCanBeInterrupted()
    {
        using var stop = new CancellationTokenSource();
        List<double> fractions = [];
        var job = new Job(
            (_, fraction) =>
            {
                fractions.Add(fraction);
                if (fraction > 0.001)
                {
                    stop.Cancel();
                }
            },
            stop.Token);

        Assert.Throws<OperationCanceledException>(() => Designer.Design(
            Loops.PaperForEver.Following(Repeated([3], 100_000)), job));
        Assert.IsInRange(100, 100_000, fractions.Count);
    }

    private static T[] Repeated<T>(T[] period, int times) => [.. Enumerable.Repeat(period, times).SelectMany(steps => steps)];
}
