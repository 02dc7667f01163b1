using System;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;
using Gainc.Firmware.Streaming;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.InterpreterBenchmark;

/// <summary>
/// Whole samples with a packet on each of two paths: the mean over 20, with their sync and telemetry. The peer, the socket and
/// the signer are scripted. The controller's figures include those stand-ins, and the actuator's do not.
/// </summary>
internal sealed class SampleBenchmark : Benchmark
{
    public const int PeriodMicros = 50_000;
    public const int SamplesEachTurn = 20;

    private const string TwoPositions = "sensor.1.channel = 0\nsensor.1.scale = 1\nsensor.1.offset = -2000\n"
        + "sensor.2.channel = 3\nsensor.2.scale = 1\nsensor.2.offset = -2000\n";

    private const string TheirRates =
        "sensor.3.derivativeOf = 1\nsensor.3.filter = 0.1\nsensor.4.derivativeOf = 2\nsensor.4.filter = 0.1\n";

    private static readonly TableHeader Table = new(
        1, PeriodMicros, 0, new[] { 1, 5 }, new float[4], new float[1], new[] { -10f }, new[] { 10f });

    public override void Run(Report report)
    {
        RunController(new StaticCase(), TwoPositions + TheirRates, report);
        RunController(new SensorsCase(), TwoPositions, report);
        RunController(new FailoverCase(), TwoPositions, report);
        Report.Heading("A sample of the actuator");
        RunActuator(report);
        RunStream(new SensorsCase());
    }

    private static void RunController(StoredLaw design, string sensors, Report report)
    {
        byte[] table = Convert.FromBase64String(design.Table);
        Report.Heading("A sample of the controller of " + design.Title);
        bool steady = Measure("table.bin", TableReader.ReadTable(new ArraySource(table)), design.TableEstimate, sensors)
            & Measure("generated", design.CreateGeneratedLaw(new ArraySource(table)), design.GeneratedEstimate, sensors);
        report.Check("the controller sent two commands in every sample", steady);
    }

    /// <returns>Whether the controller ran steadily.</returns>
    private static bool Measure(string name, IControlLaw law, int estimate, string sensors)
    {
        var regulator = new Regulator(law);
        int allPaths = law.Header.AllPaths;
        double step = Meter.Units(turns => Regulate(regulator, allPaths, turns), Meter.EmptyLoop, 1);
        Report.Units(name + ", regulator", step, " (estimated " + estimate + " units)");

        var peer = new ScriptedActuator(law.Header);
        Controller controller = Running(peer, law, sensors);
        double whole = Meter.Units(turns => peer.Drive(controller, turns * SamplesEachTurn), Meter.EmptyLoop, SamplesEachTurn);
        Report.Units(name + ", whole sample", whole, "");

        uint before = controller.Counters.Of(1, PathCounter.Sent);
        peer.Drive(controller, SamplesEachTurn);
        return controller.Counters.Of(1, PathCounter.Sent) - before == SamplesEachTurn
            && controller.State == NodeState.Running && controller.Alive == allPaths;
    }

    private static void Regulate(Regulator regulator, int alive, int turns)
    {
        for (int turn = 0; turn < turns; turn++)
        {
            regulator.Step(turn, true, alive);
        }
    }

    private static void RunActuator(Report report)
    {
        var peer = new ScriptedController(Table);
        var actuator = new Actuator(new NodeHost(peer, peer, peer, peer), new NodeSettings { HasMonitor = true }, Table);
        peer.Drive(actuator, 2);
        uint before = actuator.Counters.Of(1, PathCounter.Applied);
        peer.Drive(actuator, 1);
        bool steady = actuator.Counters.Of(1, PathCounter.Applied) - before == SamplesEachTurn;
        var idle = new ScriptedController(Table);
        double units = Meter.Units(turns => peer.Drive(actuator, turns), turns => idle.Drive(null, turns), SamplesEachTurn);
        Report.Units("actuator", units, "");
        report.Check("the actuator applied a packet of each path in every sample", steady && actuator.State == NodeState.Running);
    }

    private static void RunStream(StoredLaw design)
    {
        Report.Heading("What the stream to the monitor adds to the controller of " + design.Title);
        Compensator law = TableReader.ReadTable(new ArraySource(Convert.FromBase64String(design.Table)));
        ScriptedActuator peer = new(law.Header), quietPeer = new(law.Header);
        Controller watched = Running(peer, law, TwoPositions), quiet = Running(quietPeer, law, TwoPositions);
        watched.Service = new EndlessStream(new ControllerStream(watched, peer, law.Header));
        double units = Meter.Units(
            turns => peer.Drive(watched, turns * SamplesEachTurn),
            turns => quietPeer.Drive(quiet, turns * SamplesEachTurn),
            SamplesEachTurn);
        Report.Units("a sample", units, "");
    }

    private static Controller Running(ScriptedActuator peer, IControlLaw law, string sensors)
    {
        var host = new NodeHost(peer, peer, peer, peer)
        {
            Sensor = new SensorBank(Sensors(sensors), new SteadyPins(), law.Header.SamplePeriodMicros),
        };
        var controller = new Controller(host, new NodeSettings { HasMonitor = true }, law);
        peer.Drive(controller, 2 * SamplesEachTurn);
        return controller;
    }

    private static SensorConfig[] Sensors(string lines)
    {
        char[] letters = lines.ToCharArray();
        byte[] text = new byte[letters.Length];
        for (int i = 0; i < text.Length; i++)
        {
            text[i] = (byte)letters[i];
        }

        return new Wiring(new ConfigFile(text), Role.Controller).Sensors;
    }

    private sealed class EndlessStream : INodeService
    {
        private readonly SampleStream _stream;

        public EndlessStream(SampleStream stream) => _stream = stream;

        public void Take(Packet packet, long now)
        {
        }

        public void AfterSample(long now) => _stream.Add();
    }

    private sealed class SteadyPins : IPins, IAnalogPin
    {
        public Firmware.Drivers.IDrivers? Drivers => null;

        public IAnalogPin OpenAnalog(int channel) => this;

        public IEdgeCounter OpenCounter(int edgePin, int levelPin) => throw new NotSupportedException();

        public IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block) =>
            throw new NotSupportedException();

        public IPwmPin OpenPwm(int pin, int hertz, float duty) => throw new NotSupportedException();

        public IDigitalPin OpenDigital(int pin) => throw new NotSupportedException();

        public int Read() => 2000;
    }
}
