using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Wire;

/// <summary>Signs what a node sends, and lets in only authentic packets of the kinds that it expects.</summary>
internal sealed class Channel
{
    public readonly uint TableId;

    /// <summary>
    /// The datagram last received; sending overwrites it. One byte longer than any valid one, because the socket cuts silently.
    /// </summary>
    public readonly byte[] Datagram = new byte[Frame.MaxBytes + 1];

    /// <summary>The likely misconfiguration if nothing authentic has come since a refusal.</summary>
    public Fault Mismatch;

    private const uint AnyTable = 0;
    private const long AllButPath = ~(0xFFL << (8 * Frame.PathAt));

    private readonly IDatagramPort _port;
    private readonly ISigner _signer;
    private readonly Counters _counters;
    private readonly Packet?[] _expected = new Packet[Frame.KindLimit];

    public Channel(NodeHost host, uint tableId, Counters counters)
    {
        _port = host.Port;
        _signer = host.Signer;
        TableId = tableId;
        _counters = counters;
    }

    public Packet Outgoing(PacketKind kind, int length) => new(kind, TableId, length);

    /// <summary>From now on <see cref="Open"/> accepts this kind, and leaves each one in the returned packet.</summary>
    public Packet Expect(PacketKind kind, int length) => _expected[(int)kind] = Outgoing(kind, length);

    /// <summary>As <see cref="Expect"/>, for a kind whose table id is 0. It does not touch <see cref="Mismatch"/>.</summary>
    public Packet ExpectOfAnyTable(PacketKind kind, int length) => _expected[(int)kind] = new Packet(kind, AnyTable, length);

    public void Send(int peer, Packet packet)
    {
        byte[] bytes = packet.Bytes, datagram = Datagram;
        int length = packet.Length;
        Array.Copy(bytes, 0, datagram, 0, length);
        Array.Copy(_signer.Sign(bytes), 0, datagram, length, Frame.TagBytes);
        if (!_port.Send(peer, datagram, length + Frame.TagBytes))
        {
            _counters.Add(Counter.SendFailed);
        }
    }

    /// <returns>The length of the next datagram, or -1 if none is waiting.</returns>
    public int Receive() => _port.Receive(Datagram);

    /// <summary>Checks the datagram just received.</summary>
    /// <returns>The expected packet that now holds it, or null if it was refused and counted.</returns>
    public Packet? Open(int length)
    {
        byte[] datagram = Datagram;
        int kind = datagram[Frame.KindAt], signedLength = length - Frame.TagBytes;
        Packet? packet = kind < Frame.KindLimit ? _expected[kind] : null;
        bool fits = packet != null && signedLength == packet.Length
            && (BitConverter.ToInt64(datagram, 0) & AllButPath) == packet.Opening;
        if (fits && IsAuthentic(datagram, signedLength, packet!.Bytes))
        {
            if (Mismatch != Fault.None && packet.TableId == TableId)
            {
                Mismatch = Fault.None;
            }

            return packet;
        }

        if (IsFramed(length))
        {
            Counter reason = fits ? Counter.WrongKey : Diagnose(packet, length);
            if (packet == null || packet.TableId == TableId)
            {
                Refuse(reason);
            }
            else
            {
                _counters.Add(reason);
            }
        }

        return null;
    }

    /// <summary>The checks that need no key. A datagram that fails is counted.</summary>
    public bool IsFramed(int length)
    {
        byte[] datagram = Datagram;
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

    /// <summary>Copies what is signed of a datagram into a packet's bytes, and checks the tag that follows it.</summary>
    private bool IsAuthentic(byte[] datagram, int length, byte[] bytes)
    {
        Array.Copy(datagram, 0, bytes, 0, length);
        byte[] digest = _signer.Sign(bytes);

        // Both halves are always compared, so the time taken does not tell how much of a forged tag was right.
        return ((BitConverter.ToInt64(digest, 0) ^ BitConverter.ToInt64(datagram, length))
            | (BitConverter.ToInt64(digest, 8) ^ BitConverter.ToInt64(datagram, length + 8))) == 0;
    }

    /// <summary>Says what is wrong with a framed datagram that is not an expected packet of this table.</summary>
    private Counter Diagnose(Packet? packet, int length)
    {
        if (packet == null)
        {
            return Counter.Malformed;
        }

        if (length - Frame.TagBytes == packet.Length)
        {
            return IsAuthentic(Datagram, packet.Length, packet.Bytes) ? Counter.WrongTable : Counter.WrongKey;
        }

        return BitConverter.ToUInt32(Datagram, Frame.TableAt) != packet.TableId ? Counter.WrongTable
            : length - Frame.TagBytes < packet.Length ? Counter.Truncated
            : Counter.Oversized;
    }

    private void Refuse(Counter reason)
    {
        _counters.Add(reason);
        Mismatch = reason switch
        {
            Counter.WrongKey => Fault.WrongKey,
            Counter.WrongTable => Fault.WrongTable,
            Counter.WrongVersion => Fault.WrongVersion,
            _ => Mismatch,
        };
    }
}
