using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Firmware.Streaming;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Recording;

/// <summary>One packet of a node's stream.</summary>
/// <param name="Clock">The boot id of the node whose clock numbers the samples.</param>
/// <param name="Records">The samples that it holds, in order.</param>
internal sealed record StreamBatch(Role Role, long Clock, IReadOnlyList<(long Sample, byte[] Record)> Records)
{
    /// <returns>
    /// Null unless the datagram is signed with the key, was sent for this watcher, and has this table's layout.
    /// </returns>
    public static StreamBatch? Read(ReadOnlySpan<byte> datagram, byte[] key, long watcher, TableHeader table)
    {
        if (SignedDatagram.Open(datagram, PacketKind.Stream, key) is not { Length: >= StreamLayout.Records } body
            || BitConverter.ToInt64(body, Frame.RunAt) != watcher || BitConverter.ToUInt32(body, StreamLayout.Table) != table.Id)
        {
            return null;
        }

        var role = (Role)body[StreamLayout.Role];
        var plan = new StreamPlan(table, role);
        long first = BitConverter.ToInt64(body, StreamLayout.FirstSample);
        return body.Length != plan.Length ? null : new StreamBatch(role, BitConverter.ToInt64(body, StreamLayout.Clock),
        [
            .. body[StreamLayout.Records..].Chunk(plan.RecordBytes).Select((record, index) => (first + index, record))
                .Where(entry => (entry.record[StreamLayout.Flags] & StreamLayout.PresentFlag) != 0),
        ]);
    }

    /// <summary>Puts the two ends' records of one sample together. Either may be null.</summary>
    public static RecordedSample Join(TableHeader table, long k, byte[]? controller, byte[]? actuator)
    {
        int flags = controller?[StreamLayout.Flags] ?? 0, at = StreamLayout.Values;
        bool stepped = (flags & StreamLayout.SteppedFlag) != 0;
        double[] measured = Next(table.Sensors, (flags & StreamLayout.MeasuredFlag) != 0);
        measured = [.. measured.Select((value, sensor) => (double)((float)value - table.SensorSetPoint[sensor]))];
        double[] commands = Next(table.Paths * table.Inputs, controller is not null);
        double[] estimate = Next(table.HasEstimator ? table.EstimatedStates : 0, stepped);
        double[] reference = Next(table.References, stepped);
        double[] bias = Next(table.HasBias ? table.Inputs : 0, stepped);
        double[] state = table.HasEstimator ? estimate[..table.PlantStates] : measured;
        double[] load = table.HasLoad ? estimate[table.ModelStates..] : [];
        var signals = new Simulation.Records.RunSample(
            state,
            controller?[StreamLayout.Paths] ?? 0,
            commands,
            actuator?[StreamLayout.Paths] ?? 0,
            Floats(actuator, StreamLayout.Values, table.Inputs))
        {
            Measured = measured,
            Load = load,
            Reference = reference,
            Bias = bias,
            Estimate = table.HasEstimator ? [.. state, .. load] : [],
            Alive = table.HasFailover ? controller?[StreamLayout.Status] : null,
        };
        return new RecordedSample(
            k,
            signals,
            (controller is null ? Gap.Controller : Gap.None) | (actuator is null ? Gap.Actuator : Gap.None),
            ((actuator?[StreamLayout.Flags] ?? 0) & StreamLayout.LiveFlag) != 0,
            (Fault)(actuator?[StreamLayout.Status] ?? 0));

        double[] Next(int count, bool known) => Floats(known ? controller : null, (at += 4 * count) - (4 * count), count);
    }

    private static double[] Floats(byte[]? record, int at, int count) =>
    [
        .. Enumerable.Range(0, count).Select(i =>
            record is not null && BitConverter.ToSingle(record, at + (4 * i)) is var value && float.IsFinite(value)
                ? value
                : double.NaN),
    ];
}
