using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Wire;

/// <summary>Signs what a node sends, and lets in only authentic packets of the kinds that it expects.</summary>
internal sealed class Channel
{
    public readonly uint TableId;

    /// <summary>The likely misconfiguration if nothing authentic has come since a refusal.</summary>
    public Fault Mismatch;

    private readonly IDatagramPort _port;
    private readonly ISigner _signer;
    private readonly Counters _counters;
    private readonly Packet?[] _expected = new Packet[(int)PacketKind.ProbeReport + 1];

    // One byte more than any valid datagram, because the socket cuts longer ones silently.
    private readonly byte[] _datagram = new byte[Frame.MaxBytes + 1];

    public Channel(NodeHost host, uint tableId, Counters counters)
    {
        _port = host.Port;
        _signer = host.Signer;
        TableId = tableId;
        _counters = counters;
    }

    /// <summary>The datagram last received. Sending overwrites it.</summary>
    public byte[] Datagram => _datagram;

    public Packet Outgoing(PacketKind kind, int length) => new(kind, TableId, length);

    /// <summary>From now on <see cref="Open"/> accepts this kind, and leaves each one in the returned packet.</summary>
    public Packet Expect(PacketKind kind, int length) => _expected[(int)kind] = Outgoing(kind, length);

    public void Send(int peer, Packet packet)
    {
        byte[] bytes = packet.Bytes;
        byte[] datagram = _datagram;
        int length = bytes.Length;
        Array.Copy(bytes, 0, datagram, 0, length);
        Array.Copy(_signer.Sign(bytes), 0, datagram, length, Frame.TagBytes);
        if (!_port.Send(peer, datagram, length + Frame.TagBytes))
        {
            _counters.Add(Counter.SendFailed);
        }
    }

    /// <returns>The length of the next datagram, or -1 if none is waiting.</returns>
    public int Receive() => _port.Receive(_datagram);

    /// <summary>Checks the datagram just received.</summary>
    /// <returns>The expected packet that now holds it, or null if it was refused and counted.</returns>
    public Packet? Open(int length)
    {
        if (!IsFramed(length))
        {
            return null;
        }

        byte[] datagram = _datagram;
        int kind = datagram[Frame.KindAt];
        Packet? packet = kind <= (int)PacketKind.ProbeReport ? _expected[kind] : null;
        if (packet == null)
        {
            return Refuse(Counter.Malformed);
        }

        byte[] bytes = packet.Bytes;
        int signed = length - Frame.TagBytes;
        bool sameTable = BitConverter.ToUInt32(datagram, Frame.TableAt) == TableId;
        if (signed != bytes.Length)
        {
            return Refuse(!sameTable ? Counter.WrongTable : signed < bytes.Length ? Counter.Truncated : Counter.Oversized);
        }

        Array.Copy(datagram, 0, bytes, 0, signed);
        byte[] digest = _signer.Sign(bytes);

        // Both halves are always compared, so the time taken does not tell how much of a forged tag was right.
        if (((BitConverter.ToInt64(digest, 0) ^ BitConverter.ToInt64(datagram, signed))
            | (BitConverter.ToInt64(digest, 8) ^ BitConverter.ToInt64(datagram, signed + 8))) != 0)
        {
            return Refuse(Counter.WrongKey);
        }

        if (!sameTable)
        {
            return Refuse(Counter.WrongTable);
        }

        Mismatch = Fault.None;
        return packet;
    }

    /// <summary>The checks that need no key. A datagram that fails is counted.</summary>
    public bool IsFramed(int length)
    {
        byte[] datagram = _datagram;
        if (length >= Frame.HeaderBytes + Frame.TagBytes && length <= Frame.MaxBytes
            && datagram[Frame.MagicAt] == Frame.Magic && datagram[Frame.VersionAt] == Frame.Version)
        {
            return true;
        }

        Refuse(
            length == 0 ? Counter.Empty
            : length > Frame.MaxBytes ? Counter.Oversized
            : datagram[Frame.MagicAt] != Frame.Magic ? Counter.Malformed
            : length > Frame.VersionAt && datagram[Frame.VersionAt] != Frame.Version ? Counter.WrongVersion
            : Counter.Truncated);
        return false;
    }

    private Packet? Refuse(Counter reason)
    {
        _counters.Add(reason);
        Mismatch = reason switch
        {
            Counter.WrongKey => Fault.WrongKey,
            Counter.WrongTable => Fault.WrongTable,
            Counter.WrongVersion => Fault.WrongVersion,
            _ => Mismatch,
        };
        return null;
    }
}
