namespace Gainc.Firmware.Status;

/// <summary>A node's counts since it started. Each wraps to 0 after 2^32 - 1.</summary>
internal sealed class Counters
{
    /// <summary>How many members <see cref="Counter"/> and <see cref="PathCounter"/> have, which the device cannot ask.</summary>
    public const int General = (int)Counter.Forwarded + 1, EachPath = (int)PathCounter.Duplicate + 1;

    public readonly uint[] GeneralValues = new uint[General];

    /// <summary>Path by path.</summary>
    public readonly uint[] PathValues;

    public Counters(int paths) => PathValues = new uint[paths * EachPath];

    public uint Of(Counter counter) => GeneralValues[(int)counter];

    public uint Of(int path, PathCounter counter) => PathValues[(path * EachPath) + (int)counter];

    public void Add(Counter counter) => GeneralValues[(int)counter]++;

    public void Add(Counter counter, long count) => GeneralValues[(int)counter] += (uint)count;

    public void Add(int path, PathCounter counter) => PathValues[(path * EachPath) + (int)counter]++;
}
