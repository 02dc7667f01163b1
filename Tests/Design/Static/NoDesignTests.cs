using Gainc.Design.Problems;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.StaticGains;

[TestClass]
public sealed class NoDesignTests
{
    [TestMethod]
    public void Refusal_TooLossy_NamesTheLossThatCouldBeBorne()
    {
        Assert.IsLessThan(1, Loops.ShortOnly(0.44).Designed().MeanSquareRadius!.Value);
        Assert.Contains("stabilisable up to 44% loss on 'short' (it has 45%)", Refusal(Loops.ShortOnly(0.45)));
    }

    // The limit is 1 / (1 + a²(a² − 1)) = 0.166%.
    [TestMethod]
    public void Refusal_LimitBelowOnePercent_GivesMoreDigits() =>
        Assert.Contains("up to 0.16% loss", Refusal(Loops.Of(new[,] { { 5.0 } }, new[,] { { 1.0 } }, 1, 0.1)));

    [TestMethod]
    public void Refusal_ModeThatNoInputReaches_NamesIt() =>
        Assert.Contains(
            "No input reaches the sampled plant's mode at 1.2 (mostly 'x2')",
            Refusal(Loops.Of(new[,] { { 0.5, 1 }, { 0, 1.2 } }, new[,] { { 1.0 }, { 0 } })));

    [TestMethod]
    public void Refusal_OscillationThatNoInputReaches_NamesThePair() =>
        Assert.Contains(
            "0.6 ± 0.8i",
            Refusal(Loops.Of(new[,] { { 0.6, -0.8, 0 }, { 0.8, 0.6, 0 }, { 0, 0, 0.5 } }, new[,] { { 0.0 }, { 0 }, { 1 } })));

    [TestMethod]
    public void Refusal_IntegratorThatNoWeightSees_NamesIt() =>
        Assert.Contains(
            "No weight in cost.state sees the sampled plant's mode at 1 (mostly 'x1')",
            Refusal(Loops.Of(new[,] { { 1, 0.1 }, { 0, 1 } }, new[,] { { 0.0 }, { 1 } }) with
            {
                StateWeight = Matrix.Build.DenseOfDiagonalArray([0, 1]),
            }));

    [TestMethod]
    public void Refusal_ScheduleNeverSends_SaysSo() => Assert.Contains("never sends", Refusal(Loops.PaperForEver.Following(0)));

    [TestMethod]
    public void Refusal_ScheduleInStepWithAnOscillation_BlamesTheSchedule()
    {
        string reason = Refusal(Loops.Of(new[,] { { 0, -1.1 }, { 1.1, 0 } }, new[,] { { 0.0 }, { 1 } }).Following(1, 0));

        Assert.Contains("Even with no loss, routing.schedule", reason);
        Assert.Contains("every path in every sample would stabilise", reason);
    }

    [TestMethod]
    public void Refusal_LongScheduleTooLossy_BlamesTheLoss() =>
        Assert.Contains("up to 44% loss on 'short'", Refusal(Loops.ShortOnly(0.7).Following([.. Enumerable.Repeat(1, 400)])));

    [TestMethod]
    public void Refusal_ManyStates_EstimatesTheLimit() =>
        Assert.Contains("up to about 44% loss on 'short'",
            Refusal(Loops.PaperForEver.On(new("short", 1, 0.6), new("idle", 30, 0)).Following(1)));

    [TestMethod]
    public void Refusal_DelayBeyondDoublePrecision_DoesNotDenyThatADesignExists() =>
        Assert.Contains(
            "double precision",
            Assert.ThrowsExactly<CheckFailedException>(() => Loops.PaperForEver.On(new NetworkPath("far", 120, 0)).Designed())
                .Message);

    private static string Refusal(Problem problem) => Assert.ThrowsExactly<NoDesignException>(() => problem.Designed()).Message;
}
