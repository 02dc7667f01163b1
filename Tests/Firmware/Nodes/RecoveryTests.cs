using Gainc.Design.Support;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class RecoveryTests
{
    public TestContext TestContext { get; set; } = null!;

    /// <summary>
    /// The paper's paths. With the short one dead, the time is the worst that any pattern of its losses can give.
    /// </summary>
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
            loop.Restart(node, random.Next(2_000_000));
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
    public void QuickPathsTurnIsLost_EveryPathIsTriedBeforeTheSlowOneCouldAnswer()
    {
        // From the same moment the slow path is dead and the quick one loses everything for six samples.
        for (int phase = 0; phase < 8; phase++)
        {
            using var loop = TestLoop.Running();
            loop.Run(phase);
            (Link nominal, long start) = (loop.Link, loop.World.Now);
            loop.Link = (path, forward, datagram, deliver) =>
                nominal(path, forward, datagram,
                    path == 0 && loop.World.Now > start + (6 * TestLoop.Period) ? deliver : (_, _) => { });
            loop.Run(60);
            Assert.AreEqual(0u, loop.ActuatorBoard.Count(Counter.LinkLost), $"phase {phase}");
        }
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
    [DataRow(5)]
    [DataRow(40)]
    public void ControllerStoppedAsItsRunBegins_TheOutputIsSafeWithinTheTimeout(int longestDelay)
    {
        using var loop = new TestLoop(TestLoop.Header([1, longestDelay], trim: 1));
        loop.StartAll();
        loop.RunUntil(() => loop.ActuatorBoard.Live);
        loop.ControllerBoard.Computer.Stop();
        Assert.IsLessThanOrEqualTo(longestDelay + 11, loop.RunUntil(() => !loop.ActuatorBoard.Live));
    }

    [TestMethod]
    public void RestartedPlant_AfterOneNonFiniteState_IsStartedAgain()
    {
        using var loop = new TestLoop();
        (float value, bool heldUntilRunning) = (0, false);
        loop.FeedStates(output => heldUntilRunning && output[44] != (int)NodeState.Running ? null : value);
        loop.StartAll();
        loop.Run(30);
        value = float.NaN;
        loop.Run(2);
        value = 0;
        loop.Run(40);
        heldUntilRunning = true;
        loop.Restart("actuator");
        loop.Run(30);
        Assert.AreEqual(3, loop.ActuatorBoard.Output);
    }
}
