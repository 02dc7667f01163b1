using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Limits and non-finite numbers, where nanoCLR's comparisons differ from the desktop's.</summary>
[TestClass]
public class SafetyTests
{
    private const float Safe = -0.25f, Trim = 0.5f, Unlimited = float.PositiveInfinity;

    private static float[] NotFinite => new[] { float.NaN, float.PositiveInfinity, float.NegativeInfinity };

    [TestMethod]
    public void Output_IsClampedToItsLimits()
    {
        var law = new Echo(-2, 3);
        Loop loop = Started(law);
        ExpectOutput(loop, law, 1, 2.5f);
        ExpectOutput(loop, law, 1.25f, 3);
        Assert.AreEqual(0L, (long)loop.Actuator.Counters.Of(Counter.Saturated));
        ExpectOutput(loop, law, 1e30f, 3);
        ExpectOutput(loop, law, -1.5f, -2);
        Assert.IsTrue(loop.Actuator.Counters.Of(Counter.Saturated) > 0, "Not counted");
    }

    [TestMethod]
    public void Output_WithoutLimitsIsNotClamped()
    {
        var law = new Echo(-Unlimited, Unlimited);
        Loop loop = Started(law);
        ExpectOutput(loop, law, 1e38f, 2e38f);
        ExpectOutput(loop, law, -1e38f, -2e38f);
        ExpectOutput(loop, law, 0, Trim);
        Assert.AreEqual(0L, (long)loop.Actuator.Counters.Of(Counter.Saturated));
    }

    [TestMethod]
    public void Output_WithOneLimitIsClampedOnThatSide()
    {
        var law = new Echo(0, Unlimited);
        Loop loop = Started(law);
        ExpectOutput(loop, law, -4, 0);
        ExpectOutput(loop, law, 4000, 8000.5f);
    }

    [TestMethod]
    public void Output_IsSafeWhenFiniteCommandsOverflow()
    {
        var law = new Echo(-2, 3);
        Loop loop = Started(law);
        law.Value = 3e38f;
        loop.Run(5);
        ExpectSafe(loop);
    }

    [TestMethod]
    public void Sensor_NotFiniteGivesTheSafeOutputUntilItRecovers()
    {
        foreach (float value in NotFinite)
        {
            var law = new Echo(-2, 3);
            Loop loop = Started(law);
            law.Value = value;
            loop.Run(3);
            ExpectSafe(loop);
            Assert.AreEqual((int)Fault.NonFinite, (int)loop.Controller.Fault);
            law.Value = 1;
            loop.Run(10);
            ExpectOutput(loop, law, 1, 2.5f);
        }
    }

    [TestMethod]
    public void Network_AuthenticNotFiniteCommandGivesTheSafeOutput()
    {
        foreach (float value in NotFinite)
        {
            var law = new Echo(-2, 3);
            Loop loop = Started(law);
            loop.ControllerHost.Port.Tap = (_, datagram) => Replace(datagram, value);
            loop.Run(3);
            ExpectSafe(loop);
            Assert.IsTrue(loop.Actuator.Counters.Of(Counter.NonFinite) > 0, "Not counted");
            Assert.AreEqual(0L, (long)loop.Actuator.Counters.Of(Counter.WrongKey));
        }
    }

    [TestMethod]
    public void Silence_GivesTheSafeOutput()
    {
        Loop loop = Started(new Echo(-2, 3));
        loop.ControllerHost.Port.Tap = (_, _) => false;
        loop.Run(23);
        ExpectSafe(loop);
        Assert.AreEqual((int)Fault.LinkLost, (int)loop.Actuator.Fault);
    }

    [TestMethod]
    public void Horizon_EndsPastSample2To32()
    {
        var law = new Echo(-2, 3, horizon: 30);
        var loop = new Loop(law, law, ((1L << 32) - 20) * 50_000, safeOutput: Safe);
        loop.Run(25);
        Assert.IsTrue(loop.Live, "Ended early");
        loop.Run(20);
        ExpectSafe(loop);
        Assert.AreEqual(30, law.Steps);
        Assert.AreEqual((int)NodeState.Finished, (int)loop.Controller.State);
    }

    private static Loop Started(Echo law)
    {
        var loop = new Loop(law, law, safeOutput: Safe);
        ExpectSafe(loop);
        loop.Run(12);
        Assert.IsTrue(loop.Live, "The loop did not start.");
        return loop;
    }

    private static void ExpectOutput(Loop loop, Echo law, float command, float output)
    {
        law.Value = command;
        loop.Run(5);
        Assert.IsTrue(loop.Live, "Not live");
        Assert.AreEqual(Bits.Of(output), Bits.Of(loop.Output));
    }

    private static void ExpectSafe(Loop loop)
    {
        Assert.IsFalse(loop.Live, "Still live");
        Assert.AreEqual(Bits.Of(Safe), Bits.Of(loop.Output));
    }

    /// <summary>Changes a command and signs it again, as a faulty controller that has the key would.</summary>
    private static bool Replace(byte[] datagram, float value)
    {
        if (datagram[Frame.KindAt] == (byte)PacketKind.TimedCommand)
        {
            byte[] signed = new byte[datagram.Length - Frame.TagBytes];
            Array.Copy(BitConverter.GetBytes(value), 0, datagram, TimedCommandLayout.Values, 4);
            Array.Copy(datagram, 0, signed, 0, signed.Length);
            Array.Copy(new PlainSigner(Loop.Key).Sign(signed), 0, datagram, signed.Length, Frame.TagBytes);
        }

        return true;
    }

    /// <summary>Measures <see cref="Value"/> and sends it on both paths, so the output is the trim plus twice that.</summary>
    private sealed class Echo : IControlLaw, ISensor
    {
        public float Value;
        public int Steps;

        public Echo(float least, float most, int horizon = 0) =>
            Header = new TableHeader(
                0x80000001, 50_000, horizon, new[] { 1, 2 }, new float[1], new[] { Trim }, new[] { least }, new[] { most });

        public TableHeader Header { get; }

        public bool Read(long nowMicros, float[] measurement)
        {
            measurement[0] = Value;
            return true;
        }

        public int Evaluate(int step, float[] state, float[] commands)
        {
            commands[0] = commands[1] = state[0];
            Steps++;
            return 3;
        }
    }
}
