using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Design.Tests.Dynamic;

namespace Gainc.Design.Tests.Sampling;

[TestClass]
public sealed class LoopSamplerTests
{
    [TestMethod]
    public void StaticDesigns_CostWhatTheRecursionSays() => Seeds.Each(6, seed =>
    {
        DesignResult design =
            StaticDesigner.Design(Loops.Random(seed, horizon: 9, regions: 1, noisy: true), [0b11, 0b01, 0], Job.Silent);
        LoopSample run = design.Sampled(new SamplingPlan(Runs: 10_000, Samples: 9));

        Assert.AreEqual(design.Cost, run.MeanCost, 4 * run.StandardError);
        Assert.IsLessThan(0.02 * design.Cost, run.StandardError);
        Assert.AreEqual(1, run.PacketsPerSample);
    });

    [TestMethod]
    public void Law_DelaysPacketsAndCountsAfterTheWarmUp()
    {
        Problem problem = Loops.Small(horizon: null, regions: 1);
        var plan = new SamplingPlan(Runs: 2, Samples: 4) { WarmUp = 1, KeptRuns = 1, Start = _ => Vector.Build.Dense(2) };
        static int OneOnTheLongPath(int sample, double[] state, double[] commands)
        {
            (commands[0], commands[1]) = (0, 1);
            return 0b10;
        }

        LoopSample run = new LoopSampler(problem.Designed()).Run(() => OneOnTheLongPath, plan, Job.Silent);

        CollectionAssert.AreEqual(new[] { 0.0, 0, 0, 1, 1 }, run.States[2][0]);
        CollectionAssert.AreEqual(new[] { 0.2, 1, 0, 1, 1 }, run.States[3][0]);
        Assert.AreEqual((3 + 1.04) / 3, run.ControlCostPerSample, 1e-12);
        Assert.AreEqual(3 + 1.04 + (3 * 0.2), run.MeanCost, 1e-12);
    }

    [TestMethod]
    public void Runs_DoNotDependOnHowTheyAreBatched()
    {
        DesignResult design = Loops.Random(1, horizon: 10, regions: 4, noisy: true).Designed();

        CollectionAssert.AreEqual(
            design.Sampled(new SamplingPlan(20, 10)).RunCosts, design.Sampled(new SamplingPlan(600, 10)).RunCosts[..20]);
    }

    [TestMethod]
    public void RegionFinder_AgreesWithDenseFormsAndBreaksTiesLow()
    {
        var random = new SeededRandom(1);
        Region Draw()
        {
            Matrix root = Matrix.Build.Dense(5, 5, (_, _) => random.NextNormal());
            return new Region(0, root, root * root.Transpose(), random.NextDouble());
        }

        Region[] regions = [.. Enumerable.Range(0, 11).Select(_ => Draw())];
        RegionFinder finder = new RegionFinder(5).Load(regions[3..]).Load([.. regions, .. regions]);
        for (int i = 0; i < 100; i++)
        {
            Vector state = Vector.Build.Dense(5, _ => random.NextNormal());
            Assert.AreEqual(regions.Index().MinBy(region => region.Item.CostAt(state)).Index, finder.Find(state.ToArray()));
        }
    }
}
