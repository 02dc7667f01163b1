using Gainc.Firmware.Status;

namespace Gainc.OnInterpreter.Tests;

/// <summary>The held bias, failover and what ends a run, with <see cref="FailingOverLaw"/> and a reference of 10.</summary>
[TestClass]
public class RunTests
{
    private const float Safe = -7;

    [TestMethod]
    public void Bias_IsHeldWhileNothingArrives()
    {
        Loop loop = Started(new SettableSensor());
        loop.ControllerHost.Port.Tap = (_, _) => false;
        loop.Run(6);
        Expect(loop, 10);
        loop.Run(20);
        Expect(loop, Safe);
    }

    [TestMethod]
    public void Path_CutEitherWayIsDroppedAndTakenBack()
    {
        // The clock passes 2^32 samples on the way, where the interpreter's integers are most likely to differ.
        Loop loop = Started(new SettableSensor(), actuatorClock: ((1L << 32) - 50) * 50_000);
        for (int turn = 0; turn < 4; turn++)
        {
            int path = turn % 2;
            Port port = turn < 2 ? loop.ControllerHost.Port : loop.ActuatorHost.Port;
            port.Tap = (peer, _) => peer != path;
            loop.Run(30);
            Assert.AreEqual(2 >> path, loop.Controller.Alive);
            Expect(loop, 12 - path);
            port.Tap = null;
            loop.Run(10);
            Expect(loop, 13);
        }

        Assert.AreEqual(1L, (long)loop.Actuator.Counters.Of(Counter.Runs));
    }

    [TestMethod]
    public void Paths_AllSilentEndTheRunAtTheTimeout()
    {
        Loop loop = Started(new SettableSensor());
        loop.ActuatorHost.Port.Tap = (_, _) => false;
        loop.Run(20);
        Assert.IsTrue(loop.Live, "Safe too soon");
        loop.Run(10);
        ExpectFault(loop, Fault.TooFewPaths);
    }

    [TestMethod]
    public void Measurement_MissingIsPredictedUntilTheTimeout()
    {
        var sensor = new SettableSensor { Value = 1 };
        Loop loop = Started(sensor);
        sensor.Fresh = false;
        loop.Run(3);
        Assert.AreEqual(Bits.Of(0.125f), Bits.Of(loop.Controller.Regulator.Estimate[0]));
        loop.Run(12);
        Expect(loop, 13);
        loop.Run(10);
        ExpectFault(loop, Fault.NoState);
    }

    [TestMethod]
    public void State_PastItsLimitEndsTheRunForGood()
    {
        var sensor = new SettableSensor();
        Loop loop = Started(sensor);
        sensor.Value = -3.9f;
        loop.Run(5);
        Expect(loop, 13);
        sensor.Value = -4.1f;
        loop.Run(3);
        sensor.Value = 0;
        loop.Run(20);
        ExpectFault(loop, Fault.StateLimit);
    }

    [TestMethod]
    public void Saturation_ThatLastsIsAFault()
    {
        Loop loop = Started(new SettableSensor());
        loop.Controller.Regulator.SetReference(new[] { 90f }, 0);
        loop.Run(19);
        Expect(loop, 50);
        loop.Run(6);
        ExpectFault(loop, Fault.LastingSaturation);
    }

    private static Loop Started(SettableSensor sensor, long actuatorClock = 1_000_000)
    {
        var loop = new Loop(FailingOverLaw.Create(), sensor, actuatorClock, safeOutput: Safe, maxSaturationMicros: 1_000_000);
        loop.Controller.Regulator.SetReference(new[] { 10f }, 0);
        loop.Run(15);
        Expect(loop, 13);
        return loop;
    }

    private static void Expect(Loop loop, float output) => Assert.AreEqual(Bits.Of(output), Bits.Of(loop.Output));

    private static void ExpectFault(Loop loop, Fault fault)
    {
        Expect(loop, Safe);
        Assert.AreEqual((int)fault, (int)loop.Actuator.Fault);
    }
}
