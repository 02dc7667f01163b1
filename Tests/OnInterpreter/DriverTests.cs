using System;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;
using static Gainc.OnInterpreter.Tests.SignalTests;

namespace Gainc.OnInterpreter.Tests;

/// <summary>A user's own sensor and output, in the image's whole program.</summary>
[TestClass]
public class DriverTests
{
    private const string Node = Configs.Base + Configs.Wifi + Configs.Paths;

    private const string Controller = Node + "role = controller\nsensor.1.driver = gauge\nsensor.1.settings = 21 -0.5\n"
        + "sensor.1.scale = 2\nsensor.1.offset = 1\n"
        + "sensor.2.derivativeOf = 1\nsensor.3.derivativeOf = 1\nsensor.4.derivativeOf = 1\n";

    private const string Actuator = Node + "role = actuator\nsafeOutput = 0.25\npin.driver = 27\n"
        + "output.1.driver = valve\noutput.1.range = -0.5 0.5\n";

    [TestMethod]
    public void Drivers_CloseTheLoopWithinTheirRange()
    {
        var pair = new Pair();
        pair.Run(12);
        ExpectNear(-0.5f, pair.Gauge.Settings[1]);
        Assert.IsTrue(pair.Valve.Live, "Not live");
        ExpectNear(0.25f, pair.Valve.Value * pair.Valve.Value);
    }

    [TestMethod]
    public void Sensor_IsScaledAndMayHaveNoFreshReading()
    {
        var board = new TestBoard(new Network(), 1);
        var gauge = new Device(board, "gauge") { Value = 3 };
        var sensors = new SensorBank(Configs.Parse(Controller).Wiring.Sensors, board, 50_000);
        float[] values = new float[4];
        sensors.Read(0, values);
        gauge.Stale = true;
        Assert.IsFalse(sensors.Read(50_000, values), "Stale");
        gauge.Stale = false;
        gauge.Value = 4;
        Assert.IsTrue(sensors.Read(100_000, values), "Fresh");
        ExpectNear(9, values[0]);
        ExpectNear(20, values[1]);
    }

    [TestMethod]
    public void Driver_ThatTheImageLacksIsNamed()
    {
        new Bench(Controller).ExpectHalt(Fault.Hardware, "no driver named 'gauge'");
        var bench = new Bench(Actuator);
        _ = new Device(bench.Board, "pump");
        bench.ExpectHalt(Fault.Hardware, "no driver named 'valve'");
    }

    [TestMethod]
    public void Driver_ThatIsSlowIsRefusedAtStart()
    {
        var pair = new Pair();
        pair.Gauge.Micros = pair.Valve.Micros = 36_000;
        pair.Controller.ExpectHalt(Fault.PeriodTooShort, "takes 36000 us");
        pair.Actuator.ExpectHalt(Fault.PeriodTooShort, "takes 36000 us");
        Assert.IsFalse(pair.Valve.WasLive, "Timed live");
    }

    [TestMethod]
    public void Driver_ThatTurnsSlowCostsSamples()
    {
        var pair = new Pair();
        pair.Run(12);
        pair.Valve.Micros = 120_000;
        pair.Run(1);
        Assert.IsTrue(pair.Actuator.Program.Node!.Counters.Of(Counter.Overruns) > 0, "No overrun");
    }

    [TestMethod]
    public void Sensor_ThatThrowsEndsInTheSafeOutput()
    {
        var pair = new Pair();
        pair.Run(12);
        pair.Gauge.Throws = true;
        pair.Run(16);
        Assert.IsTrue(pair.Controller.Board.Said("Fault 9: System.InvalidOperationException"), pair.Controller.LastLine);
        Assert.IsFalse(pair.Valve.Live, "Live");
        ExpectNear(0.25f, pair.Valve.Value);
    }

    [TestMethod]
    public void Output_ThatThrowsHasItsPowerStageSwitchedOff()
    {
        var pair = new Pair();
        pair.Run(12);
        Assert.IsTrue(pair.Actuator.Board.Pin(Bench.Driver).High, "Off");
        pair.Valve.Throws = true;
        pair.Run(1);
        Assert.IsFalse(pair.Actuator.Board.Pin(Bench.Driver).High, "On");
        Assert.IsNull(pair.Actuator.Program.Node);
    }

    private sealed class Pair
    {
        public readonly Bench Actuator = new(DriverTests.Actuator), Controller;
        public readonly Device Gauge, Valve;

        public Pair()
        {
            Controller = new Bench(DriverTests.Controller, Actuator.Network);
            Gauge = new Device(Controller.Board, "gauge") { Value = 50 };
            Valve = new Device(Actuator.Board, "valve");
            Bench.Connect(Actuator, Controller);
        }

        public void Run(int samples) => Bench.RunBoth(Actuator, Controller, samples);
    }

    private sealed class Device : IDrivers, ISensorDriver, IOutputDriver
    {
        public float[] Settings = new float[0];
        public float Value;
        public bool Live, WasLive, Stale, Throws;
        public long Micros;

        private readonly TestBoard _board;
        private readonly string _name;

        public Device(TestBoard board, string name)
        {
            _board = board;
            _name = name;
            board.Drivers = this;
        }

        public ISensorDriver? OpenSensor(string name, float[] settings) => Open(name, settings);

        public IOutputDriver? OpenOutput(string name, float[] settings) => Open(name, settings);

        public bool TryRead(out float value)
        {
            Work();
            value = Value;
            return !Stale;
        }

        public void Write(float value, bool live)
        {
            Work();
            Value = value;
            WasLive |= Live = live;
        }

        private Device? Open(string name, float[] settings)
        {
            Settings = settings;
            return name == _name ? this : null;
        }

        private void Work() => _board.ClockOffset += Throws ? throw new InvalidOperationException("The bus is stuck.") : Micros;
    }
}
