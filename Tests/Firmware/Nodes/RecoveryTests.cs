using Gainc.Design.Support;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class RecoveryTests
{
    private static readonly NodeSettings Latching = new() { SafeOutput = [-7], Latch = true };

    public TestContext TestContext { get; set; } = null!;

    /// <summary>The paper's paths. With the short one dead, the time is the worst that any pattern of its losses can give.</summary>
    [TestMethod]
    [DataRow("controller", 0.25)]
    [DataRow("actuator", 0.25)]
    [DataRow("both", 0.25)]
    [DataRow("controller", 1.0)]
    [DataRow("actuator", 1.0)]
    [DataRow("both", 1.0)]
    public void Restart_AtAnyMoment_TheControllerCommandsAgainWithinTwentySamples(string node, double shortLoss)
    {
        List<double> times = [];
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new SeededRandom(seed);
            using var loop = new TestLoop(seed: seed);
            Link nominal = loop.Link;
            loop.Link = (path, forward, datagram, deliver) =>
                nominal(path, forward, datagram, path == 0 && random.Chance(shortLoss) ? (_, _) => { }
            : deliver);
            var recorder = new Recorder(loop);
            loop.StartAll();
            loop.Run(40 + (8 * random.NextDouble()));
            long run = recorder.Run;
            Restart(loop, node, random.Next(2_000_000));
            times.Add(loop.RunUntil(() => recorder.Run != run));
            loop.Run(6);
            Assert.IsTrue(loop.Outputs(10).All(output => output is 2 or 3), $"seed {seed}");
        }

        TestContext.WriteLine($"{node}, short loss {shortLoss}: mean {times.Average():0.0} samples, worst {times.Max():0.0}");
        Assert.IsLessThanOrEqualTo(20, times.Max());
    }

    [TestMethod]
    [DataRow("acr")]
    [DataRow("arc")]
    [DataRow("car")]
    [DataRow("cra")]
    [DataRow("rac")]
    [DataRow("rca")]
    public void Boot_InAnyOrder_ClosesTheLoop(string order)
    {
        using var loop = new TestLoop();
        foreach (char node in order)
        {
            loop.Run(33.3);
            (node == 'a' ? loop.StartActuator : node == 'r' ? loop.StartRelay : (Action)(() => loop.StartController()))();
        }

        Assert.IsLessThanOrEqualTo(20, loop.RunUntil(() => loop.ActuatorBoard.Output == 3));
    }

    [TestMethod]
    public void RestartedController_ItsPredecessorsPacketsInFlight_AreNotAppliedOnTop()
    {
        // The long path's commands come early, and are held for longer than the whole handover takes.
        using var loop = TestLoop.Running(TestLoop.Header([1, 40]), new NodeSettings { SafeOutput = [-7], TimeoutSamples = 12 });
        loop.Run(40);
        Assert.AreEqual(3, loop.ActuatorBoard.Output);
        loop.Link = (_, _, datagram, deliver) => deliver(100, datagram);
        loop.Run(20);
        loop.StartController();
        loop.Law = (_, _, commands) =>
        {
            commands[0] = 10;
            return 1;
        };
        Assert.IsLessThan(20, loop.RunUntil(() => loop.ActuatorBoard.Output >= 10));
        Assert.IsTrue(loop.Outputs(60).All(output => output == 10));
    }

    [TestMethod]
    public void StoppedController_TheOutputIsSafeWithinTheTimeout()
    {
        using var loop = TestLoop.Running(TestLoop.Header([1, 5], trim: 1));
        loop.ControllerBoard.Computer.Stop();
        Assert.IsInRange(7, 16, loop.RunUntil(() => loop.ActuatorBoard.Output == -7));
        Assert.AreEqual((Fault.LinkLost, 1u), (loop.Actuator.Fault, loop.ActuatorBoard.Count(Counter.LinkLost)));
    }

    [TestMethod]
    public void StoppedRelay_TheOtherPathKeepsTheRun()
    {
        using var loop = TestLoop.Running();
        loop.RelayBoard.Computer.Stop();
        loop.Run(2);
        Assert.IsTrue(loop.Outputs(100).All(output => output == 1));
    }

    [TestMethod]
    [DataRow("controller")]
    [DataRow("actuator")]
    public void Latch_AfterARestart_StaysSafeUntilBothAreReset(string node)
    {
        using var loop = TestLoop.Running(settings: Latching);
        Restart(loop, node, 0);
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

        Restart(loop, resetFirst, 0);
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        Restart(loop, resetFirst == "actuator" ? "controller" : "actuator", 0);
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

    private static void Restart(TestLoop loop, string node, long clockMicros)
    {
        Station[] boards = node switch
        {
            "actuator" => [loop.ActuatorBoard],
            "controller" => [loop.ControllerBoard],
            _ => [loop.ActuatorBoard, loop.ControllerBoard],
        };
        Array.ForEach(boards, board => board.Computer.Stop());
        loop.Run(1);
        foreach (Station board in boards)
        {
            board.Computer.SetClock(clockMicros);
            (board == loop.ActuatorBoard ? loop.StartActuator : (Action)(() => loop.StartController()))();
        }
    }
}
