using System.Security.Cryptography;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Esp32;

internal sealed class HmacSigner : ISigner
{
    private readonly byte[] _key;

    public HmacSigner(byte[] key) => _key = key;

    // HashData makes one array a call, and ComputeHash two.
    public byte[] Sign(byte[] message) => HMACSHA256.HashData(_key, message);
}
