using System.Security.Cryptography;
using Gainc.Firmware.Hosting;

namespace Gainc.Simulation.Hosting;

/// <summary>HMAC-SHA256 on the desktop. Not thread-safe: each node has its own.</summary>
internal sealed class HmacSigner(byte[] key) : ISigner, IDisposable
{
    private readonly IncrementalHash _hmac = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, key);
    private readonly byte[] _digest = new byte[HMACSHA256.HashSizeInBytes];

    public static byte[] NewKey() => RandomNumberGenerator.GetBytes(Firmware.Configuration.NodeConfig.KeyBytes);

    public byte[] Sign(byte[] message)
    {
        _hmac.AppendData(message);
        _hmac.GetHashAndReset(_digest);
        return _digest;
    }

    public void Dispose() => _hmac.Dispose();
}
