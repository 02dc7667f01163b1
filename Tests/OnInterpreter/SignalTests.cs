using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;

namespace Gainc.OnInterpreter.Tests;

[TestClass]
public class SignalTests
{
    private const long Period = 50_000;

    [TestMethod]
    public void Sensor_ScalesAndDifferentiates()
    {
        var bench = new SensorBench();
        bench.Board.Channel(3).Counts = 1500;
        Assert.IsFalse(bench.Read(0, 2000), "One reading gives no rate.");
        Assert.IsTrue(bench.Read(Period, 2010), "Two do.");
        ExpectNear(5, bench.State[0]);
        ExpectNear(100, bench.State[1]);
        ExpectNear(-3, bench.State[2]);

        // A skipped sample is a longer step, not a faster plant.
        bench.Read(3 * Period, 2030);
        ExpectNear(100, bench.State[1]);
        ExpectNear(100, bench.State[3]);
    }

    [TestMethod]
    public void Sensor_FilterIsFirstOrder()
    {
        var bench = new SensorBench();
        bench.Read(0, 2000);
        bench.Read(Period, 2000);

        // A ramp of 100 a second, through tau / (tau + dt) = 3/4: 100 (1 - (3/4)^k).
        float[] expected = { 25, 43.75f, 57.8125f };
        for (int k = 1; k <= expected.Length; k++)
        {
            bench.Read((1 + k) * Period, 2000 + (10 * k));
            ExpectNear(expected[k - 1], bench.State[3]);
        }
    }

    [TestMethod]
    public void Sensor_ReadTwiceAtOnceKeepsItsRate()
    {
        var bench = new SensorBench();
        bench.Read(0, 2000);
        bench.Read(Period, 2010);
        bench.Read(Period, 2013);
        ExpectNear(100, bench.State[1]);
        bench.Read(2 * Period, 2020);
        ExpectNear(100, bench.State[1]);
    }

    [TestMethod]
    public void Sensor_OutsideItsValidCountsIsNaNAndLeavesNoTrace()
    {
        var bench = new SensorBench();
        bench.Read(0, 2000);
        bench.Read(Period, 2010);
        Assert.IsTrue(bench.Read(2 * Period, 4095) && float.IsNaN(bench.State[0]), "A shorted sensor");
        Assert.IsFalse(bench.Read(3 * Period, 3000), "The rate must start again.");
        bench.Read(4 * Period, 3000);
        ExpectNear(0, bench.State[3]);
    }

    [TestMethod]
    public void Duty_IsLinearAndClamped()
    {
        OutputConfig plain = Output("range = -12 12"), servo = Output("range = -90 90\noutput.1.duty = 0.1 0.05");
        ExpectNear(0.5f, PwmOutput.Duty(plain, 0));
        ExpectNear(0.125f, PwmOutput.Duty(plain, -9));
        ExpectNear(0, PwmOutput.Duty(plain, -3e38f));
        ExpectNear(1, PwmOutput.Duty(plain, 3e38f));
        ExpectNear(0.0625f, PwmOutput.Duty(servo, 45));
        ExpectNear(0.1f, PwmOutput.Duty(servo, -100));
    }

    [TestMethod]
    public void Output_WithADirectionPinGivesSignAndMagnitude()
    {
        var board = new TestBoard(new Network(), 1);
        var output = new OutputBank(
            Wired("range = 0 10\noutput.1.directionPin = 26\noutput.1.duty = 0.2 1\npin.driver = 27"), new float[1], board);
        ExpectNear(0, board.Pin(25).Duty);
        output.Write(new[] { -5f }, true);
        ExpectNear(0.6f, board.Pin(25).Duty);
        Assert.IsTrue(board.Pin(26).High && board.Pin(27).High, "Backwards, and enabled");
        output.Write(new[] { 20f }, true);
        ExpectNear(1, board.Pin(25).Duty);
        Assert.IsFalse(board.Pin(26).High, "Forwards");
        output.WriteSafe();
        ExpectNear(0, board.Pin(25).Duty);
        Assert.IsFalse(board.Pin(27).High, "Disabled");
    }

    [TestMethod]
    public void Output_HasADeadBandAndAStictionOffsetOnlyWhileLive()
    {
        var board = new TestBoard(new Network(), 1);
        var output = new OutputBank(
            Wired("range = -10 10\noutput.1.deadBand = 0.5\noutput.1.stiction = 2"), new[] { 0.25f }, board);
        float[] values = { 0, 0.5f, -0.5f, 0.6f, -1, 9 }, volts = { 0, 0, 0, 2.6f, -3, 10 };
        for (int i = 0; i < values.Length; i++)
        {
            output.Write(new[] { values[i] }, true);
            ExpectNear(0.5f + (volts[i] / 20), board.Pin(25).Duty);
        }

        output.WriteSafe();
        ExpectNear(0.5125f, board.Pin(25).Duty);
    }

    [TestMethod]
    public void Output_OpensANinthPwm()
    {
        string lines = "range = 0 1";
        for (int output = 2; output <= 9; output++)
        {
            lines += "\noutput." + output + ".pin = " + (30 + output) + "\noutput." + output + ".range = 0 2";
        }

        var board = new TestBoard(new Network(), 1);
        new OutputBank(Wired(lines), new float[] { 0, 0, 0, 0, 0, 0, 0, 0, 1 }, board).WriteSafe();
        ExpectNear(0.5f, board.Pin(39).Duty);
    }

    [TestMethod]
    public void BackOff_DoublesForOnePeerAndEndsAtASuccess()
    {
        var backOff = new SendBackOff(2);
        long now = 5;
        foreach (int rest in new[] { 10_000, 20_000, 40_000, 80_000, 160_000, 320_000, 640_000, 640_000 })
        {
            backOff.Failed(1, now);
            Assert.AreEqual(now + rest, backOff.RestUntil[1]);
            now += rest;
        }

        Assert.AreEqual(0L, backOff.RestUntil[0]);
        backOff.Succeeded(1);
        backOff.Failed(1, now);
        Assert.AreEqual(now + 10_000, backOff.RestUntil[1]);
    }

    [TestMethod]
    public void Light_BlinksTensThenUnits()
    {
        Assert.AreEqual("######", Blinks(Fault.None, Fault.None, 6));
        Assert.AreEqual("....#..#..#......" + "....#..", Blinks(Fault.TableMissing, Fault.TableMissing, 24));
        Assert.AreEqual("....#####......", Blinks(Fault.NoPeer, Fault.NoPeer, 15));
        Assert.AreEqual("....#####..#####..#......", Blinks(Fault.ClockUncertain, Fault.ClockUncertain, 25));
    }

    [TestMethod]
    public void Light_FinishesACodeBeforeTheNext() =>
        Assert.AreEqual("....#..#......###", Blinks(Fault.ConfigurationDamaged, Fault.None, 17));

    private static string Blinks(Fault first, Fault then, int slots)
    {
        var led = new TestPin();
        var light = new StatusLight(led);
        string seen = "";
        for (int slot = 0; slot < slots; slot++)
        {
            light.Advance(light.NextAt, slot == 0 ? first : then);
            seen += led.High ? "#" : ".";
        }

        return seen;
    }

    private static Wiring Wired(string lines) =>
        Configs.Parse(Configs.Base + Configs.Paths + "role = actuator\noutput.1.pin = 25\noutput.1." + lines + "\n").Wiring;

    private static OutputConfig Output(string lines) => Wired(lines).Outputs[0];

    internal static void ExpectNear(float expected, float actual) =>
        Assert.IsTrue(
            !float.IsNaN(actual) && actual - expected < 1e-4f && expected - actual < 1e-4f, "Expected " + expected + ", got " + actual);

    private sealed class SensorBench
    {
        public readonly TestBoard Board = new(new Network(), 1);
        public readonly float[] State = new float[4];

        private readonly SensorBank _sensor;

        public SensorBench() => _sensor = new SensorBank(Configs.Parse(Configs.Controller).Wiring.Sensors, Board, Period);

        public bool Read(long micros, int counts)
        {
            Board.Channel(0).Counts = counts;
            return _sensor.Read(micros, State);
        }
    }
}
