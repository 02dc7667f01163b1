namespace Gainc.FieldTools.Probing;

/// <summary>The probes that one sample sent down all paths. Times are microseconds on the actuator's clock.</summary>
internal sealed class ProbedSample(long sequence, long sentAt, long clockError, int paths)
{
    /// <summary>The sender's number, carried past its wraps.</summary>
    public long Sequence => sequence;

    public long SentAt => sentAt;

    public long ClockError => clockError;

    /// <summary>Each path's quickest arrival, or null.</summary>
    public int?[] Delays { get; } = new int?[paths];

    public int[] Duplicates { get; } = new int[paths];

    /// <summary>False if reports were missed, so that a null delay may hide an arrival.</summary>
    public bool IsKnown { get; set; }

    public void Arrive(int path, int delay)
    {
        Duplicates[path] += Delays[path] is null ? 0 : 1;

        // The clock's error can make a quick packet seem to arrive before it left.
        Delays[path] = Math.Clamp(delay, 0, Delays[path] ?? int.MaxValue);
    }
}
