using System;
using System.Collections;
using Gainc.Firmware.Hosting;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Sees each datagram as it is sent, and may change it.</summary>
/// <returns>False to lose it.</returns>
internal delegate bool Tap(int peer, byte[] datagram);

/// <summary>Virtual time, and the datagrams on their way.</summary>
internal sealed class Network
{
    public long Now;

    private readonly ArrayList _inFlight = new();

    public long NextArrival => _inFlight.Count == 0 ? long.MaxValue : ((Flight)_inFlight[0]!).At;

    public void Carry(Port to, byte[] datagram, long delayMicros)
    {
        int place = _inFlight.Count;
        while (place > 0 && ((Flight)_inFlight[place - 1]!).At > Now + delayMicros)
        {
            place--;
        }

        _inFlight.Insert(place, new Flight(Now + delayMicros, to, datagram));
    }

    public void MoveTo(long time)
    {
        Now = time;
        while (NextArrival <= time)
        {
            var flight = (Flight)_inFlight[0]!;
            _inFlight.RemoveAt(0);
            flight.To.Deliver(flight.Datagram);
        }
    }

    private sealed class Flight
    {
        public readonly long At;
        public readonly Port To;
        public readonly byte[] Datagram;

        public Flight(long at, Port to, byte[] datagram)
        {
            At = at;
            To = to;
            Datagram = datagram;
        }
    }
}

/// <summary>A socket with the ESP32's queue of six.</summary>
internal sealed class Port : IDatagramPort
{
    public Tap? Tap;
    public int Sent;

    private readonly Network _network;
    private readonly ArrayList _queue = new();
    private readonly Port?[] _peers = new Port[Peer.Count];
    private readonly long[] _delays = new long[Peer.Count];

    public Port(Network network) => _network = network;

    public bool HasWaiting => _queue.Count > 0;

    /// <summary>Joins two ports both ways.</summary>
    public void Link(int peer, Port other, int peerAtOther, long delayMicros)
    {
        _peers[peer] = other;
        other._peers[peerAtOther] = this;
        _delays[peer] = other._delays[peerAtOther] = delayMicros;
    }

    public void Deliver(byte[] datagram)
    {
        if (_queue.Count < 6)
        {
            _queue.Add(datagram);
        }
    }

    public int Receive(byte[] buffer)
    {
        if (!HasWaiting)
        {
            return -1;
        }

        byte[] datagram = (byte[])_queue[0]!;
        int length = datagram.Length < buffer.Length ? datagram.Length : buffer.Length;
        _queue.RemoveAt(0);
        Array.Copy(datagram, 0, buffer, 0, length);
        return length;
    }

    public bool Send(int peer, byte[] datagram, int length)
    {
        byte[] copy = new byte[length];
        Array.Copy(datagram, 0, copy, 0, length);
        Sent++;
        if ((Tap == null || Tap(peer, copy)) && _peers[peer] != null)
        {
            _network.Carry(_peers[peer]!, copy, _delays[peer]);
        }

        return true;
    }
}
