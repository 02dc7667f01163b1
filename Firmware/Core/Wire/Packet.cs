using System;

namespace Gainc.Firmware.Wire;

/// <summary>The bytes of one kind of packet, without the tag. Made at start-up and used again for every datagram.</summary>
internal sealed class Packet
{
    /// <summary>Exactly as long as what is signed.</summary>
    public readonly byte[] Bytes;

    /// <summary>Of <see cref="Bytes"/>: on the interpreter a field is cheaper than an array's length.</summary>
    public readonly int Length;

    /// <summary>The first eight bytes with no path: the magic, the version, the kind and the table.</summary>
    public readonly long Opening;

    public readonly uint TableId;

    public Packet(PacketKind kind, uint tableId, int length)
    {
        Bytes = new byte[length];
        Length = length;
        TableId = tableId;
        Bytes[Frame.MagicAt] = Frame.Magic;
        Bytes[Frame.VersionAt] = Frame.Version;
        Bytes[Frame.KindAt] = (byte)kind;
        PutCount(Frame.TableAt, tableId);
        Opening = BitConverter.ToInt64(Bytes, 0);
    }

    public void PutInt(int at, int value)
    {
        byte[] bytes = Bytes;
        bytes[at] = (byte)value;
        bytes[at + 1] = (byte)(value >> 8);
        bytes[at + 2] = (byte)(value >> 16);
        bytes[at + 3] = (byte)(value >> 24);
    }

    public void PutCount(int at, uint value) => PutInt(at, (int)value);

    /// <summary>Most counters stand still, so only those that differ from what was last written are written.</summary>
    public void PutCounts(int at, uint[] values, uint[] written)
    {
        for (int i = 0, count = values.Length; i < count; i++)
        {
            if (values[i] != written[i])
            {
                written[i] = values[i];
                PutInt(at + (4 * i), (int)values[i]);
            }
        }
    }

    public void PutLong(int at, long value)
    {
#if NANOFRAMEWORK_1_0
        // It allocates, but takes the interpreter half as long as eight stores.
        Array.Copy(BitConverter.GetBytes(value), 0, Bytes, at, 8);
#else
        BitConverter.TryWriteBytes(Bytes.AsSpan(at, 8), value);
#endif
    }

    /// <summary>For a field that seldom changes: a read costs the interpreter far less than a write.</summary>
    public void UpdateLong(int at, long value)
    {
        if (BitConverter.ToInt64(Bytes, at) != value)
        {
            PutLong(at, value);
        }
    }

    /// <summary>A duration in 32 bits; one that does not fit becomes the nearest that does.</summary>
    public void PutMicros(int at, long micros) =>
        PutInt(at, micros > int.MaxValue ? int.MaxValue : micros < int.MinValue ? int.MinValue : (int)micros);

    public void PutFloat(int at, float value)
    {
#if NANOFRAMEWORK_1_0
        Array.Copy(BitConverter.GetBytes(value), 0, Bytes, at, 4);
#else
        BitConverter.TryWriteBytes(Bytes.AsSpan(at, 4), value);
#endif
    }

    public void PutFloats(int at, float[] values, int first, int count)
    {
        for (int i = 0; i < count; i++)
        {
            PutFloat(at + (4 * i), values[first + i]);
        }
    }
}
