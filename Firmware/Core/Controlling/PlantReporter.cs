using Gainc.Firmware.Hosting;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Tells a rig what each step sent and believed, which it cannot see from the plant.</summary>
internal sealed class PlantReporter
{
    private readonly Channel _channel;
    private readonly Regulator _regulator;
    private readonly Packet _decision;
    private readonly Packet? _observation;

    public PlantReporter(Channel channel, Regulator regulator, TableHeader table)
    {
        _channel = channel;
        _regulator = regulator;
        _decision = channel.Outgoing(PacketKind.Decision, DecisionLayout.Length(table.Paths * table.Inputs));
        if (SendsObservations(table))
        {
            _observation = channel.Outgoing(PacketKind.Observation, ObservationLength(table));
        }
    }

    /// <summary>A plant written for the first release never meets the kind, since such tables are newer than it.</summary>
    public static bool SendsObservations(TableHeader table) => table.HasEstimator || table.HasBias || table.HasFailover;

    public static int ObservationLength(TableHeader table) => ObservationLayout.Length(
        table.Sensors + table.EstimatedStates + table.References + (table.HasBias ? table.Inputs : 0));

    public void Start(long run)
    {
        _decision.PutLong(Frame.RunAt, run);
        _observation?.PutLong(Frame.RunAt, run);
    }

    public void SendDecision(long sample, int step, int paths, long latenessMicros, long stepMicros)
    {
        _decision.PutLong(DecisionLayout.Sample, sample);
        _decision.PutInt(DecisionLayout.Step, step);
        _decision.PutMicros(DecisionLayout.LatenessMicros, latenessMicros);
        _decision.PutMicros(DecisionLayout.StepMicros, stepMicros);
        _decision.PutInt(DecisionLayout.Paths, paths);
        Put(_decision, DecisionLayout.Values, _regulator.Commands);
        _channel.Send(Peer.Plant, _decision);
    }

    public void SendObservation(long sample, bool measured, int alive)
    {
        if (_observation == null)
        {
            return;
        }

        _observation.PutLong(ObservationLayout.Sample, sample);
        _observation.Bytes[ObservationLayout.Alive] = (byte)alive;
        _observation.Bytes[ObservationLayout.DesignedFor] = (byte)_regulator.DesignedFor;
        _observation.Bytes[ObservationLayout.Measured] = (byte)(measured ? 1 : 0);
        int at = Put(_observation, ObservationLayout.Values, _regulator.Deviation);
        at = Put(_observation, at, _regulator.Estimate);
        at = Put(_observation, at, _regulator.Reference);
        Put(_observation, at, _regulator.Bias);
        _channel.Send(Peer.Plant, _observation);
    }

    /// <returns>Where the next values go.</returns>
    private static int Put(Packet packet, int at, float[] values)
    {
        packet.PutFloats(at, values, 0, values.Length);
        return at + (4 * values.Length);
    }
}
