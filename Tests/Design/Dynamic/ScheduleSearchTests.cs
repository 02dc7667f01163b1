using Gainc.Design.Dynamic;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

[TestClass]
public sealed class ScheduleSearchTests
{
    [TestMethod]
    public void Necklaces_CountAsLyndonWords()
    {
        // (1/n) Σ μ(d) 3^(n/d) over the divisors d of n. Period 6 would add 116 and pass the limit.
        int[] counts = [.. Necklaces.Shortest([0, 1, 2], longestPeriod: 6, mostSchedules: 100).CountBy(word => word.Length)
            .Select(pair => pair.Value)];

        CollectionAssert.AreEqual(new[] { 3, 3, 8, 18, 48 }, counts);
    }

    [TestMethod]
    public void Priced_IsShortShortBoth()
    {
        BestSchedule best = ScheduleSearch.Best(Loops.Priced, Job.Silent)!;

        CollectionAssert.AreEquivalent(new[] { 0b01, 0b01, 0b11 }, best.Schedule.ToArray());
        Assert.AreEqual(273.0, best.Design.Cost, 0.05);
    }

    [TestMethod]
    [DataRow(null, false)]
    [DataRow(null, true)]
    [DataRow(9, true)]
    [DataRow(60, false)]
    [DataRow(60, true)]
    [DataRow(5000, true)]
    public void RandomPlants_AgreeWithTryingEverySchedule(int? horizon, bool noisy) => Seeds.Each(4, seed =>
    {
        Problem problem = Loops.Random(seed, horizon, regions: 8, noisy);
        var setting = new RoutingSetting(problem, Job.Silent);
        IEnumerable<int[]> Words(int length) =>
            length == 0 ? [[]] : Words(length - 1).SelectMany(word => setting.Choices.Select(paths => (int[])[.. word, paths]));
        double least = Enumerable.Range(1, 3).SelectMany(Words).Min(schedule => CostOf(problem, setting.Model, schedule));

        BestSchedule best =
            new ScheduleSearch(setting, horizon).BestOf(ScheduleSearch.Short(setting, setting.Actions, 3), Job.Silent)!;

        Assert.AreEqual(least, best.Design.Cost, 1e-7 * least);
        Assert.AreEqual(least, CostOf(problem, setting.Model, best.Schedule), 1e-7 * least);
    });

    [TestMethod]
    public void Unstabilisable_HasNone() =>
        Assert.IsNull(ScheduleSearch.Best(Loops.Priced with { Paths = [new("only", 1, 0.6)] }, Job.Silent));

    private static double CostOf(Problem problem, LoopModel model, IReadOnlyList<int> schedule) =>
        StaticDesigner.BestGains(model, schedule, problem.Horizon, problem.CostIsPerSample, Job.Silent)?.Cost
        ?? double.PositiveInfinity;
}
