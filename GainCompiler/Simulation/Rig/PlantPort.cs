using Gainc.Design.Problems;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Rig.Plants;

namespace Gainc.Simulation.Rig;

/// <summary>
/// The plant as the nodes see it: it takes the actuator's outputs, sends the controller each measurement and records both.
/// An output that is half a period overdue is not waited for, because a plant does not stop when its actuator does.
/// </summary>
internal sealed class PlantPort
{
    public const int ControllerPeer = 0, ActuatorPeer = 1;

    private readonly IClock _clock;
    private readonly TableHeader _table;
    private readonly IRigWiring? _wiring;
    private readonly IPlant _plant;
    private readonly Timeline _timeline;
    private readonly Recorder _recorder;
    private readonly Channel _channel;
    private readonly Packet _output, _decision, _observation, _hello, _state;
    private readonly HashSet<long> _retiredBoots = [];
    private readonly double[] _sensorSetPoint, _safe;
    private readonly long _id, _period, _timeoutSamples;
    private readonly int _commands;

    // The actuator's boot and run, its newest sample, and which of its samples is k = 0.
    private long _boot, _run, _newest, _origin;

    // What the plant gets while no output comes: a stalled actuator's pins keep their last value.
    private double[] _held;
    private long _silentSamples;

    public PlantPort(NodeHost host, TableHeader table, RigPlan plan, IPlant plant, Timeline timeline, Recorder recorder)
    {
        (NodeSettings actuator, Plant model) = (plan.Layout.Actuator.Settings, plan.Problem.Plant);
        (_table, _wiring) = (table, plan.Wiring);
        _clock = host.Clock;
        _plant = plant;
        _timeline = timeline;
        _recorder = recorder;
        _sensorSetPoint = [.. model.SensorSetPoint];
        _held = _safe = Array.ConvertAll(actuator.SafeValues(table.Inputs), value => (double)value);
        _period = table.SamplePeriodMicros;
        _timeoutSamples = actuator.TimeoutMicros(table) / _period;
        _commands = table.Paths * table.Inputs;
        _id = Node.NewId(host.Machine);
        _channel = new Channel(host, table.Id, new Counters(0));
        _output = _channel.Expect(PacketKind.Output, OutputLayout.Length(table.Inputs));
        _decision = _channel.Expect(PacketKind.Decision, DecisionLayout.Length(_commands));
        _observation = _channel.Expect(PacketKind.Observation, PlantReporter.ObservationLength(table));
        _hello = _channel.Outgoing(PacketKind.Hello, HelloLayout.Length);
        _state = _channel.Outgoing(PacketKind.State, StatePacketLayout.Length(table.Sensors));
        plant.Measured += SendState;
    }

    /// <summary>Raised when the timeline moves on to its next k, at least half a period before that sample starts.</summary>
    public event Action? Advanced;

    /// <summary>The plant is held at least until this time.</summary>
    public long HoldUntil { get; set; }

    /// <summary>What the actuator last said of itself, or null if it has not been heard.</summary>
    public (NodeState State, Fault Fault)? Actuator { get; private set; }

    /// <summary>Why what arrives is being refused, if it is.</summary>
    public Fault Mismatch => _channel.Mismatch;

    private long GiveUpAt => _timeline.Started ? _timeline.NextAt + (_period / 2) : long.MaxValue;

    /// <summary>The actuator has lost power, so its output is the safe one.</summary>
    public void PowerOff() => _held = _safe;

    public long Poll()
    {
        int length = _channel.Receive();
        Packet? packet = length < 0 ? null : _channel.Open(length);
        if (packet == _output)
        {
            TakeOutput(_output.Bytes);
        }
        else if (packet == _decision)
        {
            TakeDecision(_decision.Bytes);
        }
        else if (packet == _observation)
        {
            TakeObservation(_observation.Bytes);
        }
        else if (length < 0 && _clock.NowMicros() >= GiveUpAt)
        {
            GoOnWithoutOutput();
        }

        return GiveUpAt;
    }

    private static double[] Floats(byte[] bytes, int at, int count)
    {
        double[] values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = BitConverter.ToSingle(bytes, at + (4 * i));
        }

        return values;
    }

    private void TakeOutput(byte[] output)
    {
        long boot = BitConverter.ToInt64(output, OutputLayout.Boot), sample = BitConverter.ToInt64(output, OutputLayout.Sample);
        if (_retiredBoots.Contains(boot) || (boot == _boot && sample <= _newest))
        {
            return;
        }

        Actuator = ((NodeState)output[OutputLayout.State], (Fault)output[OutputLayout.Fault]);
        if (BitConverter.ToInt64(output, OutputLayout.Plant) != _id)
        {
            Greet(boot, sample);
            return;
        }

        if (boot != _boot)
        {
            _retiredBoots.Add(_boot);
            (_boot, _origin) = (boot, sample - _timeline.Next);
        }

        (_newest, _run, _silentSamples) = (sample, BitConverter.ToInt64(output, Frame.RunAt), 0);
        if (_timeline.Started)
        {
            _timeline.Place(_run, _origin);
            Apply(sample - _origin, output);
        }
        else if (Actuator.Value.State == NodeState.Running && _plant.Ready && _clock.NowMicros() >= HoldUntil)
        {
            _timeline.Place(_run, _origin = sample + 1);
            Advance(_clock.NowMicros() + _period);
            _plant.Release();
        }
    }

    private void Greet(long boot, long sample)
    {
        _hello.PutLong(HelloLayout.Sample, sample);
        _hello.PutLong(HelloLayout.Boot, boot);
        _hello.PutLong(HelloLayout.Plant, _id);
        _channel.Send(ActuatorPeer, _hello);
    }

    private void Apply(long k, byte[] output)
    {
        long now = _clock.NowMicros();
        while (_timeline.Next < k)
        {
            GoOnWithoutOutput();
        }

        _held = Floats(output, OutputLayout.Values, _safe.Length);
        _wiring?.Applied(_held);
        if (k < _timeline.Next)
        {
            // Too late to use, but it tells when to expect the next.
            _timeline.Await(_timeline.Next, now + ((_timeline.Next - k) * _period));
            return;
        }

        _recorder.Output(k, _held, output[OutputLayout.Arrived], (output[OutputLayout.Flags] & OutputLayout.SaturatedFlag) != 0);
        _recorder.Actuator(k, Actuator!.Value, now, BitConverter.ToInt32(output, OutputLayout.LatenessMicros));
        Advance(now + _period);
        _plant.Step(_held);
    }

    private void GoOnWithoutOutput()
    {
        _held = ++_silentSamples > _timeoutSamples ? _safe : _held;
        _recorder.MissedOutput(_timeline.Next, _held);
        Advance(_timeline.NextAt + _period);
        _plant.Step(_held);
    }

    private void Advance(long nextAt)
    {
        _timeline.Await(_timeline.Next + 1, nextAt);
        Advanced?.Invoke();
    }

    private void SendState(PlantReading reading)
    {
        _recorder.Plant(reading);
        if (_run == 0 || _wiring is not null)
        {
            return;
        }

        float[] measurement = [.. reading.Measured.Zip(_sensorSetPoint, (deviation, point) => (float)(deviation + point))];
        _state.PutLong(Frame.RunAt, _run);
        _state.PutLong(StatePacketLayout.Sample, _origin + reading.K);
        _state.PutFloats(StatePacketLayout.Values, measurement, 0, measurement.Length);
        _channel.Send(ControllerPeer, _state);
    }

    private long? RowOf(byte[] packet, int sampleAt) =>
        _timeline.Of(BitConverter.ToInt64(packet, Frame.RunAt), BitConverter.ToInt64(packet, sampleAt));

    private void TakeDecision(byte[] decision)
    {
        if (RowOf(decision, DecisionLayout.Sample) is { } k)
        {
            _recorder.Decision(k, Int(DecisionLayout.Paths), Floats(decision, DecisionLayout.Values, _commands));
            _recorder.Controller(k, Int(DecisionLayout.Step), Int(DecisionLayout.LatenessMicros), Int(DecisionLayout.StepMicros));
        }

        int Int(int at) => BitConverter.ToInt32(decision, at);
    }

    private void TakeObservation(byte[] packet)
    {
        if (RowOf(packet, ObservationLayout.Sample) is { } k)
        {
            int at = ObservationLayout.Values;
            (double[] measured, double[] estimate) = (Next(_table.Sensors), Next(_table.EstimatedStates));
            _recorder.Observe(k, new Observation(
                _wiring is null ? null : measured,
                [.. estimate[.._table.PlantStates], .. estimate[_table.ModelStates..]],
                Next(_table.References),
                Next(_table.HasBias ? _table.Inputs : 0),
                packet[ObservationLayout.Alive]));

            double[] Next(int count) => Floats(packet, (at += 4 * count) - (4 * count), count);
        }
    }
}
