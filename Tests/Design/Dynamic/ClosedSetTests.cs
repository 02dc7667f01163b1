using Gainc.Design.Dynamic;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

[TestClass]
public sealed class ClosedSetTests
{
    private static readonly SamplingPlan LongRun = new(Runs: 100, Samples: 2200) { WarmUp = 200 };

    [TestMethod]
    public void Priced_MeetsItsTargets()
    {
        DesignResult design = Loops.Priced.Designed();
        LoopSample run = design.Sampled(LongRun with { Runs = 500 });

        Assert.IsTrue(design.CostIsPerSample);
        Assert.IsLessThanOrEqualTo(273.016, design.Cost);
        Assert.AreEqual(189.0, design.LowerBound, 0.01);
        Assert.IsLessThanOrEqualTo(246, run.CostPerSample);
        Assert.IsLessThanOrEqualTo(0.9, run.PacketsPerSample);
        Assert.HasCount(1, design.Policy.Steps);
        Assert.AreEqual(0, design.Policy.Steps[0].MinBy(region => region.Offset)!.Paths, "At rest it should send nothing.");
    }

    [TestMethod]
    public void NeitherNoiseNorPrice_SettlesWithinItsGuarantee()
    {
        DesignResult design = (Loops.OneRadio with { Horizon = null }).Designed();
        LoopSample run = design.Sampled(new SamplingPlan(Runs: 2000, Samples: 200) { KeptRuns = 200 });

        Assert.IsFalse(design.CostIsPerSample);
        Assert.IsLessThan(41_000, design.Cost);
        Assert.IsInRange(design.LowerBound, design.Cost + (3 * run.StandardError), run.MeanCost);
        Assert.IsLessThan(1e-6, run.States[^1].Average(state => state.Sum(entry => entry * entry)));
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    public void BudgetBelowThePeriod_SaysSoAndKeepsThePromise(int regions)
    {
        DesignResult design = Loops.Priced.WithRegions(regions).Designed();

        Assert.AreEqual(regions, design.Policy.MaxRegions);
        Assert.HasCount(3, design.Policy.Steps);
        Assert.IsLessThanOrEqualTo(273.016, design.Cost);
        Assert.Contains(note => note.Contains("too small", StringComparison.Ordinal), design.Notes);
    }

    [TestMethod]
    public void RandomPlants_SimulateBetweenTheBounds() => Seeds.Each(10, seed =>
    {
        Problem problem = Loops.Random(seed, horizon: null, regions: 2 + (int)(seed % 6), noisy: true);
        DesignResult design = problem.Designed();
        LoopSample run = design.Sampled(LongRun with { Runs = 30 });
        double error = 4 * run.StandardError / run.CountedSamples;

        Assert.IsInRange(design.LowerBound - error, design.Cost + error, run.CostPerSample);
        Assert.IsLessThanOrEqualTo(ScheduleSearch.Best(problem, Job.Silent)!.Design.Cost * (1 + 1e-9), design.Cost);
    });

    [TestMethod]
    public void Unstabilisable_IsRefused() =>
        Assert.ThrowsExactly<NoDesignException>(
            (Loops.Priced with { Paths = [new("a", 1, 0.9, 1), new("b", 1, 0.8, 1)] }).Designed);

    [TestMethod]
    public void OneRadioIsNotEnough_NamesMaxPaths()
    {
        Problem problem = Loops.OneRadio with { Paths = [new("a", 1, 0.5), new("b", 1, 0.5)], Horizon = null };

        Assert.Contains("routing.maxPaths", Assert.ThrowsExactly<NoDesignException>(problem.Designed).Message);
    }

    [TestMethod]
    public void NoScheduleIsStable_RoutesByTheState()
    {
        Problem problem = Edge(growth: 1.2375);
        DesignResult design = problem.Designed();
        LoopSample run = design.Sampled(new SamplingPlan(Runs: 2000, Samples: 400) { KeptRuns = 200 });

        Assert.IsNull(ScheduleSearch.Best(problem, Job.Silent));
        Assert.Contains(note => note.Contains("No periodic schedule", StringComparison.Ordinal), design.Notes);
        Assert.IsInRange(design.LowerBound, design.Cost + (3 * run.StandardError), run.MeanCost);
        Assert.IsLessThan(1e-6, run.States[^1].Average(state => state.Sum(entry => entry * entry)));
    }

    [TestMethod]
    public void NothingFound_DoesNotClaimThatNothingExists() =>
        Assert.Contains("no proof", Assert.ThrowsExactly<CheckFailedException>(
            Edge(growth: 1.25).WithRegions(1).Designed).Message);

    [TestMethod]
    public void LongSchedules_StartWhereTheShortOnesEnd()
    {
        BestSchedule? best = ScheduleSearch.BestLong(new RoutingSetting(Edge(growth: 1.2), Job.Silent), Job.Silent);

        Assert.IsGreaterThan(6, best!.Schedule.Count);
    }

    private static Problem Edge(double growth) => Loops.Small(horizon: null, regions: 8) with
    {
        Plant = Plant.FromDiscrete(growth * Matrix.Build.DenseOfRowArrays([1, 0.5], [0, 1]), Matrix.Build.Dense(2, 1, [0, 1])),
        Paths = [new("a", 1, 0.3), new("b", 4, 0.05)],
        InitialState = Vector.Build.Dense(2, 1),
    };
}
