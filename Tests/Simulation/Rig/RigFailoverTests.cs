using Gainc.Design.Numerics;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Rig;

namespace Gainc.Simulation.Tests.Rig;

[TestClass]
public sealed class RigFailoverTests
{
    private const int Samples = 6000;

    [TestMethod]
    [DataRow("paper", null, 210)]
    [DataRow("paper", 0, 350)]
    [DataRow("paper", 1, 240)]
    [DataRow("cart-pole", null, 0.275)]
    [DataRow("cart-pole", 0, 0.35)]
    [DataRow("cart-pole", 1, 0.335)]
    public void PathDeadForAThirdOfTheTime_CostsLittleMore(string name, int? dead, double most)
    {
        TestRig rig = name == "paper" ? RealLoops.FailoverPaper : RealLoops.FailoverCartPole;
        string[] faults = dead is { } path
            ? [.. Enumerable.Range(0, Samples / 300)
                .Select(i => $"blackout:{rig.Problem.Paths[path].Name}@{(300 * i) + 100}-{(300 * i) + 199}")]
            : [];
        RigPlan plan = rig.Plan(Samples, faults);

        RigResult[] runs = [.. Enumerable.Range(1, 5).Select(seed => rig.Run(plan with { Seed = seed }))];
        var simulation = new SimulationPlan(256, Samples) { Blackouts = [.. plan.Faults.Select(fault => fault.Blackout!)] };
        double simulated = MonteCarlo.Run(BatchProgram.Of(rig.Design), simulation, Job.Silent).Distribution.Percentile(0.5);

        double median = Percentile.Of([.. runs.Select(run => run.Cost / Samples).Order()], 0.5);
        Console.WriteLine($"{name}, path {dead} dead: {median:G4} in the rig, {simulated:G4} simulated");
        Assert.IsLessThanOrEqualTo(most, median);
        Assert.AreEqual(1, simulated / median, 0.15);
        Assert.IsTrue(runs.All(run => run.Failure is null));
    }

    [TestMethod]
    [DataRow("blackout:quick", 0b10, false)]
    [DataRow("blackout-forward:quick", 0b10, false)]
    [DataRow("blackout-back:slow", 0b01, true)]
    public void Blackout_EitherWay_IsNoticedAndThePathTakenBack(string kind, int alive, bool commandsStillArrive)
    {
        TestRig rig = RealLoops.FailoverCartPole;
        RigResult result = rig.Run(rig.Plan(200, $"{kind}@50-99"));

        Assert.IsTrue(result.Rows.Take(100).Skip(65).All(row => row.Alive == alive && row.Sent == alive));
        Assert.AreEqual(commandsStillArrive, result.Rows.Take(100).Skip(53).Any(row => (row.Arrived & ~alive) != 0));
        Assert.AreEqual(0b11, result.Rows[115].Alive);
        Assert.IsInRange(51, 65, result.Events.Single(happening => happening.Text.Contains("believes")).Sample);
        Assert.IsNull(result.Failure);
    }

    [TestMethod]
    public void PacketsOnAir_WithFailover_AreOneEachWayOnEachPath() =>
        Assert.AreEqual(4, RealLoops.FailoverCartPole.Run(RealLoops.FailoverCartPole.Plan(500)).PacketsOnAir!.Value, 0.05);
}
