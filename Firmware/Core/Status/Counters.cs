namespace Gainc.Firmware.Status;

/// <summary>A node's counts since it started. Each wraps to 0 after 2^32 - 1.</summary>
internal sealed class Counters
{
    public const int General = (int)Counter.Forwarded + 1;
    public const int EachPath = (int)PathCounter.Duplicate + 1;

    /// <summary>The general counts, then each path's.</summary>
    public readonly uint[] Values;

    public Counters(int paths) => Values = new uint[General + (paths * EachPath)];

    public uint Of(Counter counter) => Values[(int)counter];

    public uint Of(int path, PathCounter counter) => Values[General + (path * EachPath) + (int)counter];

    public void Add(Counter counter) => Values[(int)counter]++;

    public void Add(Counter counter, long count) => Values[(int)counter] += (uint)count;

    public void Add(int path, PathCounter counter) => Values[General + (path * EachPath) + (int)counter]++;
}
