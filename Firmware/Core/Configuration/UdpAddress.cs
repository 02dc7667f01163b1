namespace Gainc.Firmware.Configuration;

internal sealed class UdpAddress
{
    /// <summary>The four bytes of an IPv4 address, as written.</summary>
    public readonly byte[] Host;

    public readonly int Port;

    public UdpAddress(byte[] host, int port)
    {
        Host = host;
        Port = port;
    }

    public override string ToString() => Host[0] + "." + Host[1] + "." + Host[2] + "." + Host[3] + ":" + Port;
}
