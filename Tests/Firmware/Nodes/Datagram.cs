using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>
/// Reads and makes datagrams from docs/wire-protocol.md alone, so that the firmware's own layout code is under test.
/// </summary>
internal static class Datagram
{
    public const int Command = 1, SyncRequest = 2, SyncReply = 3, State = 4, Output = 5, Hello = 6;
    public const int Telemetry = 8, ProbeReport = 10, TimedCommand = 11, Receipt = 12, Observation = 13;

    private const int TagBytes = 16;

    public static int Kind(this byte[] datagram) => datagram[2];

    public static int Path(this byte[] datagram) => datagram[3];

    public static long Run(this byte[] datagram) => datagram.Long(8);

    public static bool IsCommand(this byte[] datagram) => datagram.Kind() is Command or TimedCommand;

    /// <summary>A timed command starts as a sync request does.</summary>
    public static bool IsRequest(this byte[] datagram) => datagram.Kind() is SyncRequest or TimedCommand;

    /// <summary>A receipt starts as a sync reply does.</summary>
    public static bool IsAnswer(this byte[] datagram) => datagram.Kind() is SyncReply or Receipt;

    public static long Due(this byte[] command) => command.Long(command.Kind() == Command ? 16 : 64);

    public static long End(this byte[] command) => command.Long(command.Kind() == Command ? 24 : 48);

    /// <summary>The bias follows the inputs.</summary>
    public static float Value(this byte[] command, int input = 0) => command.Float(command.ValuesAt() + (4 * input));

    /// <summary>The same command, signed again, for another sample and with other values.</summary>
    public static byte[] With(this byte[] command, long due, params float[] values)
    {
        byte[] body = command.Body();
        BinaryPrimitives.WriteInt64LittleEndian(body.AsSpan(command.Kind() == Command ? 16 : 64), due);
        Buffer.BlockCopy(values, 0, body, command.ValuesAt(), 4 * values.Length);
        return body.Signed();
    }

    public static float Float(this byte[] datagram, int at) => BinaryPrimitives.ReadSingleLittleEndian(datagram.AsSpan(at));

    public static long Long(this byte[] datagram, int at) => BinaryPrimitives.ReadInt64LittleEndian(datagram.AsSpan(at));

    public static byte[] Body(this byte[] datagram) => datagram[..^TagBytes];

    public static byte[] Signed(this byte[] body, byte[]? key = null) =>
        [.. body, .. HMACSHA256.HashData(key ?? TestLoop.Key, body)[..TagBytes]];

    /// <summary>A signed datagram whose fields are 64-bit integers followed by floats.</summary>
    public static byte[] Make(int kind, int path, uint table, long run, long[] integers, params float[] values)
    {
        using var body = new MemoryStream();
        using (var writer = new BinaryWriter(body))
        {
            writer.Write([0xC7, 1, (byte)kind, (byte)path]);
            writer.Write(table);
            writer.Write(run);
            Array.ForEach(integers, writer.Write);
            Array.ForEach(values, writer.Write);
        }

        return body.ToArray().Signed();
    }

    /// <summary>A sync request of the first release, on the first path, that asks to drive the loop's present actuator.</summary>
    public static byte[] Drive(TestLoop loop, long run, long controller, long sentAt, long claimedTime) => Make(
        SyncRequest, 0, loop.Table.Id, run, [controller, sentAt, loop.Actuator.BootId, claimedTime - sentAt, 0, 2])
        [..58].Signed();

    private static int ValuesAt(this byte[] command) => command.Kind() == Command ? 32 : 72;
}
