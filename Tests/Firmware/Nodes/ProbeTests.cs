using Gainc.Firmware.Probing;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class ProbeTests
{
    [TestMethod]
    public void Probe_ReportsEachPathsDelayWithTheOutputSafe()
    {
        using var loop = new TestLoop(TestLoop.Header([1, 5], trim: 3));
        var recorder = new Recorder(loop);
        loop.StartActuator();
        loop.StartRelay();
        loop.Start(loop.ControllerBoard, host => new Prober(host, loop.Settings, loop.Table));
        Assert.IsTrue(loop.Outputs(60).All(output => output == -7));
        Assert.AreEqual(NodeState.Probing, loop.Actuator.State);
        byte[] report = recorder.FromActuator.Last(datagram => datagram.Kind() == Datagram.ProbeReport);
        byte[][] entries = [.. report.Body()[40..].Chunk(21)];
        Assert.AreEqual(16, entries.Count(entry => entry[20] == 1));
        foreach (byte[] entry in entries)
        {
            Assert.AreEqual(entry[20] == 0 ? 25_000 : 225_000, BitConverter.ToInt32(entry, 16), delta: 100);
            Assert.IsInRange(25_000, 27_000, BitConverter.ToInt32(entry, 12));
        }
    }

    [TestMethod]
    public void Probe_WhileALoopRuns_LeavesItAlone()
    {
        using var loop = TestLoop.Running();
        Station second = loop.AddControllerBoard();
        loop.Start(second, host => new Prober(host, loop.Settings, loop.Table));
        Assert.IsTrue(loop.Outputs(60).All(output => output == 3));
        Assert.AreEqual((Fault.RivalController, 0u), (second.Node!.Fault, second.Node.Counters.Of(0, PathCounter.Sent)));
    }

    [TestMethod]
    public void Controller_AfterAProbe_GetsARunOnceTheProbesHaveStopped()
    {
        using var loop = new TestLoop();
        loop.StartAll();
        loop.Start(loop.ControllerBoard, host => new Prober(host, loop.Settings, loop.Table));
        loop.Run(40);
        loop.StartController();
        Assert.IsInRange(200, 220, loop.RunUntil(() => loop.ActuatorBoard.Live, mostSamples: 300));
    }
}
