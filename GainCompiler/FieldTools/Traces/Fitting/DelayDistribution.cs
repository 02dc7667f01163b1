namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>The delays of the packets that arrived, in milliseconds.</summary>
internal sealed class DelayDistribution
{
    private readonly float[] _sorted;

    /// <param name="trace">One with delays.</param>
    public DelayDistribution(Trace trace)
    {
        Sent = trace.Sent;
        _sorted = new float[trace.DelayMillis.Count(float.IsFinite)];
        int next = 0;
        foreach (float delay in trace.DelayMillis.Where(float.IsFinite))
        {
            _sorted[next++] = delay;
        }

        Array.Sort(_sorted);
    }

    public int Sent { get; }

    /// <summary>The least delay that at least this share of the arrivals met.</summary>
    public float Percentile(double share) => Design.Numerics.Percentile.Of(_sorted, share);

    /// <summary>The packets that were lost, or slower than a time.</summary>
    public int Missing(float millis)
    {
        int low = 0;
        for (int high = _sorted.Length; low < high;)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = _sorted[middle] <= millis ? (middle + 1, high) : (low, middle);
        }

        return Sent - low;
    }
}
