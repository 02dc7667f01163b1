using System.Net;
using System.Net.Sockets;
using Gainc.Design;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;

namespace Gainc.Simulation.Hosting;

/// <summary>UDP addresses and sockets on a computer, with refusals fit to show a user.</summary>
internal static class Addresses
{
    /// <summary>Port 0 takes any free port.</summary>
    public static UdpAddress Loopback(int port = 0) => new([127, 0, 0, 1], port);

    /// <param name="text">Such as 127.0.0.1:47000.</param>
    /// <param name="source">The flag or key that gave it.</param>
    public static UdpAddress Parse(string text, string source) =>
        text.Count(letter => letter == '.') == 3 && IPEndPoint.TryParse(text, out IPEndPoint? parsed)
            && parsed is { AddressFamily: AddressFamily.InterNetwork, Port: > 0 }
            ? From(parsed)
            : throw new BadInputException($"{source}: '{text}' is not an IPv4 address with a port. Write it like "
                + "127.0.0.1:47000.");

    public static UdpAddress Of(UdpPort port) => From((IPEndPoint)port.Socket.LocalEndPoint!);

    /// <param name="who">Who listens, such as "The actuator".</param>
    /// <param name="clock">The port's clock.</param>
    /// <param name="listen">The local address.</param>
    /// <param name="peers">Indexed by <see cref="Peer"/>; null leaves them all unset.</param>
    public static UdpPort Open(string who, IClock clock, UdpAddress listen, UdpAddress?[]? peers = null)
    {
        try
        {
            return new UdpPort(clock, listen, peers ?? new UdpAddress?[Peer.Count]);
        }
        catch (SocketException error)
        {
            string reason = error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "another program is using that port. Stop it, or choose another port.",
                SocketError.AddressNotAvailable =>
                    "this computer does not have that address. Join that network, or change the address.",
                _ => $"{error.Message.TrimEnd('.')}. Choose another address or port.",
            };
            throw new CheckFailedException($"{who} cannot listen on {listen}: {reason}", error);
        }
    }

    public static UdpAddress From(IPEndPoint endPoint) => new(endPoint.Address.GetAddressBytes(), endPoint.Port);
}
