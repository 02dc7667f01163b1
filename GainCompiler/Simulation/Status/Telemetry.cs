using System.Security.Cryptography;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Simulation.Status;

/// <summary>One node's report. The worst times are those since its last report.</summary>
internal sealed record Telemetry
{
    public required string Name { get; init; }

    public required Role Role { get; init; }

    public required long Boot { get; init; }

    public required long UptimeMicros { get; init; }

    public required uint TableId { get; init; }

    public required NodeState State { get; init; }

    public required Fault Fault { get; init; }

    public required int StepMicros { get; init; }

    public required int WorstStepMicros { get; init; }

    public required int WorstLatenessMicros { get; init; }

    /// <summary>Null where the node cannot tell.</summary>
    public required int? FreeBytes { get; init; }

    /// <summary>Null before the node has heard the actuator.</summary>
    public required int? ClockErrorMicros { get; init; }

    public required int DriftPpb { get; init; }

    /// <summary>For each path, whether the node believes it alive. Null unless it is a controller with failover.</summary>
    public IReadOnlyList<bool>? Alive { get; init; }

    /// <summary>As sent: each wraps at 2^32.</summary>
    public required Counts Counts { get; init; }

    /// <returns>Null unless the datagram is telemetry of this protocol version, signed with the key.</returns>
    public static Telemetry? Read(ReadOnlySpan<byte> datagram, byte[] key)
    {
        if (datagram.Length < TelemetryLayout.Counters + Frame.TagBytes || datagram[Frame.MagicAt] != Frame.Magic
            || datagram[Frame.VersionAt] != Frame.Version || datagram[Frame.KindAt] != (byte)PacketKind.Telemetry)
        {
            return null;
        }

        byte[] body = datagram[..^Frame.TagBytes].ToArray();
        int general = body[TelemetryLayout.GeneralCounters], paths = body[TelemetryLayout.Paths];
        bool sound = CryptographicOperations.FixedTimeEquals(
            HMACSHA256.HashData(key, body).AsSpan(0, Frame.TagBytes), datagram[^Frame.TagBytes..])
            && body.Length == TelemetryLayout.Length(general + (paths * Counters.EachPath))
            && paths <= Frame.MaxPaths && body[TelemetryLayout.NameLength] <= TelemetryLayout.MaxNameLength;
        return sound ? Decode(body, general, paths) : null;
    }

    private static Telemetry Decode(byte[] body, int general, int paths)
    {
        IEnumerable<byte> name = body.Skip(TelemetryLayout.Name).Take(body[TelemetryLayout.NameLength]);
        return new Telemetry
        {
            Name = string.Concat(name.Select(letter => letter is >= 0x20 and < 0x7F ? (char)letter : '?')),
            Role = (Role)body[TelemetryLayout.Role],
            Boot = BitConverter.ToInt64(body, Frame.RunAt),
            UptimeMicros = BitConverter.ToInt64(body, TelemetryLayout.UptimeMicros),
            TableId = BitConverter.ToUInt32(body, Frame.TableAt),
            State = (NodeState)body[TelemetryLayout.State],
            Fault = (Fault)body[TelemetryLayout.Fault],
            StepMicros = Int(TelemetryLayout.StepMicros),
            WorstStepMicros = Int(TelemetryLayout.WorstStepMicros),
            WorstLatenessMicros = Int(TelemetryLayout.WorstLatenessMicros),
            FreeBytes = Known(TelemetryLayout.FreeBytes),
            ClockErrorMicros = Known(TelemetryLayout.ClockErrorMicros),
            DriftPpb = Int(TelemetryLayout.DriftPpb),
            Alive = body[TelemetryLayout.JudgesPaths] == 0
                ? null
                : [.. Enumerable.Range(0, paths).Select(path => (body[TelemetryLayout.DeadPaths] & (1 << path)) == 0)],

            // Another release may send more general counters than this one knows, or fewer.
            Counts = new Counts(
            [
                .. Enumerable.Range(0, Counters.General).Select(i => i < general ? Count(i) : 0),
                .. Enumerable.Range(general, paths * Counters.EachPath).Select(Count),
            ]),
        };

        int Int(int at) => BitConverter.ToInt32(body, at);

        int? Known(int at) => Int(at) < 0 ? null : Int(at);

        long Count(int index) => BitConverter.ToUInt32(body, TelemetryLayout.Counters + (4 * index));
    }
}
