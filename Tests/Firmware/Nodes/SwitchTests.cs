using Gainc.Firmware.Actuating;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Status;
using Gainc.Simulation.Virtual;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>The emergency stop, the enable switch and the latch.</summary>
[TestClass]
public sealed class SwitchTests
{
    // The sync requests of two paths repeat after this many samples.
    private const int SyncPhases = 8;

    private static readonly NodeSettings Latching = new() { SafeOutput = [-7], Latch = true };

    [TestMethod]
    public void Marker_WhenAStopArrivesAsTheSwitchGoesOff_IsDeletedOnlyOnceTheOutputIsSafe()
    {
        using var loop = new TestLoop(TestLoop.Header([1]));
        var files = new MemoryFiles();
        var switches = new RememberedStop(loop.ActuatorBoard, files);
        loop.Start(loop.ActuatorBoard, host => switches.Actuator = new Actuator(
            new(host.Clock, host.Port, host.Signer, host.Machine) { Panel = switches, Output = host.Output },
            loop.Settings,
            loop.Table));
        loop.StartController();
        loop.Run(10);
        loop.Cut(1, "forward");
        loop.Run(1.25);
        loop.ControllerSent += (_, _, stop) => loop.ActuatorBoard.Slip(stop);
        loop.Controller.SetStopped(true);
        loop.ActuatorBoard.SwitchedOn = false;
        List<(bool Live, bool Marked)> writes = [];
        loop.ActuatorBoard.Written += (_, live) => writes.Add((live, files.Exists(RememberedStop.MarkerFile)));
        loop.Run(2);
        CollectionAssert.AreEqual(new[] { (false, true), (false, false) }, writes);
    }

    [TestMethod]
    [DataRow("controller")]
    [DataRow("actuator")]
    public void Latch_AfterARestart_StaysSafeUntilBothAreReset(string node)
    {
        using var loop = TestLoop.Running(settings: Latching);
        loop.Restart(node);
        loop.Run(16);
        Assert.IsTrue(loop.Outputs(200).All(output => output == -7));
        Assert.AreEqual(NodeState.Latched, node == "actuator" ? loop.Controller.State : loop.Actuator.State);

        loop.StartAll();
        Assert.IsLessThan(20, loop.RunUntil(() => loop.ActuatorBoard.Output == 3));
    }

    [TestMethod]
    [DataRow("controller", "controller")]
    [DataRow("controller", "actuator")]
    [DataRow("actuator", "controller")]
    [DataRow("actuator", "actuator")]
    public void EmergencyStop_EvenABriefOne_LatchesUntilBothAreResetInEitherOrder(string pressedAt, string resetFirst)
    {
        using var loop = TestLoop.Running();
        loop.Run(0.1);
        Station board = pressedAt == "actuator" ? loop.ActuatorBoard : loop.ControllerBoard;
        board.StopPressed = true;
        board.Computer.Nudge();
        loop.Run(0.01);
        board.StopPressed = false;
        Assert.IsLessThanOrEqualTo(pressedAt == "actuator" ? 0 : 0.5, loop.RunUntil(() => loop.ActuatorBoard.Output == -7));
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        Assert.AreEqual((Fault.EmergencyStop, Fault.EmergencyStop), (loop.Actuator.Fault, loop.Controller.Fault));

        loop.Restart(resetFirst);
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        loop.Restart(resetFirst == "actuator" ? "controller" : "actuator");
        Assert.IsLessThan(20, loop.RunUntil(() => loop.ActuatorBoard.Output == 3));
    }

    [TestMethod]
    [DataRow("controller")]
    [DataRow("actuator")]
    public void Enable_SwitchedOffAndOn_PausesWithoutLatching(string node)
    {
        using var loop = TestLoop.Running(settings: Latching);
        Station board = node == "actuator" ? loop.ActuatorBoard : loop.ControllerBoard;
        board.SwitchedOn = false;
        loop.Run(2);
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        Assert.AreEqual((Fault.Disabled, Fault.Disabled), (loop.Actuator.Fault, loop.Controller.Fault));
        board.SwitchedOn = true;
        Assert.IsLessThan(20, loop.RunUntil(() => loop.ActuatorBoard.Output == 3));
    }

    [TestMethod]
    public void Enable_SwitchedOffBriefly_NeverLatches()
    {
        for (int phase = 0; phase < 3 * SyncPhases; phase++)
        {
            using var loop = TestLoop.Running(settings: Latching);
            loop.Run(phase);
            loop.ActuatorBoard.SwitchedOn = false;
            loop.Run(1 + (2 * (phase / SyncPhases)));
            loop.ActuatorBoard.SwitchedOn = true;
            loop.Run(30);
            Assert.AreEqual(3, loop.ActuatorBoard.Output, $"phase {phase}");
        }
    }

    [TestMethod]
    public void Enable_SwitchedOnWithNoController_ShowsWhatIsMissingNow()
    {
        using var loop = new TestLoop();
        loop.ActuatorBoard.SwitchedOn = false;
        loop.StartActuator();
        loop.Run(2);
        loop.ActuatorBoard.SwitchedOn = true;
        loop.Run(2);
        Assert.AreEqual(Fault.NoPeer, loop.Actuator.Fault);
    }

    [TestMethod]
    public void Latch_ActuatorRestartsSwitchedOff_StillLatches()
    {
        using var loop = TestLoop.Running(settings: Latching);
        loop.ActuatorBoard.SwitchedOn = false;
        loop.Restart("actuator", TestLoop.Period - 1);
        loop.Run(20);
        loop.ActuatorBoard.SwitchedOn = true;
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
    }

    [TestMethod]
    public void EmergencyStop_ThatCutsTheActuatorsPower_StillLatches()
    {
        for (int phase = 0; phase < SyncPhases; phase++)
        {
            using var loop = TestLoop.Running();
            loop.Run(phase + 0.1);
            Press(loop, loop.ActuatorBoard);
            loop.Restart("actuator");
            Assert.IsTrue(loop.Outputs(50).All(output => output == -7), $"phase {phase}");
        }
    }

    [TestMethod]
    public void EmergencyStop_BeforeTheFirstRun_OutlastsABrownOutOfTheActuator()
    {
        using var loop = new TestLoop();
        loop.ActuatorBoard.SwitchedOn = false;
        loop.StartAll();
        loop.Run(30);
        Press(loop, loop.ActuatorBoard);
        loop.ActuatorBoard.SwitchedOn = true;
        loop.Restart("actuator");
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
    }

    [TestMethod]
    public void EmergencyStop_AtEachEndInTurn_ClearsWithOneResetOfEach()
    {
        using var loop = TestLoop.Running();
        Action[] steps =
        [
            () => Press(loop, loop.ActuatorBoard), () => loop.Restart("controller"), () => Press(loop, loop.ControllerBoard),
            () => loop.Restart("actuator"), () => loop.Restart("controller"),
        ];
        foreach (Action step in steps)
        {
            step();
            loop.Run(30);
        }

        Assert.AreEqual(3, loop.ActuatorBoard.Output);
    }

    private static void Press(TestLoop loop, Station board)
    {
        board.StopPressed = true;
        board.Computer.Nudge();
        loop.Run(0.01);
        board.StopPressed = false;
    }
}
