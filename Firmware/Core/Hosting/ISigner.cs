namespace Gainc.Firmware.Hosting;

internal interface ISigner
{
    /// <summary>HMAC-SHA256 of the whole array, which is all that the device's library offers.</summary>
    /// <returns>The 32-byte digest, valid until the next call.</returns>
    byte[] Sign(byte[] message);
}
