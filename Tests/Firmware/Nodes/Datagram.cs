using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>Reads and makes datagrams from docs/wire-protocol.md alone, so that the firmware's own layout code is under test.</summary>
internal static class Datagram
{
    public const int Command = 1, SyncRequest = 2, SyncReply = 3, State = 4, Output = 5, Hello = 6, Telemetry = 8, ProbeReport = 10;

    private const int TagBytes = 16;

    public static int Kind(this byte[] datagram) => datagram[2];

    public static int Path(this byte[] datagram) => datagram[3];

    public static long Run(this byte[] datagram) => datagram.Long(8);

    public static long Due(this byte[] command) => command.Long(16);

    public static float Value(this byte[] command, int input = 0) => BinaryPrimitives.ReadSingleLittleEndian(command.AsSpan(32 + (4 * input)));

    public static long Long(this byte[] datagram, int at) => BinaryPrimitives.ReadInt64LittleEndian(datagram.AsSpan(at));

    public static byte[] Body(this byte[] datagram) => datagram[..^TagBytes];

    public static byte[] Signed(this byte[] body, byte[]? key = null) => [.. body, .. HMACSHA256.HashData(key ?? TestLoop.Key, body)[..TagBytes]];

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
}
