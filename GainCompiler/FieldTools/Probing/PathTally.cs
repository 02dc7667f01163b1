using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Probing;

/// <summary>One path's figures so far. Delays are kept to three significant digits, so memory does not grow with time.</summary>
internal sealed class PathTally(string name)
{
    private readonly SortedDictionary<int, long> _delays = [];

    public string Name => name;

    public long Sent { get; private set; }

    public long Lost { get; private set; }

    public long Duplicates { get; private set; }

    public void Add(int? delayMicros, int duplicates)
    {
        Sent++;
        Duplicates += duplicates;
        if (delayMicros is not { } delay)
        {
            Lost++;
            return;
        }

        int unit = 1;
        while (delay / unit >= 1000)
        {
            unit *= 10;
        }

        int rounded = (delay + (unit / 2)) / unit * unit;
        _delays[rounded] = _delays.GetValueOrDefault(rounded) + 1;
    }

    /// <returns>The least delay that at least this share of the arrivals met; null if there were none.</returns>
    public double? DelayMillis(double share) =>
        Percentile.OfCounts(_delays.Select(delay => (delay.Key / 1e3, delay.Value)), share);
}
