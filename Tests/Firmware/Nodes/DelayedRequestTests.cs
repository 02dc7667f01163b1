using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>
/// A request that is held back puts the controller's idea of the time ahead, so that later ones claim a time yet to come. The
/// timeout is 15 samples, and the longest delay 5.
/// </summary>
[TestClass]
public sealed class DelayedRequestTests
{
    [TestMethod]
    [DataRow(3)]
    [DataRow(12)]
    [DataRow(70)]
    public void Request_FromAhead_ReplayedInTurnWithAnEarlierBoots_DoesNotProlongTheRun(int samplesAhead)
    {
        using var loop = new TestLoop();
        var recorder = new Recorder(loop);
        loop.StartActuator();
        loop.Run(10);
        byte[] Drive(long controller, long sentAt, int ahead) => Datagram.Drive(
            loop, loop.Actuator.Run, controller, sentAt, loop.ActuatorBoard.Computer.NowMicros() + (ahead * TestLoop.Period));
        byte[] earlierBoot = Drive(controller: 3, sentAt: 1, ahead: -100);
        recorder.Play(loop.ActuatorBoard, Drive(5, 1, 0));
        recorder.Play(loop.ActuatorBoard, Drive(5, 2, 0));
        byte[] fromAhead = Drive(5, 3, samplesAhead);
        int live = 0;
        for (int sample = 0; sample < 100; sample++)
        {
            recorder.Play(loop.ActuatorBoard, fromAhead, earlierBoot);
            loop.Run(0.96);
            live += loop.ActuatorBoard.Live ? 1 : 0;
        }

        Assert.IsInRange(14, 15, live);
    }

    [TestMethod]
    public void Requests_OfAMisledController_HeldBackUntilItHasStopped_ProlongTheRunByOneDelayAtMost()
    {
        using var loop = new TestLoop();
        List<byte[]> held = [];
        loop.Link = (_, forward, datagram, deliver) =>
        {
            if (forward)
            {
                held.Add(datagram);
            }
            else if (loop.Controller.ActuatorBoot == 0)
            {
                deliver(1000, datagram);
            }
        };
        var recorder = new Recorder(loop);
        loop.StartAll();
        loop.Run(140);
        recorder.Play(loop.ActuatorBoard, held[0]);
        held.Clear();
        loop.Run(3);
        Assert.AreEqual(70, loop.Controller.Sample - loop.Actuator.Sample, delta: 1.0);

        // One request names the run. Each of the others is kept until the time that it claims.
        recorder.Play(loop.ActuatorBoard, held.Last(datagram => datagram.Path() == 0));
        Assert.AreEqual(NodeState.Running, loop.Actuator.State);
        loop.Link = (_, forward, datagram, deliver) =>
        {
            if (forward)
            {
                deliver(Math.Max(1, datagram.Long(24) + datagram.Long(40) - loop.ActuatorBoard.Computer.NowMicros()), datagram);
            }
        };
        loop.Run(100);
        Assert.IsTrue(loop.ActuatorBoard.Live);
        loop.ControllerBoard.Computer.Stop();
        Assert.IsLessThanOrEqualTo(15 + 5 + 1, loop.RunUntil(() => !loop.ActuatorBoard.Live));
    }
}
