using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>Timed commands and receipts, and living with peers that know neither.</summary>
[TestClass]
public sealed class AirtimeTests
{
    [TestMethod]
    public void Commands_OnEveryPath_NeedNoRequestsAndOneReceiptInFourSamples()
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        Assert.IsTrue(loop.Outputs(400).All(output => output == 3));
        Assert.IsTrue(recorder.FromController.All(datagram => datagram.Kind() == Datagram.TimedCommand));
        Assert.IsTrue(recorder.FromActuator.All(datagram => datagram.Kind() == Datagram.Receipt));
        Assert.HasCount(100, recorder.FromActuator);
    }

    [TestMethod]
    [DataRow(0b00)]
    [DataRow(0b01)]
    [DataRow(0b10)]
    public void Law_ThatLeavesPathsIdle_KeepsTheRunOnLessThanHalfAPacketASample(int used)
    {
        using var loop = TestLoop.Running();
        loop.Law = (_, _, _) => used;
        var recorder = new Recorder(loop);
        loop.Run(2000);
        Assert.AreEqual((NodeState.Running, 1u), (loop.Actuator.State, loop.ActuatorBoard.Count(Counter.Runs)));
        Assert.IsLessThan(1000, recorder.FromController.Count + recorder.FromActuator.Count - recorder.Commands.Count);
    }

    [TestMethod]
    public void Relay_OfTheFirstRelease_GetsAFewOffersAndThenOnlyWhatItKnows()
    {
        using var loop = new TestLoop();
        loop.PassOnlyFirstKinds();
        var recorder = new Recorder(loop);
        loop.StartAll();
        loop.Run(200);
        recorder.FromActuator.Clear();
        Assert.IsTrue(loop.Outputs(400).All(output => output == 3));
        Assert.IsTrue(recorder.Commands.All(command => command.Kind() == Datagram.Command));
        Assert.IsTrue(recorder.FromActuator.All(answer => answer.Path() == 0 || answer.Kind() == Datagram.SyncReply));
        Assert.AreEqual(Fault.None, loop.Controller.Fault);
    }

    [TestMethod]
    public void OnlyPath_GivenAPeerOfTheFirstReleaseDuringARun_GoesBackToWhatThatKnows()
    {
        using var loop = TestLoop.Running(TestLoop.Header([1]));
        loop.PassOnlyFirstKinds();
        loop.Run(120);
        Assert.IsTrue(loop.Outputs(100).All(output => output == 1));
    }

    [TestMethod]
    public void Replies_ToStops_AreNotTakenForRefusedOffers()
    {
        using var loop = new TestLoop(TestLoop.Header([1, 20])) { Settings = new() { RememberStop = true } };
        loop.ControllerBoard.StopPressed = true;
        loop.StartActuator();
        loop.StartRelay();
        Action mend = loop.Cut(0b01, "both");
        loop.StartController();
        loop.Run(150);
        mend();
        loop.ControllerBoard.StopPressed = false;
        loop.Actuator.ReleaseStop();
        loop.Run(150);
        var recorder = new Recorder(loop);
        loop.Run(10);
        CollectionAssert.AreEqual(
            new[] { Datagram.TimedCommand }, recorder.Commands.Select(command => command.Kind()).Distinct().ToArray());
    }

    [TestMethod]
    public void Controller_ThatAnnouncesNothing_GetsOnlyReplies()
    {
        using var loop = new TestLoop();
        var recorder = new Recorder(loop);
        loop.StartActuator();
        for (int sample = 1; sample <= 20; sample++)
        {
            long now = loop.ActuatorBoard.Computer.NowMicros();
            recorder.Play(
                loop.ActuatorBoard, Datagram.Drive(loop, loop.Actuator.Run, controller: 5, sentAt: sample, claimedTime: now));
            loop.Run(1);
        }

        Assert.IsTrue(loop.ActuatorBoard.Live);
        Assert.AreEqual(20, recorder.FromActuator.Count(datagram => datagram.Kind() == Datagram.SyncReply));
        Assert.HasCount(20, recorder.FromActuator);
    }
}
