using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>The bias is the reference, the trim is 0.5, and the paths of delay 1 and 5 send commands of 1 and 2.</summary>
[TestClass]
public sealed class BiasTests
{
    [TestMethod]
    public void Bias_IsHeldThroughLossesAndClampedWithTheSum()
    {
        using TestLoop loop = Running(reference: 10);
        Assert.AreEqual(13.5f, loop.ActuatorBoard.Output);
        Action mend = loop.Cut(0b11, "forward");
        CollectionAssert.AreEqual(new[] { 13.5f, 12.5f, 12.5f, 12.5f, 12.5f, 10.5f, 10.5f }, loop.Outputs(7));
        mend();
        loop.Controller.Regulator.SetReference([98], 0);
        loop.Run(10);
        Assert.AreEqual(100, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    public void Bias_OfTheSlowPath_DoesNotUndoALaterOne()
    {
        using TestLoop loop = Running(reference: 10);
        loop.Controller.Regulator.SetReference([20], 0);
        loop.Run(1);
        loop.Cut(0b01, "forward");
        CollectionAssert.AreEqual(new[] { 23.5f, 22.5f, 22.5f, 22.5f, 22.5f, 22.5f }, loop.Outputs(6));
    }

    [TestMethod]
    public void Bias_ChangedWhileTheLawSendsNothing_GoesOnAPacketOfItsOwn()
    {
        using TestLoop loop = Running(reference: 10);
        loop.Law = (_, _, commands) =>
        {
            Array.Clear(commands);
            return 0;
        };
        loop.Run(20);
        var recorder = new Recorder(loop);
        loop.Controller.Regulator.SetReference([20], 0);
        loop.Run(2);
        Assert.IsTrue(loop.Outputs(100).All(output => output == 20.5f));
        Assert.HasCount(1, recorder.Commands);
    }

    [TestMethod]
    public void Bias_EndsWithItsRun()
    {
        using TestLoop loop = Running(reference: 10);
        loop.ControllerBoard.Computer.Stop();
        loop.Run(30);
        Assert.AreEqual(-7, loop.ActuatorBoard.Output);
        loop.Law = (_, _, _) => 0;
        loop.StartController();
        loop.RunUntil(() => loop.ActuatorBoard.Live);
        Assert.AreEqual(0.5f, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    public void Bias_NotFinite_GivesTheSafeValueUntilASoundOne()
    {
        using TestLoop loop = Running(reference: 10);
        var recorder = new Recorder(loop);
        loop.Run(1);
        byte[] last = recorder.Commands.Last(command => command.Path() == 0);
        recorder.Play(loop.ActuatorBoard, last.With(last.Due() + 1, 1, float.NaN));
        CollectionAssert.AreEqual(new[] { 13.5f, -7, 13.5f }, loop.Outputs(3));
    }

    [TestMethod]
    public void Relay_OfTheFirstRelease_IsNamedAsAFault()
    {
        using var loop = new TestLoop(Header());
        loop.PassOnlyFirstKinds();
        loop.StartAll();
        loop.Run(200);
        Assert.AreEqual((NodeState.Running, Fault.OldRelay), (loop.Controller.State, loop.Controller.Fault));
    }

    [TestMethod]
    public void Observation_IsLaidOutAsDocumented()
    {
        using var loop = new TestLoop(Header()) { Settings = new NodeSettings { HasPlant = true } };
        var recorder = new Recorder(loop);
        loop.ControllerBoard.Reading = 3;
        loop.StartAll();
        loop.Controller.Regulator.SetReference([10], 0);
        loop.Run(30);
        byte[] seen = recorder.FromController.Last(datagram => datagram.Kind() == Datagram.Observation);
        Assert.AreEqual((recorder.Run, loop.Controller.Sample, 60), (seen.Run(), seen.Long(16), seen.Length));
        CollectionAssert.AreEqual(new byte[] { 0b11, 0b11, 1 }, seen[24..27]);
        Assert.AreEqual((3f, 3f, 10f, 10f), (seen.Float(28), seen.Float(32), seen.Float(36), seen.Float(40)));
    }

    private static TableHeader Header() => new(0xC0FFEE42, TestLoop.Period, 0, [1, 5], [0], [0.5f], [-100], [100])
    {
        ReferenceDefault = [0],
        ReferenceMin = [-100],
        ReferenceMax = [100],
    };

    private static TestLoop Running(float reference)
    {
        var loop = TestLoop.Running(Header());
        loop.Controller.Regulator.SetReference([reference], 0);
        loop.Run(10.25);
        return loop;
    }
}
