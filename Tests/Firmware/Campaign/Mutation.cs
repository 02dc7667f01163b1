using Gainc.Design.Support;

namespace Gainc.Firmware.Tests.Campaign;

internal static class Mutation
{
    private static readonly long[] EdgeCases =
        [0, 1, -1, long.MaxValue, long.MinValue, int.MaxValue, int.MinValue, uint.MaxValue, 0x7FC00000_7F800000,
            long.MaxValue / 2];

    /// <summary>A copy with one flipped bit, one changed byte, one field set to an edge case, or another length.</summary>
    public static byte[] Of(byte[] original, SeededRandom random)
    {
        byte[] bytes = [.. original];
        int at = random.Next(bytes.Length);
        switch (bytes.Length < 8 ? 4 : random.Next(5))
        {
            case 0:
                bytes[at] ^= (byte)(1 << random.Next(8));
                break;
            case 1:
                bytes[at] = (byte)random.Next(256);
                break;
            case 2:
                BitConverter.GetBytes(EdgeCases[random.Next(EdgeCases.Length)]).CopyTo(bytes, 8 * random.Next(bytes.Length / 8));
                break;
            case 3:
                return bytes[..at];
            default:
                Array.Resize(ref bytes, bytes.Length + 1 + random.Next(random.Chance(0.9) ? 8 : 2000));
                break;
        }

        return bytes;
    }
}
