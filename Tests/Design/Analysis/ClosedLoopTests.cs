using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.Analysis;

[TestClass]
public sealed class ClosedLoopTests
{
    [TestMethod]
    public void Radius_RandomGains_MatchesTheKroneckerMatrix() => Loops.ForSeeds(150, seed =>
    {
        Problem problem = Loops.Random(seed);
        Dynamics dynamics = LoopModel.From(problem).Dynamics;
        if (dynamics.States > 7)
        {
            return;
        }

        var random = new SeededRandom(seed, 1);
        Matrix[] gains = [.. problem.Schedule().Select(_ => 0.3 * Loops.Normal(random, dynamics.B.ColumnCount, dynamics.States))];
        double expected = Textbook.Radius(gains.Select(gain => Textbook.SecondMoment(dynamics, gain)));

        var loop = new ClosedLoop(dynamics, gains);

        Assert.AreEqual(expected, loop.Radius(), 1e-7 * expected);
        Assert.AreEqual(expected < 1, loop.IsStable());
    });

    [TestMethod]
    [DataRow(0.0, 1.0, 0.0, 0.0, 0.0, DisplayName = "nilpotent")]
    [DataRow(0.0, -0.9, 0.9, 0.0, 0.81, DisplayName = "a quarter turn, on which power iteration oscillates")]
    [DataRow(1.0, 0.1, 0.0, 1.0, 1.0, DisplayName = "double integrator")]
    public void Radius_NoFeedbackOnALongLossyPath_IsThePlantsSquared(double a11, double a12, double a21, double a22, double radius)
    {
        Dynamics dynamics =
            LoopModel.From(Loops.Of(new[,] { { a11, a12 }, { a21, a22 } }, new[,] { { 0.0 }, { 1 } }, 40, 0.3)).Dynamics;

        var loop = new ClosedLoop(dynamics, [Matrix.Build.Dense(1, dynamics.States)]);

        Assert.AreEqual(radius, loop.Radius(), 1e-8);
        Assert.AreEqual(radius < 1, loop.IsStable());
    }

    [TestMethod]
    public void FourthMoment_ScalarTransitions_IsTheMeanFourthPower()
    {
        Dynamics dynamics = Dynamics.General(
            [0.2, 0.8], [Matrix.Build.Dense(1, 1, 2), Matrix.Build.Dense(1, 1, 0.5)], Matrix.Build.Dense(1, 1, 1));

        double? radius = HeavyTail.FourthMomentRadius(dynamics, [Matrix.Build.Dense(1, 1, -0.5)], Job.Silent);

        Assert.AreEqual(0.2 * Math.Pow(1.5, 4), radius!.Value, 1e-9);
    }

    // Computed with NumPy. An unused path leaves dead states, which must not change the answer.
    [TestMethod]
    [DataRow(0b01, 1.017089)]
    [DataRow(0b11, 0.847151)]
    public void FourthMoment_PapersPlant_IsTheReference(int paths, double radius)
    {
        Matrix[] gains = Loops.Paper.Following(paths).Designed().Gains();

        Assert.AreEqual(radius, HeavyTail.FourthMomentRadius(
            LoopModel.From(Loops.Paper).Dynamics, gains, Job.Silent)!.Value, 1e-5);
    }

    [TestMethod]
    public void HeavyTail_PapersPlant_OnlyTheShortPathAloneHasOne()
    {
        Assert.IsTrue(HeavyTail.Of(Loops.ShortOnly().Designed(), Job.Silent));
        Assert.IsFalse(HeavyTail.Of(Loops.Paper.Following(0b10).Designed(), Job.Silent));
        Assert.IsFalse(HeavyTail.Of(Loops.Paper.Designed(), Job.Silent));
    }
}
