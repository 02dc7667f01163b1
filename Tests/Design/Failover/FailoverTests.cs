using Gainc.Design.Failover;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;
using MathNet.Numerics.Statistics;

namespace Gainc.Design.Tests.Failover;

[TestClass]
public sealed class FailoverTests
{
    private static readonly Problem Noisy = WithNoise(Loops.PaperForEver, 0.001) with { InitialState = Vector.Build.Dense(4) };

    private static DesignResult Paper => field ??= WithFailover(Noisy).Designed();

    // Computed with NumPy.
    [TestMethod]
    public void Design_PapersPlant_HasEachPathAloneCheapestFirst()
    {
        Assert.AreEqual(189.0, Paper.Cost, 0.01);
        CollectionAssert.AreEqual(new[] { 0b11, 0b01, 0b10 }, Paper.Law.Laws.Select(law => law.Alive).ToArray());
        Assert.AreEqual(259.28, Paper.Fallbacks[0].Cost, 0.01);
        Assert.AreEqual(418.30, Paper.Fallbacks[1].Cost, 0.01);
        Assert.AreEqual(1, Paper.Detection!.Beat);
    }

    [TestMethod]
    [DataRow(0b00, 210)]
    [DataRow(0b01, 350)]
    [DataRow(0b10, 240)]
    public void Switching_OnePathDeadAThirdOfTheTime_KeepsTheCostLow(int dead, double most)
    {
        var plan = new SamplingPlan(Runs: 15, Samples: 6000) { Seed = 7, Dark = sample => sample % 300 >= 200 ? dead : 0 };

        Assert.IsLessThan(most, new LoopSampler(Paper).Run(plan, Job.Silent).RunCosts.Median() / plan.Samples);
        Assert.AreEqual(dead != 0, new LoopSampler(Noisy.Designed()).Run(
            plan, Job.Silent).RunCosts.Median() / plan.Samples > 1e4);
    }

    [TestMethod]
    public void Detection_LongerRunsOfLosses_NeedsMoreMisses()
    {
        int Limit(NetworkPath path) =>
            WithFailover(Scalar(1.05).On(path, new("sure", 2, 0))).Designed().Detection!.SilentLimit[0];

        Assert.AreEqual(2, Limit(new("quick", 1, 0)));
        Assert.IsGreaterThan(Limit(new("quick", 1, 0.05)), Limit(new("quick", 1, 0.4)));
        Assert.IsGreaterThan(Limit(new("quick", 1, 0.05)), Limit(new("quick", 1, 0.05, Burst: 4)));
    }

    [TestMethod]
    public void DynamicRouting_WithPrices_BeatsSlowlyAndNeverChoosesADeadPath()
    {
        Problem problem = Scalar(1.02).On(new("a", 1, 0.1, Price: 2), new("b", 2, 0, Price: 2));

        DesignResult design = WithFailover(problem with { Routing = new DynamicRouting(2, 4) }).Designed();

        Assert.IsGreaterThan(1, design.Detection!.Beat);
        Assert.HasCount(2, design.Fallbacks);
        Assert.IsTrue(
            design.Fallbacks.All(set => set.Policy.Steps.SelectMany(step => step).All(
                region => (region.Paths & ~set.Alive) == 0)));
    }

    [TestMethod]
    [DataRow(null)]
    [DataRow(80)]
    public void Design_APathTooLossyAlone_IsLeftOutAndNamed(int? horizon)
    {
        // Alone, a path holds x(k+1) = 1.5 x(k) + v(k) only below a loss of 1 / 1.5².
        DesignResult design =
            WithFailover(Scalar(1.5).On(new("poor", 1, 0.6), new("good", 1, 0.1)) with { Horizon = horizon }).Designed();

        Assert.AreEqual(0b10, design.Fallbacks.Single().Alive);
        Assert.StartsWith("If 'good' dies, the plant is lost even", SingleFailures.Warnings(design, Job.Silent).Single());
    }

    [TestMethod]
    public void Schedule_ALivingPath_TakesTheDeadOnesTurns()
    {
        DesignResult design = WithFailover(Scalar(1.1).On(new("a", 1, 0.1), new("b", 2, 0)).Following(0b01, 0, 0b11)).Designed();

        Policy withoutA = design.Fallbacks.Single(set => set.Alive == 0b10).Policy;

        CollectionAssert.AreEqual(new[] { 0b10, 0, 0b10 }, withoutA.Steps.Select(step => step[0].Paths).ToArray());
    }

    [TestMethod]
    [DataRow(3, 6)]
    [DataRow(4, 14)]
    [DataRow(5, 10)]
    [DataRow(8, 16)]
    public void Sets_ManyPaths_KeepEverySingleFailureAndEachPathAlone(int paths, int count)
    {
        Problem problem = Scalar(1.1).On([.. Enumerable.Range(0, paths).Select(path => new NetworkPath($"p{path}", 1, 0.1))]);

        int[] sets = LivingSets.Tried(problem);

        Assert.HasCount(count, sets);
        Assert.IsTrue(
            Enumerable.Range(0, paths).All(path => sets.Contains(1 << path) && sets.Contains(problem.AllPaths ^ (1 << path))));
    }

    [TestMethod]
    public void Warnings_OnlyWhereADeathLosesThePlant_NameTheKey()
    {
        string warning = SingleFailures.Warnings(Noisy.Designed(), Job.Silent).Single();

        Assert.Contains("'short' or 'long'", warning);
        Assert.Contains("routing.failover", warning);
        Assert.IsEmpty(SingleFailures.Warnings(Paper, Job.Silent));
        Assert.IsEmpty(SingleFailures.Warnings(Scalar(0.5).On(new("a", 1, 0.1), new("b", 2, 0)).Designed(), Job.Silent));
    }

    [TestMethod]
    public void Review_PathsThatLoseNothing_NoticeAfterTheLimitWithNoFalseAlarm()
    {
        FailoverReview review =
            FailoverReview.Of(WithFailover(Scalar(1.1).On(new("a", 1, 0), new("b", 3, 0))).Designed(), Job.Silent)!;

        // Two misses; and where only commands are lost, the report of them takes a sample on the quicker path.
        Assert.IsTrue(review.Failures.Skip(1).All(failure => failure is { Notice: 2, NoticeOneWay: 3 }));
        Assert.AreEqual(0, review.FalseAlarms);

        // Two commands, and either two reports or a receipt every fourth sample.
        Assert.AreEqual(4, review.OnAir, 0.01);
        Assert.AreEqual(2.25, review.OnAirWithout, 0.01);
    }

    [TestMethod]
    public void Darkness_ScalarPlant_EndsWhereTheLimitNoLongerOutweighsTheGrowth()
    {
        // The state grows from 1 by a tenth a sample, and a limit of 100 can hold it only below 100 / 0.1.
        // A new run starts three samples after the paths return, within half a state limit, and its first command takes one more.
        Problem problem = Loops.Of(new[,] { { 1.1 } }, new[,] { { 1.0 } });
        Plant limited = problem.Plant with { InputMin = Vector.Build.Dense(1, -100), InputMax = Vector.Build.Dense(1, 100) };
        double? Dark(Plant plant) => DarkTolerance.Of((problem with { Plant = plant }).Designed(), Job.Silent);

        Assert.AreEqual(Math.Log(1000, 1.1) - 4, Dark(limited)!.Value, 2);
        Assert.AreEqual(Math.Log(5, 1.1) - 4, Dark(limited with { StateMax = Vector.Build.Dense(1, 10) })!.Value, 1);
        Assert.AreEqual(double.PositiveInfinity, Dark(limited with { A = Matrix.Build.Dense(1, 1, 0.9) }));
        Assert.IsNull(Dark(problem.Plant));
    }

    private static Problem Scalar(double pole) => WithNoise(Loops.Of(new[,] { { pole } }, new[,] { { 1.0 } }), 0.1);

    private static Problem WithNoise(Problem problem, double variance) =>
        problem with { Plant = problem.Plant with { Noise = Matrix.Build.DenseDiagonal(problem.Plant.States, variance) } };

    private static Problem WithFailover(Problem problem) => problem with { Routing = problem.Routing with { Failover = true } };
}
