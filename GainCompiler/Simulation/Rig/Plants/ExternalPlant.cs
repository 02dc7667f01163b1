using Gainc.Design.Problems;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Rig.Benches;

namespace Gainc.Simulation.Rig.Plants;

/// <summary>
/// The user's own plant at <see cref="Peer.Plant"/>. To it the rig is an actuator that never restarts and skips no sample,
/// so the plant goes on through every fault, and the rig sees each measurement for its log. A plant whose sensors are not as many
/// as its states may send the whole state instead, and the rig then plays the sensors.
/// </summary>
internal sealed class ExternalPlant : IPlant
{
    private readonly IStation _station;
    private readonly Channel _channel;
    private readonly Packet _output, _hello;
    private readonly Plant _plant;
    private readonly SimulatedPlant _model;
    private readonly long _boot, _period;
    private long _sample, _nextCallAt;

    // The sample of x(0), or 0 while the plant is held.
    private long _origin;

    public ExternalPlant(IStation station, ISigner signer, TableHeader table, Plant plant, SimulatedPlant model)
    {
        (_station, _plant, _model) = (station, plant, model);
        _period = table.SamplePeriodMicros;
        _boot = Node.NewId(station);
        _channel = new Channel(new NodeHost(station, station, signer, station), table.Id, new Counters(0));
        _hello = _channel.Expect(PacketKind.Hello, HelloLayout.Length);
        _output = _channel.Outgoing(PacketKind.Output, OutputLayout.Length(plant.Inputs));
        _output.PutLong(OutputLayout.Boot, _boot);
        _output.PutLong(Frame.RunAt, _boot);
        station.Start(Poll);
    }

    public event Action<PlantReading>? Measured;

    public bool Ready { get; private set; }

    public void Release()
    {
        _output.Bytes[OutputLayout.State] = (byte)NodeState.Running;
        _output.Bytes[OutputLayout.Flags] = OutputLayout.LiveFlag;
        Send();
        _origin = _sample + 1;
    }

    public void Step(double[] output)
    {
        _output.PutFloats(OutputLayout.Values, Array.ConvertAll(output, value => (float)value), 0, output.Length);
        Send();
    }

    private void Send()
    {
        _output.PutLong(OutputLayout.Sample, ++_sample);
        _channel.Send(Peer.Plant, _output);
    }

    private long Poll()
    {
        int length = _channel.Receive();
        int values = length == StatePacketLayout.Length(_plant.States) + Frame.TagBytes ? _plant.States : _plant.Sensors;
        Packet state = _channel.Expect(PacketKind.State, StatePacketLayout.Length(values));
        Packet? packet = length < 0 ? null : _channel.Open(length);
        if (packet == _hello && _origin == 0 && BitConverter.ToInt64(_hello.Bytes, HelloLayout.Boot) == _boot)
        {
            _output.PutLong(OutputLayout.Plant, BitConverter.ToInt64(_hello.Bytes, HelloLayout.Plant));
            Ready = true;
        }
        else if (packet == state && _origin != 0 && BitConverter.ToInt64(state.Bytes, Frame.RunAt) == _boot)
        {
            TakeState(state.Bytes, areSensors: values == _plant.Sensors);
        }

        if (_origin == 0 && _station.NowMicros() >= _nextCallAt)
        {
            _nextCallAt = _station.NowMicros() + _period;
            Send();
        }

        return _origin == 0 ? _nextCallAt : long.MaxValue;
    }

    private void TakeState(byte[] state, bool areSensors)
    {
        long sample = BitConverter.ToInt64(state, StatePacketLayout.Sample);
        if (sample >= _origin && sample <= _sample + 1)
        {
            Vector setPoint = areSensors ? _plant.SensorSetPoint : _plant.SetPoint;
            double[] values =
                [.. setPoint.Select((point, i) => BitConverter.ToSingle(state, StatePacketLayout.Values + (4 * i)) - point)];
            Measured?.Invoke(areSensors
                ? new PlantReading(sample - _origin, _plant.C is null ? values : null, values)
                : new PlantReading(sample - _origin, values, _model.Sense(values)));
        }
    }
}
