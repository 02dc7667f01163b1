using Gainc.Design.Dynamic;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

[TestClass]
public sealed class FiniteBudgetTests
{
    private static readonly Lazy<DesignResult> OneRadio = new(Loops.OneRadio.Designed);

    [TestMethod]
    public void OneRadio_MeetsItsTarget()
    {
        DesignResult design = OneRadio.Value;

        Assert.IsLessThanOrEqualTo(40_650, design.Cost);
        Assert.AreEqual(36_586.41, design.LowerBound, 0.01);
        Assert.IsFalse(design.Optimal);
        Assert.IsLessThanOrEqualTo(16, design.Policy.MaxRegions);
        Assert.IsTrue(design.Policy.Steps.All(step => step.All(region => region.Paths != 0b11)));
    }

    [TestMethod]
    public void OtherStarts_GainOnTheScheduleAndNeverLose()
    {
        Policy schedule = ScheduleSearch.Best(Loops.OneRadio, Job.Silent)!.Design.Policy;
        var random = new SeededRandom(1);
        double[] ratios =
        [
            .. Enumerable.Range(0, 200).Select(_ => Vector.Build.Dense(4, _ => random.NextNormal()))
                .Select(start => OneRadio.Value.Policy.Promise(start) / schedule.Promise(start)),
        ];

        Assert.IsLessThanOrEqualTo(1 + 1e-9, ratios.Max());
        Assert.IsLessThan(0.92, ratios.Average());
    }

    [TestMethod]
    public void ZeroStart_StillDesignsForDisturbances()
    {
        DesignResult design = (Loops.OneRadio with { InitialState = Vector.Build.Dense(4), Horizon = 100 }).Designed();

        Assert.AreEqual(0, design.Cost);
        Assert.IsLessThan(41_000, design.Policy.Promise(Vector.Build.Dense(4, 1)));
    }

    [TestMethod]
    [DataRow(2, 30)]
    [DataRow(6, 30)]
    [DataRow(4, 1200)]
    public void PricedAtRest_SendsNothingYetAnswersDisturbances(int regions, int horizon)
    {
        Problem problem = Loops.Small(horizon, regions) with { InitialState = Vector.Build.Dense(2) };
        DesignResult design = problem.Designed();
        Vector push = Vector.Build.Dense([1, -2]);
        LoopSample pushed = design.Sampled(new SamplingPlan(200, horizon) { Start = _ => push });

        Assert.AreEqual(0, design.Cost);
        Assert.AreEqual(0, design.Sampled(new SamplingPlan(2, horizon)).PacketsPerSample);
        Assert.IsLessThanOrEqualTo(regions, design.Policy.MaxRegions);
        Assert.IsLessThanOrEqualTo(design.Policy.Promise(push) + (4 * pushed.StandardError), pushed.MeanCost);
        Assert.IsLessThan(horizon, pushed.MeanCost);
    }

    [TestMethod]
    public void PricedAtRest_OneRegion_SaysThatSilenceIsCheaper() => Assert.Contains(
        note => note.Contains("too small", StringComparison.Ordinal),
        (Loops.Small(30, regions: 1) with { InitialState = Vector.Build.Dense(2) }).Designed().Notes);

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(4)]
    public void TinyBudget_IsNoWorseThanAlternating(int regions)
    {
        DesignResult design = Loops.OneRadio.WithRegions(regions).Designed();

        Assert.IsLessThanOrEqualTo(regions, design.Policy.MaxRegions);
        Assert.IsLessThan(44_949, design.Cost);
    }

    [TestMethod]
    [DataRow(4, 2)]
    [DataRow(8, 1)]
    public void ManyLossyPaths_BeatTheSchedule(int paths, int maxPaths)
    {
        Problem problem = Loops.Small(horizon: 12, regions: 6) with
        {
            Paths = [.. Enumerable.Range(0, paths).Select(i => new NetworkPath($"p{i}", 1 + (i % 2), 0.35 - (0.04 * i), 0.3))],
            InitialState = Vector.Build.Dense([2, 2]),
            Routing = new DynamicRouting(maxPaths, 6),
        };

        DesignResult design = problem.Designed();

        Assert.IsLessThan(0.995 * ScheduleSearch.Best(problem, Job.Silent)!.Design.Cost, design.Cost);
        AssertBracketed(design, runs: 20_000);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void RandomPlants_SimulateBetweenTheBounds(bool noisy) =>
        Seeds.Each(12, seed =>
            AssertBracketed(Loops.Random(seed, horizon: 20, regions: 2 + (int)(seed % 5), noisy).Designed(), runs: 3000));

    [TestMethod]
    public void RandomPlants_NeverBeatExactAndComeClose() => Seeds.Each(12, seed =>
    {
        Problem problem = Loops.Random(seed, horizon: 4, regions: null, noisy: false);
        double exact = problem.Designed().Cost;

        Assert.IsGreaterThanOrEqualTo(exact * (1 - 1e-12), problem.WithRegions(2).Designed().Cost);
        Assert.IsInRange(exact * (1 - 1e-12), exact * 1.005, problem.WithRegions(8).Designed().Cost);
    });

    [TestMethod]
    public void LongHorizon_SharesMatricesAndKeepsItsGuarantee()
    {
        const int Horizon = Problem.MaxHorizon;
        Problem problem = Loops.Small(Horizon, regions: 6).WithNoise(0.01);
        DesignResult design = problem.Designed();
        LoopSample run = design.Sampled(new SamplingPlan(Runs: 4, Horizon));

        Assert.AreSame(design.Policy.Steps[30_000][1].P, design.Policy.Steps[60_000][1].P);
        Assert.IsInRange(design.LowerBound, design.Cost, run.MeanCost);
        Assert.IsLessThan(0.95 * ScheduleSearch.Best(problem, Job.Silent)!.Design.Cost, run.MeanCost);
        foreach (int step in Enumerable.Range(190, 20).Append(50_000).Concat(Enumerable.Range(Horizon - 300, 299)))
        {
            AssertEveryPieceIsABackup(LoopModel.From(problem), design.Policy.Steps[step], design.Policy.Steps[step + 1]);
        }
    }

    [TestMethod]
    public void PricesWithoutNoise_LongSilencesDoNotSpoilTheGuarantee()
    {
        Problem calm = Loops.Priced.WithNoise(0).WithRegions(8) with { Horizon = 300, InitialState = Vector.Build.Dense(4, 1) };

        AssertBracketed(calm.Designed(), runs: 500);
    }

    [TestMethod]
    public void Unstabilisable_IsDesignedWithAWarning()
    {
        DesignResult design = (Loops.OneRadio with { Paths = [new("a", 1, 0.9), new("b", 1, 0.8)], Horizon = 30 }).Designed();

        Assert.Contains(warning => warning.Contains("explodes", StringComparison.Ordinal), design.Warnings);
    }

    [TestMethod]
    public void SameProblem_GivesTheSameBits()
    {
        Problem problem = Loops.Random(3, horizon: 15, regions: 5, noisy: true);
        double[] Gains() =>
            [.. problem.Designed().Policy.Steps.SelectMany(step => step.SelectMany(region => region.K.Enumerate()))];

        CollectionAssert.AreEqual(Gains(), Gains());
    }

    private static void AssertBracketed(DesignResult design, int runs)
    {
        LoopSample run = design.Sampled(new SamplingPlan(runs, design.Problem.Horizon!.Value));
        double error = (4 * run.StandardError) + (1e-9 * design.Cost);

        Assert.IsInRange(design.LowerBound - error, design.Cost + error, run.MeanCost);
    }

    /// <summary>For two loss patterns, by trying every pair of successors.</summary>
    private static void AssertEveryPieceIsABackup(LoopModel model, IReadOnlyList<Region> pieces, IReadOnlyList<Region> next)
    {
        foreach (Region piece in pieces)
        {
            Assert.Contains(
                backup => (backup.P - piece.P).FrobeniusNorm() < 1e-8 * piece.P.FrobeniusNorm()
                    && Math.Abs(backup.Offset - piece.Offset) < 1e-6,
                next.SelectMany(lost => next.Select(arrived => Backup.Step(model, piece.Paths, [lost, arrived]))));
        }
    }
}
