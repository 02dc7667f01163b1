using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.StaticGains;

[TestClass]
public sealed class FiniteHorizonTests
{
    // Computed with NumPy.
    [TestMethod]
    [DataRow(new[] { 0b01 }, 49918.4088413234)]
    [DataRow(new[] { 0b10 }, 80220.67306721347)]
    [DataRow(new[] { 0b11 }, 36586.40646557252)]
    [DataRow(new[] { 0b01, 0b10 }, 44948.995212448506)]
    public void Design_PapersPlant_HasTheReferenceCost(int[] schedule, double cost)
    {
        DesignResult design = Loops.Paper.Following(schedule).Designed();

        Assert.AreEqual(cost, design.Cost, 1e-9 * cost);
        Assert.AreEqual(design.Cost, Designer.DesignLean(design.Problem, Job.Silent).Cost);
        Assert.IsEmpty(design.Warnings);
    }

    [TestMethod]
    [DataRow(150)]
    [DataRow(7)]
    public void Steps_SharedOrWorkedOutAgain_MatchThePlainRecursion(int blockLength) => Loops.ForSeeds(15, seed =>
    {
        Problem problem = Loops.Random(seed);
        LoopModel model = LoopModel.From(problem);
        IReadOnlyList<int> schedule = problem.Schedule();
        var steps = new ScheduleSteps(model, schedule, 150, blockLength, Job.Silent);

        var expected = new Region(0, model.Dynamics.B, model.TerminalWeight, 0);
        for (int k = 149; k >= 0; k--)
        {
            expected = Textbook.Backup(model, schedule[k % schedule.Count], _ => expected);
            Textbook.AssertClose(expected, steps[k].Single(), 1e-8);
        }
    });

    [TestMethod]
    public void Design_LongestHorizon_SharesSettledSteps()
    {
        DesignResult design = (Loops.Paper.Priced().Following(1, 1, 3) with { Horizon = Problem.MaxHorizon }).Designed();

        Assert.IsLessThan(3000, design.Policy.Steps.Select(step => step[0].P).Distinct(
            ReferenceEqualityComparer.Instance).Count());
        Assert.AreEqual(
            273.01552035707823, (design.Policy.Steps[0][0].Offset - design.Policy.Steps[90_000][0].Offset) / 90_000, 1e-6);
    }

    [TestMethod]
    public void Design_TooLossy_WarnsThatTheCostExplodes()
    {
        DesignResult design = (Loops.ShortOnly(0.6) with { Horizon = 300 }).Designed();

        Assert.IsGreaterThan(1, design.MeanSquareRadius!.Value);
        Assert.Contains("explodes", design.Warnings.Single());
        Assert.Contains("44% loss on 'short'", design.Warnings.Single());
    }

    [TestMethod]
    public void Design_CostOverflows_KeepsFiniteGains()
    {
        DesignResult design = (Loops.ShortOnly(0.9).Following(1, 1, 0) with { Horizon = 20_000 }).Designed();

        Assert.AreEqual(double.PositiveInfinity, design.Cost);
        Assert.IsTrue(design.Policy.Steps.Index()
            .All(step => step.Item[0].K.ForAll(double.IsFinite) && step.Item[0].Paths == (step.Index % 3 == 2 ? 0 : 1)));
        Assert.Contains("too large", design.Warnings[^1]);
    }

    [TestMethod]
    public void Design_DelayBeyondDoublePrecision_DoesNotClaimACost()
    {
        DesignResult design = (Loops.Paper.On(new NetworkPath("far", 120, 0)) with { Horizon = 600 }).Designed();

        Assert.IsFalse(design.Optimal);
        Assert.Contains("Rounding has spoilt", design.Warnings[^1]);
    }

    [TestMethod]
    public void DesignLean_DelayBeyondDoublePrecision_WarnsToo() => Assert.Contains(
        "Rounding has spoilt",
        Designer.DesignLean(Loops.Paper.On(new NetworkPath("far", 120, 0)) with { Horizon = 600 }, Job.Silent).Warnings.Single());

    [TestMethod]
    public void Design_HorizonTooShortToAct_SaysToLengthenIt() =>
        Assert.Contains("Lengthen the horizon", (Loops.Paper with { Horizon = 1 }).Designed().Warnings.Single());

    [TestMethod]
    public void GainCost_OptimalGains_IsTheDesignsCost() => Loops.ForSeeds(20, seed =>
    {
        DesignResult design = (Loops.Random(seed) with { Horizon = 12 }).Designed();
        Region Step(int k) => design.Policy.Steps[k][0];

        Textbook.AssertClose(
            Step(0), GainCost.Finite(LoopModel.From(design.Problem), 12, k => (Step(k).Paths, Step(k).K), Job.Silent), 1e-9);
    });
}
