using System;
using System.Collections;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Wire;

namespace Gainc.OnInterpreter.Tests;

/// <summary>The bench's end of the line to one board, with offsets from docs/wire-protocol.md.</summary>
internal sealed class Operator
{
    public readonly ArrayList Batches = new();
    public byte[] LastOrder = new byte[0], LastAnswer = new byte[272];

    private readonly Bench _bench;
    private long _id;

    public Operator(Bench bench)
    {
        _bench = bench;
        bench.Board.Port.Tap = Hear;
    }

    public uint Table => BitConverter.ToUInt32(LastAnswer, 36);

    /// <summary>Fetches a ticket, and then gives the order.</summary>
    public Verdict Give(OrderKind kind, int number = 0, byte[]? data = null)
    {
        Send(Seal(OrderKind.Ask, 0, null));
        return Send(LastOrder = Seal(kind, number, data));
    }

    public Verdict Send(byte[] order)
    {
        _bench.Board.Port.Deliver(order);
        long id = BitConverter.ToInt64(order, 8);
        for (int turn = 0; turn < 50 && (turn == 0 || BitConverter.ToInt64(LastAnswer, 8) != id); turn++)
        {
            _bench.Run(1, 500);
        }

        Assert.AreEqual(BitConverter.ToInt64(order, 8), BitConverter.ToInt64(LastAnswer, 8), "No answer");
        return (Verdict)LastAnswer[33];
    }

    public Verdict Upload(byte[] table)
    {
        for (int at = 0; at < table.Length; at += 512)
        {
            byte[] piece = new byte[table.Length - at < 512 ? table.Length - at : 512];
            Array.Copy(table, at, piece, 0, piece.Length);
            Assert.AreEqual((int)Verdict.Done, (int)Give(OrderKind.Store, at, piece), "Store");
        }

        int id = BitConverter.ToInt32(table, table.Length - 4);
        Verdict verdict = Give(OrderKind.Verify, id);
        return verdict == Verdict.Done ? Give(OrderKind.Switch, id) : verdict;
    }

    private byte[] Seal(OrderKind kind, int number, byte[]? data)
    {
        var order = new Packet(PacketKind.Order, 0, 556);
        order.PutLong(8, ++_id);
        Array.Copy(LastAnswer, 16, order.Bytes, 16, 16);
        order.Bytes[32] = (byte)kind;
        order.PutInt(34, 50_123);
        order.PutInt(36, number);
        order.PutInt(40, data == null ? 0 : data.Length);
        data?.CopyTo(order.Bytes, 44);
        byte[] datagram = new byte[556 + 16];
        order.Bytes.CopyTo(datagram, 0);
        Array.Copy(new PlainSigner(1).Sign(order.Bytes), 0, datagram, 556, 16);
        return datagram;
    }

    private bool Hear(int peer, byte[] datagram)
    {
        if (peer == Peer.MonitorHost + 50_123)
        {
            LastAnswer = datagram;
        }
        else if (peer == Peer.Monitor && datagram[2] == 18)
        {
            Batches.Add(datagram);
        }

        return peer < Peer.Count;
    }
}
