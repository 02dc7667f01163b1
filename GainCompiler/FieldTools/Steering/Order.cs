using System.Runtime.InteropServices;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Steering;

/// <summary>What the bench asks of a node. <see cref="OrderLayout"/> says what each kind's number and data are.</summary>
internal sealed record Order(OrderKind Kind, int Number = 0, ReadOnlyMemory<byte> Data = default, byte Flags = 0)
{
    /// <param name="target">In the plant's own units.</param>
    public static Order Reference(float[] target, int rampSamples) =>
        new(OrderKind.Reference, rampSamples, MemoryMarshal.AsBytes(target.AsSpan()).ToArray());

    /// <param name="id">Random. The node acts once on each id, however often it is sent.</param>
    /// <param name="last">
    /// The node's latest answer, whose ticket makes this order fresh. With none, the order only fetches one.
    /// </param>
    /// <param name="replyPort">Where the answer goes on the monitor's computer; 0 for the monitor's own port.</param>
    public byte[] Seal(long id, Answer? last, int replyPort, byte[] key)
    {
        var packet = new Packet(PacketKind.Order, tableId: 0, OrderLayout.Length);
        packet.PutLong(Frame.RunAt, id);
        packet.PutLong(OrderLayout.Boot, last?.Boot ?? 0);
        packet.PutLong(OrderLayout.Ticket, last?.Ticket ?? 0);
        packet.Bytes[OrderLayout.Kind] = (byte)Kind;
        packet.Bytes[OrderLayout.Flags] = Flags;
        BitConverter.TryWriteBytes(packet.Bytes.AsSpan(OrderLayout.ReplyPort), (ushort)replyPort);
        packet.PutInt(OrderLayout.Number, Number);
        packet.PutInt(OrderLayout.DataLength, Data.Length);
        Data.CopyTo(packet.Bytes.AsMemory(OrderLayout.Data));
        return SignedDatagram.Seal(packet.Bytes, key);
    }
}
