using Gainc.Firmware.Actuating;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.InterpreterBenchmark;

/// <summary>
/// All of a sample but the law, for four states and a packet on each of two paths: the mean over a second of 20 samples, with
/// its sync and telemetry. The peer, the socket and the signer are scripted, and what their calls cost is taken off.
/// </summary>
internal sealed class SampleBenchmark : Benchmark
{
    public const int PeriodMicros = 50_000;
    public const int SamplesEachTurn = 20;

    // Two positions from the ADC, and the filtered rate of each.
    private const string SensorLines = "sensor.1.channel = 0\nsensor.1.scale = 0.001\nsensor.1.offset = -2\n"
        + "sensor.2.derivativeOf = 1\nsensor.2.filter = 0.1\n"
        + "sensor.3.channel = 3\nsensor.3.scale = 0.001\nsensor.3.offset = -2\n"
        + "sensor.4.derivativeOf = 3\nsensor.4.filter = 0.1\n";

    private static readonly TableHeader Table = new(
        1, PeriodMicros, 0, new[] { 1, 5 }, new float[4], new float[1], new[] { -10f }, new[] { 10f });

    public override void Run(Report report)
    {
        Report.Heading("A sample without the law, HMAC and socket calls");
        RunController(report);
        RunActuator(report);
    }

    private static void RunController(Report report)
    {
        var peer = new ScriptedActuator(Table);
        var host = new NodeHost(peer, peer, peer, peer) { Sensor = new SensorBank(Sensors(), new SteadyPins(), PeriodMicros) };
        var law = new FixedLaw();
        var controller = new Controller(host, new NodeSettings { HasMonitor = true }, law);
        peer.Drive(controller, 2);
        uint before = controller.Counters.Of(1, PathCounter.Sent);
        peer.Drive(controller, 1);
        bool steady = controller.Counters.Of(1, PathCounter.Sent) - before == SamplesEachTurn;
        var idle = new ScriptedActuator(Table);
        var idleHost = new NodeHost(idle, idle, idle, idle);
        double units = Meter.Units(turns => peer.Drive(controller, turns), turns => idle.Idle(idleHost, law, turns), SamplesEachTurn);
        Report.Units("controller", units, " (the target is 300; timing cannot resolve that, so `run --count` checks it)");
        report.Check("the controller sent two packets in every sample", steady && controller.State == NodeState.Running);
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

    private static SensorConfig[] Sensors()
    {
        char[] letters = SensorLines.ToCharArray();
        byte[] text = new byte[letters.Length];
        for (int i = 0; i < text.Length; i++)
        {
            text[i] = (byte)letters[i];
        }

        return new Wiring(new ConfigFile(text), Role.Controller).Sensors;
    }

    private sealed class FixedLaw : IControlLaw
    {
        public TableHeader Header => Table;

        public int Evaluate(int step, float[] state, float[] commands) => 3;
    }

    private sealed class SteadyPins : IPins, IAnalogPin
    {
        public Firmware.Drivers.IDrivers? Drivers => null;

        public IAnalogPin OpenAnalog(int channel) => this;

        public IEdgeCounter OpenCounter(int edgePin, int levelPin) => throw new System.NotSupportedException();

        public IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block) =>
            throw new System.NotSupportedException();

        public IPwmPin OpenPwm(int pin, int hertz, float duty) => throw new System.NotSupportedException();

        public IDigitalPin OpenDigital(int pin) => throw new System.NotSupportedException();

        public int Read() => 2000;
    }
}
