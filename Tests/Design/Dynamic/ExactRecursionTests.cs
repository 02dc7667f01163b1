using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

[TestClass]
public sealed class ExactRecursionTests
{
    [TestMethod]
    [DataRow(1, 1.0, -2.0)]
    [DataRow(4, 1.0, -2.0)]
    [DataRow(5, 0.3, 0.1)]
    [DataRow(5, 1.0, 1.0)]
    public void Cost_EqualsBestDecisionTree(int horizon, double first, double second) =>
        AssertOptimal(Loops.Small(horizon, regions: null) with { InitialState = Vector.Build.Dense([first, second]) });

    [TestMethod]
    public void Cost_RandomPlantsAndCoupledWeights() =>
        Seeds.Each(12, seed => AssertOptimal(Loops.Random(seed, horizon: 4, regions: null, noisy: false)));

    [TestMethod]
    public void Cost_HonoursJointLoss()
    {
        Problem together = Loops.Small(horizon: 4, regions: null) with
        {
            Paths = [new("short", 1, 0.3, 0.5), new("long", 2, 0.3, 0.2)],
            JointLoss = [new(Arrived: 0b00, 0.3), new(Arrived: 0b11, 0.7)],
            InitialState = Vector.Build.Dense([3, 3]),
            Routing = new DynamicRouting(2, null),
        };

        AssertOptimal(together);
        Assert.IsGreaterThan(DecisionTrees.LeastCost(together with { JointLoss = null }) + 0.1, together.Designed().Cost);
    }

    [TestMethod]
    public void Policy_ServesEveryStartNotOnlyItsOwn()
    {
        Problem problem = Loops.Small(horizon: 5, regions: null);
        Vector other = Vector.Build.Dense([-2, 0.5]);

        Assert.AreEqual(
            DecisionTrees.LeastCost(problem with { InitialState = other }), problem.Designed().Policy.Promise(other), 1e-9);
    }

    [TestMethod]
    public void Noise_OnePathIsBetterEverywhere_IsOptimal()
    {
        Problem problem =
            Loops.Small(horizon: 4, regions: null).WithNoise(0.1) with { Paths = [new("sure", 1, 0), new("poor", 1, 0.5)] };

        DesignResult design = problem.Designed();

        Assert.IsTrue(design.Optimal);
        Assert.AreEqual(StaticDesigner.Design(problem, [0b01], Job.Silent).Cost, design.Cost, 1e-9 * design.Cost);
    }

    [TestMethod]
    public void Noise_IsOnlyABound()
    {
        DesignResult design = Loops.Small(horizon: 4, regions: null).WithNoise(0.1).Designed();

        Assert.IsFalse(design.Optimal);
        Assert.IsLessThan(design.Cost, design.LowerBound);
    }

    [TestMethod]
    [DataRow(null, 0.0)]
    [DataRow(8, 0.0)]
    [DataRow(null, 0.001)]
    public void FreePackets_CollapseToOneRegion(int? regions, double noise)
    {
        DesignResult design = (Loops.OneRadio.WithNoise(noise) with { Routing = new DynamicRouting(2, regions) }).Designed();

        Assert.AreEqual(1, design.Policy.MaxRegions);
        Assert.IsTrue(design.Optimal);
        Assert.AreEqual(36_586.4065, design.Cost - design.Policy.Steps[0][0].Offset, 1e-3);
        Assert.Contains(note => note.Contains("Packets are free", StringComparison.Ordinal), design.Notes);
    }

    [TestMethod]
    public void Explosion_NamesTheStepAndAHorizonThatWorks()
    {
        Problem problem = Loops.Small(horizon: 40, regions: null) with
        {
            Paths = [new("a", 1, 0.3, 0.5), new("b", 1, 0.2, 0.6), new("c", 1, 0.1, 0.7), new("d", 2, 0.1, 0.2)],
        };

        string message = Assert.ThrowsExactly<BadInputException>(problem.Designed).Message;

        Assert.Contains("at step 37 of 40", message);
        Assert.Contains("routing.regions to a budget", message);
        Assert.Contains("shorten the horizon to 3", message);
        Assert.IsTrue((problem with { Horizon = 3 }).Designed().Optimal);
    }

    [TestMethod]
    public void InfiniteHorizon_IsRefused() =>
        Assert.Contains(
            "finite horizon",
            Assert.ThrowsExactly<BadInputException>(Loops.Small(horizon: null, regions: null).Designed).Message);

    private static void AssertOptimal(Problem problem)
    {
        DesignResult design = problem.Designed();
        double least = DecisionTrees.LeastCost(problem);

        Assert.AreEqual(least, design.Cost, 1e-10 * least);
        Assert.IsTrue(design.Optimal);
    }
}
