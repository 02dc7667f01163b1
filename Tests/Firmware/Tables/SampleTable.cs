using System.Buffers.Binary;
using System.IO.Hashing;

namespace Gainc.Firmware.Tests.Tables;

/// <summary>The stored tables, which are the examples of docs/table-format.md. gainc's writer had no part in them.</summary>
internal static class SampleTable
{
    public static byte[] Bytes(int version = 1) =>
        File.ReadAllBytes(Repository.File($"Tests/Firmware/Samples/table-v{version}.bin"));

    /// <summary>The sample with words replaced and the checksum repaired, as a faulty writer would leave it.</summary>
    public static byte[] With(int version, params (int Word, int Value)[] changes)
    {
        byte[] bytes = Bytes(version);
        foreach ((int word, int value) in changes)
        {
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(4 * word), value);
        }

        return RepairChecksum(bytes);
    }

    public static byte[] RepairChecksum(byte[] bytes)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(^4), Crc32.HashToUInt32(bytes.AsSpan(..^4)));
        return bytes;
    }
}
