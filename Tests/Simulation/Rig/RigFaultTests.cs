using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Firmware.Status;
using Gainc.Simulation.Links;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;
using Gainc.Simulation.Rig.Plants;

namespace Gainc.Simulation.Tests.Rig;

[TestClass]
public sealed class RigFaultTests
{
    private const float Safe = -7;

    private static TestRig Heater => TestRig.Heater;

    [TestMethod]
    [DataRow("restart-controller@50")]
    [DataRow("restart-actuator@50")]
    [DataRow("restart-relay@50")]
    [DataRow("restart-actuator@0")]
    [DataRow("restart-controller@0")]
    [DataRow("stop-actuator@30-50")]
    [DataRow("blackout@20-50")]
    public void Loop_ComesBackAndLogsEveryRow(string fault)
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            RigResult result = Heater.Run(Plan(120, latch: false, fault) with { Seed = seed });
            Assert.HasCount(120, result.Rows);
            Assert.IsNull(result.Failure);
            RequireSumOrSafe(result);
            Assert.IsTrue(result.Rows.Skip(85).All(row => row.Sent == 0b11 && TestRig.Has(row.Arrived, 1)), $"seed {seed}");
        }
    }

    [TestMethod]
    public void RestartedActuator_IsSafeForItsSampleWhileThePlantGoesOn()
    {
        var rig = new TestRig(Heater.Problem with { Plant = Heater.Problem.Plant with { Noise = Matrix.Build.Dense(2, 2) } });
        IReadOnlyList<RunSample> rows =
            rig.Run(rig.Plan(RigLayout.Inside(rig.Problem, safeOutput: [Safe]), 40, "restart-actuator@10")).Rows;
        Assert.AreNotEqual(Safe, rows[9].Output[0]);
        Assert.AreEqual(Safe, rows[10].Output[0]);
        for (int k = 0; k < 39; k++)
        {
            Assert.AreEqual((0.8 * rows[k].State[1]) + (0.5 * (rows[k].Output[0] - 3)), rows[k + 1].State[1], 1e-12);
        }
    }

    [TestMethod]
    public void RestartedRelay_LosesOnlyThePacketThatReachedItMeanwhile()
    {
        RigResult result = Heater.Run(Plan(80, latch: false, "restart-relay@50"));
        CollectionAssert.AreEqual(
            new[] { 0, 1, 2, 3, 4, 51 }, Enumerable.Range(0, 80).Where(k => !TestRig.Has(result.Rows[k].Arrived, 1)).ToArray());
    }

    [TestMethod]
    [DataRow("stop-controller@50", false, 65)]
    [DataRow("stop-actuator@50", false, 50)]
    [DataRow("emergency-stop@50", false, 50)]
    [DataRow("blackout@50", false, 65)]
    [DataRow("blackout@50-70", true, 65)]
    [DataRow("restart-controller@50", true, 65)]
    [DataRow("restart-actuator@50", true, 50)]
    public void Output_StaysSafeToTheEnd(string fault, bool latch, int from)
    {
        RigResult result = Heater.Run(Plan(150, latch, fault));
        RequireSumOrSafe(result);
        Assert.AreNotEqual(Safe, result.Rows[49].Output[0]);
        Assert.IsTrue(result.Rows.Skip(from).All(row => row.Output[0] == Safe && row.Arrived == 0));
        Assert.IsFalse(result.Diverged);
    }

    [TestMethod]
    [DataRow("blackout:short@50", 0b10)]
    [DataRow("stop-relay@50", 0b01)]
    public void OnePathDown_LeavesTheOtherWorking(string fault, int survivor)
    {
        RigResult result = Heater.Run(Plan(150, latch: false, fault));
        Assert.AreEqual(survivor, result.Rows.Skip(56).Aggregate(0, (paths, row) => paths | row.Arrived));
    }

    [TestMethod]
    public void BadLinks_AreCountedAndNeverMisapplied()
    {
        var links =
            new LinkFaults { JitterMillis = 14, Duplicate = 0.2, Corrupt = 0.05, Reorder = 0.05, BurstLength = 2, Fade = 0.02 };
        RigResult result = Heater.Run(Plan(1500, latch: false) with { Links = links, DriftPpm = 150, QueueLength = 6 });
        RequireSumOrSafe(result);
        Assert.IsTrue(result.Paths.All(path => path is { Late: > 50, Duplicate: > 100, Applied: > 600 }));
        Assert.IsGreaterThan(50, result.Nodes[1].Counts!.Of(Counter.WrongKey));
    }

    [TestMethod]
    public void DesignedLosses_OnPathsOfVeryUnequalDelay_NeverOpenTheLoop()
    {
        var rig = TestRig.Of("""
            { "samplePeriod": 0.05, "cost": { "state": 1, "input": 1 }, "plant": { "time": "discrete", "A": [[0.9]], "B": [[0.2]] },
              "paths": [{ "name": "short", "delay": 1, "loss": 0.4 }, { "name": "long", "delay": 20, "loss": 0.3 }] }
            """);
        Assert.IsEmpty(rig.Run(rig.Plan(10_000)).Events);
    }

    [TestMethod]
    public void HarmlessFaults_ChangeNoRow()
    {
        RigPlan plan = Plan(300, latch: false);
        RigResult shaken =
            Heater.Run(plan with { Links = new LinkFaults { JitterMillis = 3, Duplicate = 0.5 }, DriftPpm = -150 });
        Assert.AreEqual(Heater.Run(plan).Cost, shaken.Cost);
    }

    [TestMethod]
    public void WildDrift_LosesCommandsButMisappliesNone()
    {
        RigResult result = Heater.Run(Plan(300, latch: false) with { DriftPpm = -100_000 });
        RequireSumOrSafe(result);
        Assert.IsLessThan(280, result.Paths.Last().Applied);
    }

    [TestMethod]
    public void PastTheHorizon_TheOutputIsSafeAndNothingCounts()
    {
        TestRig rig = TestRig.TwoPaths;
        RigResult result = rig.Run(rig.Plan(320));
        Assert.IsTrue(result.Rows.Skip(300).All(row => row is { Sent: 0, Arrived: 0, Output: [0] }));
        Assert.AreEqual(rig.Run(rig.Plan(300)).Cost, result.Cost);
        Assert.AreEqual(0, result.Paths.Last().MeasuredLoss);
        Assert.IsNull(result.Failure);
    }

    [TestMethod]
    public void StalledActuator_HoldsItsOutputAndOverflowsAShortQueue()
    {
        RigPlan plan = Plan(80, latch: false, "stall-actuator@50-54");
        RigResult unlimited = Heater.Run(plan), esp32 = Heater.Run(plan with { QueueLength = 6 });
        Assert.AreEqual(0, unlimited.Nodes[1].QueueDrops);
        Assert.IsGreaterThanOrEqualTo(3, esp32.Nodes[1].QueueDrops);
        Assert.AreEqual(5, esp32.Overruns);
        Assert.IsTrue(esp32.Rows.Skip(50).Take(5).All(row => row.Output[0] == esp32.Rows[49].Output[0] && row.Arrived == 0));
        Assert.IsTrue(esp32.Rows.Skip(70).All(row => TestRig.Has(row.Arrived, 1)));
    }

    [TestMethod]
    [DataRow(1, false)]
    [DataRow(15, false)]
    [DataRow(16, true)]
    public void MissingLastOutputs_FailTheRunOnlyPastTheTimeout(int missing, bool fails)
    {
        RigPlan plan = Heater.Plan(20);
        var recorder = new Recorder(plan.Problem, plan.Samples);
        for (int k = 0; k < plan.Samples; k++)
        {
            recorder.Plant(new PlantReading(k, [1, 1], [1, 1]));
            if (k < plan.Samples - missing)
            {
                recorder.Output(k, [3], arrived: 0, saturated: false);
                recorder.Actuator(k, (NodeState.Running, Fault.None), nowMicros: 0, latenessMicros: 0);
            }
            else
            {
                recorder.MissedOutput(k, [3]);
            }
        }

        var result = new RigResult(plan, recorder, plan.Samples, interrupted: false) { Nodes = [], Pauses = null };
        Assert.AreEqual(fails, result.Failure is not null, result.Failure);
    }

    [TestMethod]
    public void Saturation_IsCounted()
    {
        Plant limited =
            Heater.Problem.Plant with { InputMin = Vector.Build.Dense(1, 2.5), InputMax = Vector.Build.Dense(1, 3.5) };
        var rig = new TestRig(Heater.Problem with { Plant = limited });
        RigResult result = rig.Run(rig.Plan(100));
        Assert.IsGreaterThan(0, result.SaturatedSamples);
        Assert.AreEqual(
            Enumerable.Range(0, 100).Count(k => Math.Abs(rig.SumDue(result.Rows, k)[0] - 3) > 0.5), result.SaturatedSamples);
        Assert.AreEqual(0.5, result.Rows.Max(row => Math.Abs(row.Output[0] - 3)));
    }

    [TestMethod]
    public void Divergence_FailsTheRunUnlessTheUserOpenedTheLoop()
    {
        TestRig rig = TestRig.TwoPaths;
        RigResult faded = rig.Run(rig.Plan(300) with { Links = new LinkFaults { Fade = 0.7 } });
        RigResult stopped = rig.Run(rig.Plan(300, "stop-controller@5"));
        Assert.Contains("diverged", faded.Failure!);
        Assert.IsNull(stopped.Failure);
        Assert.Contains("diverged", stopped.Warnings().First());
    }

    [TestMethod]
    public void Divergence_InFitsAndStarts_IsStillFound()
    {
        TestRig rig = TestRig.TwoPaths;
        RigResult result = rig.Run(rig.Plan(300) with { Links = new LinkFaults { JitterMillis = 200 } });
        Assert.IsGreaterThan(1e5, RigResult.Size(result.FinalState));
        Assert.IsTrue(result.Diverged);
    }

    [TestMethod]
    public void DeadLinks_NeverSyncAndSaySo()
    {
        var error = Assert.ThrowsExactly<CheckFailedException>(
            () => Heater.Run(Heater.Plan(10) with { Links = new LinkFaults { Corrupt = 1 } }));
        Assert.Contains("did not get in sync", error.Message);
    }

    [TestMethod]
    public void Interruption_KeepsTheRowsSoFar()
    {
        using var interrupt = new CancellationTokenSource();
        var job = new Job((_, _) => interrupt.Cancel(), interrupt.Token);
        RigResult result = RigRunner.Run(Heater.Plan(100), Heater.Table, job);
        Assert.Contains("Interrupted", result.Failure!);
        Assert.IsNotEmpty(result.Rows);
        Assert.AreEqual(Heater.Run(Heater.Plan(result.Rows.Count)).Cost, result.Cost);
    }

    private static RigPlan Plan(int samples, bool latch, params string[] faults) =>
        Heater.Plan(RigLayout.Inside(Heater.Problem, latch, [Safe]), samples, faults);

    private static void RequireSumOrSafe(RigResult result)
    {
        foreach ((int k, RunSample row) in result.Rows.Index().Where(row => row.Item.Output[0] != Safe || row.Item.Arrived != 0))
        {
            Assert.AreEqual(Heater.SumDue(result.Rows, k)[0], row.Output[0], 1e-4, $"v({k})");
        }
    }
}
