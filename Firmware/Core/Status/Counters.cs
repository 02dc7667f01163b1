namespace Gainc.Firmware.Status;

/// <summary>A node's counts since it started. Each wraps to 0 after 2^32 - 1.</summary>
internal sealed class Counters
{
    public const int General = (int)Counter.Forwarded + 1;
    public const int EachPath = (int)PathCounter.Duplicate + 1;

    /// <summary>The general counts, then each path's.</summary>
    public readonly uint[] Values;

    /// <summary>A count before <see cref="Counter.SyncSent"/> has moved. Telemetry looks at those only then.</summary>
    public bool RareChanged;

    public Counters(int paths) => Values = new uint[General + (paths * EachPath)];

    public uint Of(Counter counter) => Values[(int)counter];

    public uint Of(int path, PathCounter counter) => Values[General + (path * EachPath) + (int)counter];

    public void Add(Counter counter, long count = 1)
    {
        Values[(int)counter] += (uint)count;
        RareChanged |= counter < Counter.SyncSent && count != 0;
    }

    public void Add(int path, PathCounter counter) => Values[General + (path * EachPath) + (int)counter]++;
}
