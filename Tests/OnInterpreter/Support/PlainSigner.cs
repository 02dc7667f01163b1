using Gainc.Firmware.Hosting;

namespace Gainc.OnInterpreter.Tests;

/// <summary>A keyed checksum, and no protection at all: nanoCLR has no cryptography off a board.</summary>
internal sealed class PlainSigner : ISigner
{
    private readonly int _key;

    public PlainSigner(int key) => _key = key;

    public byte[] Sign(byte[] message)
    {
        // Kept to 23 bits, so that no product overflows. The multiplier is odd, so any one changed byte shows.
        int sum = _key & 0xFFFF;
        foreach (byte value in message)
        {
            sum = ((sum * 131) + value) & 0x7FFFFF;
        }

        // A new array at each call, as on a board.
        byte[] digest = new byte[32];
        for (int i = 0; i < 16; i++)
        {
            digest[i] = (byte)((sum >> (8 * (i % 3))) + i);
        }

        return digest;
    }
}
