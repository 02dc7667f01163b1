using System.Security.Cryptography;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Steering;

internal static class SignedDatagram
{
    public static byte[] Seal(byte[] body, byte[] key) => [.. body, .. HMACSHA256.HashData(key, body).AsSpan(0, Frame.TagBytes)];

    /// <returns>
    /// The bytes before the tag, or null unless the datagram is of this kind and version, and signed with the key.
    /// </returns>
    public static byte[]? Open(ReadOnlySpan<byte> datagram, PacketKind kind, byte[] key) =>
        datagram.Length >= Frame.HeaderBytes + Frame.TagBytes && datagram[Frame.MagicAt] == Frame.Magic
            && datagram[Frame.VersionAt] == Frame.Version && datagram[Frame.KindAt] == (byte)kind
            && CryptographicOperations.FixedTimeEquals(
                HMACSHA256.HashData(key, datagram[..^Frame.TagBytes]).AsSpan(0, Frame.TagBytes), datagram[^Frame.TagBytes..])
            ? datagram[..^Frame.TagBytes].ToArray()
            : null;
}
