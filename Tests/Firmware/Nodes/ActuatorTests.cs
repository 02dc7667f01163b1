using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class ActuatorTests
{
    [TestMethod]
    public void Start_NoController_OutputsTheSafeValueAtOnceAndEverySample()
    {
        using var loop = new TestLoop(TestLoop.Header([1], trim: 3, min: 0, max: 5));
        loop.StartActuator();
        Assert.AreEqual(-7, loop.ActuatorBoard.Output);
        CollectionAssert.AreEqual(new float[] { -7, -7, -7 }, loop.Outputs(3));
        Assert.AreEqual(Fault.NoPeer, loop.Actuator.Fault);
    }

    [TestMethod]
    [DataRow(0f, -100f, 100f, 3f, false)]
    [DataRow(0.5f, -100f, 100f, 3.5f, false)]
    [DataRow(10f, -100f, 12f, 12f, true)]
    [DataRow(-10f, -2f, 100f, -2f, true)]
    public void Output_IsTheTrimPlusTheSumClamped(float trim, float min, float max, float expected, bool saturated)
    {
        using var loop = TestLoop.Running(TestLoop.Header([1, 5], trim: trim, min: min, max: max));
        Assert.AreEqual(expected, loop.ActuatorBoard.Output);
        Assert.AreEqual(saturated, loop.ActuatorBoard.Count(Counter.Saturated) > 0);
    }

    [TestMethod]
    public void Output_NothingSentForLong_StaysLiveAtTheTrim()
    {
        using var loop = TestLoop.Running(TestLoop.Header([1, 5], trim: 2));
        loop.Law = (_, _, _) => 0;
        loop.Run(6);
        Assert.IsTrue(loop.Outputs(200).All(output => output == 2));
    }

    [TestMethod]
    public void Command_Early_IsHeldUntilItsDelayHasPassed()
    {
        using var loop = TestLoop.Running();
        loop.Law = (_, _, _) => 0;
        loop.Link = (_, _, datagram, deliver) => deliver(100, datagram);
        loop.Run(20.5);
        int calls = 0;
        loop.Law = (_, _, commands) =>
        {
            (commands[0], commands[1]) = (10, 20);
            return calls++ == 0 ? 3 : 0;
        };
        CollectionAssert.AreEqual(new float[] { 0, 10, 0, 0, 0, 20, 0 }, loop.Outputs(7));
    }

    [TestMethod]
    public void Command_Late_IsCountedAndNeverApplied()
    {
        using var loop = TestLoop.Running();
        loop.Link = (path, _, datagram, deliver) =>
            deliver(loop.NominalDelay(path) + (path == 0 && datagram.IsCommand() ? TestLoop.Period : 0), datagram);
        loop.Run(2);
        uint before = loop.Actuator.Counters.Of(0, PathCounter.Late);
        Assert.IsTrue(loop.Outputs(10).All(output => output == 2));
        Assert.AreEqual(before + 10, loop.Actuator.Counters.Of(0, PathCounter.Late));
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(3 * TestLoop.Period)]
    public void Command_Duplicated_IsAppliedOnce(int copyAfterMicros)
    {
        using var loop = TestLoop.Running();
        loop.Link = (path, _, datagram, deliver) =>
        {
            deliver(loop.NominalDelay(path), datagram);
            deliver(loop.NominalDelay(path) + copyAfterMicros, datagram);
        };
        loop.Run(10);
        uint before = loop.Actuator.Counters.Of(1, PathCounter.Duplicate);
        Assert.IsTrue(loop.Outputs(10).All(output => output == 3));
        Assert.AreEqual(before + 10, loop.Actuator.Counters.Of(1, PathCounter.Duplicate));
        Assert.AreEqual(0u, loop.Actuator.Counters.Of(1, PathCounter.Late));
    }

    [TestMethod]
    public void Overrun_SkipsToThePresentSampleAndDropsWhatItPassed()
    {
        using var loop = TestLoop.Running();
        loop.Run(0.2);
        long sample = loop.Actuator.Sample;
        loop.ActuatorBoard.Computer.Stall(3 * TestLoop.Period);
        Assert.HasCount(1, loop.Outputs(3));
        Assert.AreEqual(sample + 3, loop.Actuator.Sample);
        Assert.AreEqual(2u, loop.ActuatorBoard.Count(Counter.Overruns));
        Assert.AreEqual(2u, loop.Actuator.Counters.Of(1, PathCounter.Late));
    }

    [TestMethod]
    public void Horizon_Ends_AfterExactlyItsSamplesAndStaysSafe()
    {
        using var loop = new TestLoop(TestLoop.Header([1, 5], horizon: 10));
        List<int> steps = [];
        loop.Law = (step, _, commands) =>
        {
            steps.Add(step);
            commands[0] = 100 + step;
            return 1;
        };
        loop.StartAll();
        List<float> live = [.. loop.Outputs(100).Where(output => output != -7)];

        // Step 0 acts at sample 1, and step 9 would act after the end.
        CollectionAssert.AreEqual(Enumerable.Range(100, 9).Select(value => (float)value).ToList(), live);
        CollectionAssert.AreEqual(Enumerable.Range(0, 10).ToList(), steps);
        Assert.AreEqual((NodeState.Finished, Fault.HorizonEnded), (loop.Actuator.State, loop.Actuator.Fault));
        Assert.AreEqual(NodeState.Finished, loop.Controller.State);
    }

    [TestMethod]
    public void Output_ToAPlant_CarriesItsIdOnlyAfterAFreshHello()
    {
        using var loop = TestLoop.Running(settings: new NodeSettings { HasPlant = true });
        var recorder = new Recorder(loop);
        byte[] LastOutput() => recorder.FromActuator.Last(datagram => datagram.Kind() == Datagram.Output);
        byte[] Hello(long plant, long boot) =>
            Datagram.Make(Datagram.Hello, 0, loop.Table.Id, 0, [LastOutput().Long(16), boot, plant]);
        loop.Run(1);
        byte[] first = Hello(plant: 41, loop.Actuator.BootId);
        recorder.Play(loop.ActuatorBoard, first);
        loop.Run(1);
        Assert.AreEqual(41, LastOutput().Long(32));

        recorder.Play(loop.ActuatorBoard, Hello(plant: 42, loop.Actuator.BootId), first);
        loop.Run(1);
        recorder.Play(loop.ActuatorBoard, Hello(plant: 43, boot: 5));
        loop.Run(1);
        Assert.AreEqual(42, LastOutput().Long(32));
        Assert.AreEqual(2u, loop.ActuatorBoard.Count(Counter.Replay));
    }
}
