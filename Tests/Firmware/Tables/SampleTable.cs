using System.Buffers.Binary;
using System.IO.Hashing;

namespace Gainc.Firmware.Tests.Tables;

/// <summary>The stored version-1 table, which is the example of docs/table-format.md. gainc's writer had no part in it.</summary>
internal static class SampleTable
{
    public static byte[] Bytes() => File.ReadAllBytes(Repository.File("Tests/Firmware/Samples/table-v1.bin"));

    /// <summary>The sample with words replaced and the checksum repaired, as a faulty writer would leave it.</summary>
    public static byte[] With(params (int Word, int Value)[] changes)
    {
        byte[] bytes = Bytes();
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
