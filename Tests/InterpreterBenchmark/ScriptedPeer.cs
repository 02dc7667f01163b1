using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.InterpreterBenchmark;

/// <summary>The world of the node under measurement: a clock that is set by hand, one waiting datagram and an all-zero signature.</summary>
internal abstract class ScriptedPeer : IClock, IDatagramPort, ISigner, IMachine
{
    /// <summary>Every boot and run id.</summary>
    protected const long Id = 77;

    protected long Now;
    protected byte[]? Waiting;

    private readonly byte[] _digest = new byte[32];

    public long NowMicros() => Now;

    public long RandomBits() => Id;

    public int FreeBytes() => -1;

    public byte[] Sign(byte[] message) => _digest;

    public abstract bool Send(int peer, byte[] datagram, int length);

    public int Receive(byte[] buffer)
    {
        byte[]? datagram = Waiting;
        if (datagram == null)
        {
            return -1;
        }

        Waiting = null;
        Array.Copy(datagram, 0, buffer, 0, datagram.Length);
        return datagram.Length;
    }

    protected static Packet Tagged(PacketKind kind, TableHeader table, int length)
    {
        var packet = new Packet(kind, table.Id, length + Frame.TagBytes);
        packet.PutLong(Frame.RunAt, Id);
        return packet;
    }
}
