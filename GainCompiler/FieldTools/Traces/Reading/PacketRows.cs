using System.Runtime.InteropServices;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>What one line of a file says about a packet.</summary>
/// <param name="Number">Its sequence number.</param>
/// <param name="SentAt">NaN where unknown.</param>
/// <param name="DelayMillis">As in <see cref="Trace.DelayMillis"/>.</param>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal record struct PacketRow(long Number, double SentAt, float DelayMillis);

/// <summary>A list that grows in chunks: doubling one array of ten million rows would hold them up to three times over.</summary>
internal sealed class PacketRows
{
    private const int ChunkBits = 16;
    private const int ChunkMask = (1 << ChunkBits) - 1;
    private readonly List<PacketRow[]> _chunks = [new PacketRow[16]];

    public int Count { get; private set; }

    public ref PacketRow this[int index] => ref _chunks[index >> ChunkBits][index & ChunkMask];

    public void Add(PacketRow row)
    {
        if (Count >> ChunkBits == _chunks.Count)
        {
            _chunks.Add(new PacketRow[ChunkMask + 1]);
        }
        else if (Count <= ChunkMask && Count == _chunks[0].Length)
        {
            _chunks[0] = [.. _chunks[0], .. new PacketRow[Count]];
        }

        this[Count++] = row;
    }

    /// <summary>Ends the list's life. Rows are twice the size of their trace, and would be kept until memory ran short.</summary>
    public void Release()
    {
        _chunks.Clear();
        if (Count > 1_000_000)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    public void Reverse()
    {
        for (int low = 0, high = Count - 1; low < high; low++, high--)
        {
            (this[low], this[high]) = (this[high], this[low]);
        }
    }
}
