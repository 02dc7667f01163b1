using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>What the controller does when measurements stop. The timeout is 15 samples.</summary>
[TestClass]
public sealed class MeasurementTests
{
    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Sample_WithNoMeasurement_ActsOnThePredictionInTime(bool fedByPackets)
    {
        using var loop = new TestLoop(new TableHeader(1, TestLoop.Period, 0, [1], [0], [0], [-99], [99]) { HasEstimator = true });
        loop.Law = (_, state, commands) =>
        {
            commands[0] = state[0];
            return 1;
        };
        loop.ControllerBoard.Reading = 8;
        if (fedByPackets)
        {
            loop.FeedStates(_ => loop.ControllerBoard.Reading);
        }

        loop.StartAll();
        loop.Run(30.75);
        loop.ControllerBoard.Reading = null;
        CollectionAssert.AreEqual(
            new float[] { 4, 2, 1, 0.5f }, loop.Outputs(6).SkipWhile(output => output == 8).Take(4).ToList());
        Assert.AreEqual((NodeState.Running, Fault.NoState), (loop.Controller.State, loop.Controller.Fault));
        loop.ControllerBoard.Reading = 8;
        loop.Run(3);
        Assert.AreEqual((8f, Fault.None), (loop.ActuatorBoard.Output, loop.Controller.Fault));
    }

    [TestMethod]
    public void Prediction_IsNotSentWhileTheClockIsUncertain()
    {
        // The bound starts at half the round trip, and grows by 25 µs in each sample without an answer.
        using var loop = TestLoop.Running(
            new TableHeader(1, TestLoop.Period, 0, [1], [0], [0], [-99], [99]) { HasEstimator = true },
            new NodeSettings { MaxClockErrorMicros = 27_000, TimeoutSamples = 200 });
        loop.Cut(1, "back");
        Assert.IsLessThan(100, loop.RunUntil(() => loop.Controller.Fault == Fault.ClockUncertain));
        loop.ControllerBoard.Reading = null;
        var recorder = new Recorder(loop);
        loop.Run(10);
        Assert.IsEmpty(recorder.Commands);
    }

    [TestMethod]
    [DataRow(false, false)]
    [DataRow(false, true)]
    [DataRow(true, false)]
    [DataRow(true, true)]
    public void NoMeasurement_ForTheTimeout_EndsTheRun(bool fedByPackets, bool latch)
    {
        using var loop = new TestLoop();
        if (fedByPackets)
        {
            loop.FeedStates(_ => loop.ControllerBoard.Reading);
        }

        loop.Settings = new NodeSettings { SafeOutput = [-7], HasPlant = fedByPackets, Latch = latch };
        loop.StartAll();
        loop.Run(30);
        loop.ControllerBoard.Reading = null;
        Assert.IsInRange(14, 18, loop.RunUntil(() => !loop.ActuatorBoard.Live));
        Assert.IsTrue(loop.Outputs(200).All(output => output == -7));
        Assert.AreEqual((Fault.NoState, Fault.NoState), (loop.Controller.Fault, loop.Actuator.Fault));

        loop.ControllerBoard.Reading = 0;
        loop.Run(15);
        Assert.AreEqual(latch ? -7 : 3, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    public void Plant_GoneDuringABlackout_TheNextRunEndsToo()
    {
        using var loop = new TestLoop();
        loop.FeedStates(_ => loop.ControllerBoard.Reading);
        loop.StartAll();
        loop.Run(30);
        Action mend = loop.Cut(0b11, "both");
        loop.Run(18);
        loop.ControllerBoard.Reading = null;
        mend();
        loop.Run(30);
        Assert.IsTrue(loop.Outputs(100).All(output => output == -7));
    }

    [TestMethod]
    [DataRow(8)]
    [DataRow(50)]
    public void AnotherPlant_ThatHoldsStillUntilTheOutputIsLive_IsStarted(int samplesLater)
    {
        using var loop = new TestLoop();
        bool present = true;
        loop.FeedStates(output => present && output[44] == (int)NodeState.Running ? 0 : null);
        loop.StartAll();
        loop.Run(30);
        present = false;
        loop.Run(samplesLater);
        Assert.AreEqual(samplesLater < 15, loop.ActuatorBoard.Live);

        // It takes its time to get ready.
        loop.ActuatorBoard.Computer.Deliver(
            Datagram.Make(Datagram.Hello, 0, loop.Table.Id, 0, [loop.Actuator.Sample, loop.Actuator.BootId, 77]));
        loop.Run(100);
        present = true;
        loop.Run(10);
        Assert.AreEqual(3, loop.ActuatorBoard.Output);
    }
}
