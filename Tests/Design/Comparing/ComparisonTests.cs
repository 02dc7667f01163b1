using Gainc.Design.Comparing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tests.Estimation;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.Comparing;

[TestClass]
public sealed class ComparisonTests
{
    private static readonly Comparison Paper = Comparison.Of(Loops.Paper, [[0b01, 0b10]], [], Job.Silent);

    // Computed with NumPy.
    [TestMethod]
    [DataRow("short only", 49_918.41)]
    [DataRow("long only", 80_220.67)]
    [DataRow("short+long", 36_586.41)]
    [DataRow("schedule short, long", 44_949)]
    [DataRow("best periodic schedule", 36_586.41)]
    [DataRow("dynamic routing", 36_586.41)]
    [DataRow("short only, as if lossless", 117_597)]
    [DataRow("short+long, as if lossless", 44_838)]
    [DataRow("short+long, replicated (802.1CB)", 80_220.67)]
    public void Cost_PapersPlant_IsTheReference(string name, double cost)
    {
        Outcome outcome = Paper.Ranking.Single(contender => contender.Name == name).Outcome;

        Assert.AreEqual(cost, outcome.Cost, 0.5);
        Assert.IsTrue(outcome.Stable);
    }

    [TestMethod]
    public void Ranking_PapersPlant_RunsFromBothPathsToUnstableWeightedCopies()
    {
        Assert.AreEqual("short+long", Paper.Ranking[0].Name);
        Assert.AreEqual(PolicyKind.Weighted, Paper.Ranking[^1].Kind);
        Assert.IsFalse(Paper.Ranking[^1].Outcome.Stable);
        Assert.AreEqual(1.0155, Paper.Ranking[^1].Outcome.Radius!.Value, 1e-4);
    }

    [TestMethod]
    [DataRow(false, 0.25)]
    [DataRow(true, 0.4)]
    public void Replication_TwoCopies_IsOnePathThatLosesWhenBothDo(bool joint, double bothLost)
    {
        Problem problem = Loops.Paper.On(new("a", 1, 0.5, 1), new("b", 1, 0.5, 2)) with
        {
            JointLoss = joint ? [new(0, 0.4), new(1, 0.1), new(2, 0.1), new(3, 0.4)] : null,
        };

        double cost = Only(PolicyKind.Replicated, problem).Single().Outcome.Cost;

        Assert.AreEqual(Loops.Paper.On(new NetworkPath("one", 1, bothLost)).Designed().Cost + (300 * 3), cost, 1e-9 * cost);
    }

    [TestMethod]
    public void WeightedCopies_OnePath_FindsTheBestWeightOnAFineGrid()
    {
        // x(k+1) = a x(k) + g x(k − 1) is a second-order autoregression, whose sum of squares has a closed form.
        const double A = 0.9;
        double best = Enumerable.Range(1, 9000).Select(i => -i * 1e-4)
            .Min(g => (1 + (g * g)) * (1 - g) / ((1 + g) * (((1 - g) * (1 - g)) - (A * A))));

        Outcome found = Only(PolicyKind.Weighted, Loops.Of(new[,] { { A } }, new[,] { { 1.0 } })).Single().Outcome;

        Assert.AreEqual(best, found.Cost, 1e-4 * best);
    }

    [TestMethod]
    public void Ranking_InfiniteHorizonTooLossy_IsAllUnstableAndSaysWhy()
    {
        Comparison comparison = Comparison.Of(Loops.ShortOnly(0.6), [], [], Job.Silent);

        Assert.HasCount(5, comparison.Ranking);
        Assert.IsTrue(comparison.Ranking.All(contender => contender.Outcome is { Stable: false, Cost: double.PositiveInfinity }));
        Assert.Contains("44%", comparison.Warnings.Single());
    }

    [TestMethod]
    public void Ranking_OneRadio_MarksTheSubsetThatNeedsTwo() =>
        Assert.AreEqual(
            "short+long", Only(PolicyKind.Subset, Loops.Paper with { Routing = new DynamicRouting(1, 4) })
                .Single(contender => !contender.Allowed).Name);

    [TestMethod]
    public void ScheduleText_SpacesCaseAndSilence_AreRead() =>
        CollectionAssert.AreEqual(new[] { 1, 3, 0 }, ScheduleText.Parse(Loops.Paper, "short, Long + short,none"));

    private static IReadOnlyList<Contender> Only(PolicyKind kind, Problem problem) =>
        Comparison.Of(problem, [], [.. Enum.GetValues<PolicyKind>().Where(other => other != kind)], Job.Silent).Ranking;

    [TestMethod]
    public void AppliedEffort_TwoPerfectPaths_AreNoBetterThanOne()
    {
        Problem problem = ProblemFile.Load(Repository.Example("cart-pole")).On(new("a", 1, 0), new("b", 1, 0));

        Contender[] ranking = [.. Only(PolicyKind.Subset, problem)];

        Assert.AreEqual("a+b", ranking[0].Name);
        Assert.AreEqual(1.35, ranking[1].Outcome.Cost / ranking[0].Outcome.Cost, 0.01);
        Assert.AreEqual(1, ranking[1].ByAppliedEffort!.Cost / ranking[0].ByAppliedEffort!.Cost, 1e-6);
    }

    // Computed with NumPy.
    [TestMethod]
    public void SeparateKalmanFilter_CostsMoreOrIsUnstable()
    {
        Assert.AreEqual(0.2721, Only(PolicyKind.Separate, Sensed.CartPole(Sensed.PositionAndAngle)).Single().Outcome.Cost, 1e-4);
        Assert.AreEqual(2.59, Only(PolicyKind.Separate, Sensed.TwoOfFour).Single().Outcome.Radius!.Value, 0.01);
    }

    [TestMethod]
    public void Replication_WithSensors_IsOnePathOfTheLongestDelay() => Assert.AreEqual(
        Sensed.CartPole(Sensed.PositionAndAngle, paths: "{'name': 'both', 'delay': 3, 'loss': 0.004}").Designed().Cost,
        Only(PolicyKind.Replicated, Sensed.CartPole(Sensed.PositionAndAngle)).Single().Outcome.Cost,
        1e-9);
}
