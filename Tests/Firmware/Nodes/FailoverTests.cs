using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>Paths of delay 1 and 5. Their commands are 1 and 2, and a law uses only the paths that it was designed for.</summary>
[TestClass]
public sealed class FailoverTests
{
    private const int Timeout = 20;

    /// <summary>
    /// Silent limits are 4 and 2, and missing limits 5 and 3. The fastest report of a missing path takes the other.
    /// </summary>
    [TestMethod]
    [DataRow(0, "both", 1 + 4)]
    [DataRow(0, "back", 1 + 4)]
    [DataRow(0, "forward", 1 + 5 + 1)]
    [DataRow(1, "both", 5 + 2)]
    [DataRow(1, "back", 5 + 2)]
    [DataRow(1, "forward", 5 + 3 + 1)]
    public void Path_CutInEitherDirection_IsDroppedWithinItsLimitAndTakenBack(int path, string direction, int samples)
    {
        using TestLoop loop = Running([0b11, 0b01, 0b10]);
        Action mend = loop.Cut(1 << path, direction);
        Assert.IsInRange(samples - 1.5, samples, loop.RunUntil(() => loop.Controller.Alive != 0b11));
        loop.Run(6);
        Assert.IsTrue(loop.Outputs(3000).All(output => output == 2 - path));
        Assert.AreEqual((0b10 >> path, Fault.None), (loop.Controller.Alive, loop.Controller.Fault));

        mend();
        Assert.IsLessThanOrEqualTo(loop.Table.Delays[path] + 2, loop.RunUntil(() => loop.Controller.Alive == 0b11));
        loop.Run(6);
        Assert.IsTrue(loop.Outputs(50).All(output => output == 3));
        Assert.AreEqual(1u, loop.ActuatorBoard.Count(Counter.Runs));
    }

    [TestMethod]
    public void Path_WhoseCommandsAllComeLate_IsDead()
    {
        using TestLoop loop = Running([0b11, 0b01, 0b10]);
        loop.Link = (path, forward, datagram, deliver) =>
            deliver(loop.NominalDelay(path) + (path == 1 && forward ? 2 * TestLoop.Period : 0), datagram);
        loop.Run(12);
        Assert.IsTrue(double.IsInfinity(loop.RunUntil(() => loop.Controller.Alive != 0b01)));
    }

    // In 500 s the clocks part by a whole sample, so that every packet is late until the controller learns the time again.
    [TestMethod]
    [DataRow(100.0)]
    [DataRow(-100.0)]
    public void SlowPath_BackAloneAfterALongBlackout_SetsTheClockAndTheLoopRuns(double driftPpm)
    {
        using TestLoop loop = Loop([0b11, 0b01, 0b10], driftPpm: driftPpm);
        loop.StartAll();
        loop.Run(40);
        loop.Cut(0b01, "both");
        Action mendSlow = loop.Cut(0b10, "both");
        loop.Run(10_000);
        mendSlow();
        loop.Run(100);
        Assert.IsTrue(loop.Outputs(100).All(output => output == 2));
    }

    [TestMethod]
    public void Start_WithSoundPaths_NeverDoubtsThem()
    {
        using TestLoop loop = Loop([0b11, 0b01, 0b10]);
        loop.StartRelay();
        loop.StartController();
        loop.Run(100);
        loop.StartActuator();
        Assert.IsTrue(double.IsInfinity(loop.RunUntil(() => loop.Controller.Alive != 0b11)));
        Assert.AreEqual(3, loop.ActuatorBoard.Output);
        Assert.AreEqual((0u, 0u), (loop.ControllerBoard.Count(Counter.Replay), loop.ActuatorBoard.Count(Counter.Replay)));
    }

    [TestMethod]
    public void NoLivingSetCanHold_ForLessThanTheTimeout_TheLastLawGoesOn()
    {
        using TestLoop loop = Running([0b11]);
        Action mend = loop.Cut(0b01, "back");
        List<float> outputs = loop.Outputs(Timeout);
        Assert.AreEqual(Fault.TooFewPaths, loop.Controller.Fault);
        mend();
        Assert.IsTrue(outputs.Concat(loop.Outputs(50)).All(output => output == 3));
        Assert.AreEqual(Fault.None, loop.Controller.Fault);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void NoLivingSetCanHold_ForTheTimeout_TheOutputIsSafeAndSaysWhyUntilThePathReturns(bool latch)
    {
        using TestLoop loop = Running([0b11, 0b01], latch: latch);
        Action mend = loop.Cut(0b01, "both");
        Assert.IsInRange(4 + Timeout, 5 + Timeout + 5, loop.RunUntil(() => !loop.ActuatorBoard.Live));
        Assert.IsTrue(loop.Outputs(200).All(output => output == -7));
        Assert.AreEqual((Fault.TooFewPaths, Fault.TooFewPaths), (loop.Controller.Fault, loop.Actuator.Fault));

        mend();
        loop.Run(15);
        Assert.AreEqual(latch ? -7 : 3, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    [DataRow("actuator")]
    [DataRow("controller")]
    public void Restart_WhileAPathIsDead_ComesBackOnTheOther(string node)
    {
        using TestLoop loop = Running([0b11, 0b01, 0b10]);
        loop.Cut(0b01, "forward");
        loop.Run(1000);
        loop.Restart(node);
        loop.Run(60);
        Assert.IsTrue(loop.Outputs(50).All(output => output == 2));
        Assert.AreEqual(0b10, loop.Controller.Alive);
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(8)]
    public void SilentLaw_EachPathCarriesOnePacketEachWayInEveryBeat(int beat)
    {
        using TestLoop loop = Running([0b11, 0b01, 0b10], beat);
        loop.Law = (_, _, _) => 0;
        loop.Run(20);
        var recorder = new Recorder(loop);
        long counted = loop.ControllerBoard.Count(Counter.SyncSent) + loop.ActuatorBoard.Count(Counter.SyncSent);
        Assert.IsTrue(loop.Outputs(80 * beat).All(output => output == 0));
        foreach (List<byte[]> sent in new[] { recorder.FromController, recorder.FromActuator })
        {
            List<byte[]> onPaths = sent.FindAll(datagram => datagram.Kind() != Datagram.Telemetry);
            Assert.AreEqual((80, 80), (onPaths.Count(each => each.Path() == 0), onPaths.Count(each => each.Path() == 1)));
        }

        Assert.AreEqual(320, loop.ControllerBoard.Count(Counter.SyncSent) + loop.ActuatorBoard.Count(Counter.SyncSent) - counted);
        Assert.AreEqual(0b11, loop.Controller.Alive);
    }

    [TestMethod]
    public void Recording_OfADeadPathsReceipts_DoesNotReviveIt()
    {
        using TestLoop loop = Running([0b11, 0b01, 0b10]);
        var recorder = new Recorder(loop);
        loop.Run(20);
        List<byte[]> recording = recorder.FromActuator.FindAll(each => each.Kind() == Datagram.Receipt && each.Path() == 1);
        loop.Run(6);
        loop.Cut(0b10, "back");
        loop.Run(20);
        Assert.HasCount(20, recording);
        foreach (byte[] receipt in recording)
        {
            recorder.Play(loop.ControllerBoard, receipt);
            loop.Run(1);
            Assert.AreEqual(0b01, loop.Controller.Alive);
        }
    }

    [TestMethod]
    public void Telemetry_NamesTheDeadPaths()
    {
        using TestLoop loop = Running([0b11, 0b01, 0b10]);
        var recorder = new Recorder(loop);
        loop.RelayBoard.Computer.Stop();
        loop.Run(40);
        byte[] telemetry = recorder.FromController.Last(datagram => datagram.Kind() == Datagram.Telemetry);
        Assert.AreEqual((1, 0b10), (telemetry[86], telemetry[87]));
    }

    private static TestLoop Loop(int[] livingSets, int beat = 1, bool latch = false, double driftPpm = 0)
    {
        var table = new TableHeader(0xC0FFEE42, TestLoop.Period, 0, [1, 5], [0], [0], [-9], [9])
        {
            Beat = beat,
            SilentLimit = [4, 2],
            MissingLimit = [5, 3],
        };
        return new(table, controllerDriftPpm: driftPpm)
        {
            LivingSets = livingSets,
            Settings = new NodeSettings { SafeOutput = [-7], TimeoutSamples = Timeout, Latch = latch, HasMonitor = true },
        };
    }

    private static TestLoop Running(int[] livingSets, int beat = 1, bool latch = false)
    {
        TestLoop loop = Loop(livingSets, beat, latch);
        loop.StartAll();
        loop.Run(40.25);
        Assert.AreEqual((0b11, 3f), (loop.Controller.Alive, loop.ActuatorBoard.Output));
        return loop;
    }
}
