using System;
using System.Net;
using System.Net.Sockets;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Io;

/// <summary>A node's UDP socket, on a board or a computer. Once it is open, a network error is only a lost datagram.</summary>
internal sealed class UdpPort : IDatagramPort, IDisposable
{
    // With no interface up every call throws, and an exception costs a board time and memory.
    private const long RestMicros = 100_000;

    private readonly Socket _socket;
    private readonly IClock _clock;
    private readonly SendBackOff _backOff;
#if NANOFRAMEWORK_1_0
    private readonly EndPoint?[] _peers;
#else
    // The desktop would serialise an EndPoint into a new object at every send.
    private readonly SocketAddress?[] _peers;
#endif

    // The last place in _peers is for whichever port of the monitor's computer was last sent to.
    private readonly int _otherPortPlace;
    private byte[]? _monitorHost;
    private int _otherPort;

    // When the socket is next tried, or 0 while the network is up.
    private long _restUntil;

    /// <param name="clock">Times the rests after a failure.</param>
    /// <param name="listen">The local address. Port 0 takes any free port.</param>
    /// <param name="peers">The address of each peer, or null for one that has none.</param>
    /// <exception cref="SocketException">The address is in use, or is not this machine's.</exception>
    public UdpPort(IClock clock, UdpAddress listen, UdpAddress?[] peers)
    {
        _clock = clock;
        _backOff = new SendBackOff(peers.Length + 1);
        _otherPortPlace = peers.Length;
#if NANOFRAMEWORK_1_0
        _peers = new EndPoint[peers.Length + 1];
#else
        _peers = new SocketAddress[peers.Length + 1];
#endif
        for (int peer = 0; peer < peers.Length; peer++)
        {
            SetPeer(peer, peers[peer]);
        }

        // A timeout of 0 would mean for ever.
        _socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { ReceiveTimeout = 1, SendTimeout = 1 };
        try
        {
#if !NANOFRAMEWORK_1_0
            if (OperatingSystem.IsWindows())
            {
                // SIO_UDP_CONNRESET off, or a send to a closed port makes the next receive fail.
                _socket.IOControl(unchecked((int)0x9800000C), new byte[4], null);
            }
#endif
            _socket.Bind(EndPointOf(listen));
        }
        catch (SocketException)
        {
            _socket.Close();
            throw;
        }
    }

    /// <summary>The last call found no interface up, and none has succeeded since.</summary>
    public bool NetworkDown => _restUntil != 0;

    /// <summary>For a host that waits on several sockets, or asks which port it was given.</summary>
    public Socket Socket => _socket;

    /// <summary>Allocates, so it is for start-up.</summary>
    public void SetPeer(int peer, UdpAddress? address)
    {
        _monitorHost = peer == Peer.Monitor ? address?.Host : _monitorHost;
#if NANOFRAMEWORK_1_0
        _peers[peer] = address == null ? null : EndPointOf(address);
#else
        _peers[peer] = address == null ? null : EndPointOf(address).Serialize();
#endif
    }

    /// <summary>Waits for a datagram. A board ends the wait on a 10 ms tick, and a computer on a whole millisecond.</summary>
    /// <returns>Whether one is waiting. It is false at once while the network is down.</returns>
    public bool Wait(int micros)
    {
        if (_restUntil != 0 && _clock.NowMicros() < _restUntil)
        {
            return false;
        }

        try
        {
            bool waiting = _socket.Poll(micros > 0 ? micros : 0, SelectMode.SelectRead);
            _restUntil = 0;
            return waiting;
        }
        catch (SocketException error)
        {
            Note(error);
            return false;
        }
    }

    public int Receive(byte[] buffer)
    {
        // After an outage it is Wait that knows when to try again, and notes that the network is back.
        if (_restUntil != 0 && !Wait(0))
        {
            return -1;
        }

        try
        {
            // Available would not show an empty datagram, which still takes a place in the queue.
            return _socket.Poll(0, SelectMode.SelectRead) ? _socket.Receive(buffer, 0, buffer.Length, SocketFlags.None) : -1;
        }
        catch (SocketException error)
        {
            Note(error);

            // Windows fills the buffer and then throws, where others cut the datagram silently.
            return error.ErrorCode == (int)SocketError.MessageSize ? buffer.Length : -1;
        }
    }

    public bool Send(int peer, byte[] datagram, int length)
    {
        if (peer >= _otherPortPlace)
        {
            if (peer < Peer.MonitorHost || _monitorHost == null)
            {
                return false;
            }

            if (peer - Peer.MonitorHost != _otherPort)
            {
                SetPeer(_otherPortPlace, new UdpAddress(_monitorHost, _otherPort = peer - Peer.MonitorHost));
            }

            peer = _otherPortPlace;
        }

        var address = _peers[peer];
        if (address == null || (_restUntil != 0 && _clock.NowMicros() < _restUntil))
        {
            return false;
        }

        long restUntil = _backOff.RestUntil[peer];
        if (restUntil != 0 && _clock.NowMicros() < restUntil)
        {
            return false;
        }

        try
        {
#if NANOFRAMEWORK_1_0
            int sent = _socket.SendTo(datagram, 0, length, SocketFlags.None, address);
#else
            int sent = _socket.SendTo(datagram.AsSpan(0, length), SocketFlags.None, address);
#endif
            if (restUntil != 0)
            {
                _backOff.Succeeded(peer);
            }

            return sent == length;
        }
        catch (SocketException error)
        {
            _backOff.Failed(peer, _clock.NowMicros());
            Note(error);
            return false;
        }
    }

    public void Dispose() => _socket.Close();

    private static IPEndPoint EndPointOf(UdpAddress address) => new(new IPAddress(address.Host), address.Port);

    // Any other error may concern one peer alone, and must not silence the other paths.
    private void Note(SocketException error)
    {
#if NANOFRAMEWORK_1_0
        if (error.ErrorCode == (int)SocketError.NetworkDown)
#else
        if (error.SocketErrorCode == SocketError.NetworkDown)
#endif
        {
            _restUntil = _clock.NowMicros() + RestMicros;
        }
    }
}
