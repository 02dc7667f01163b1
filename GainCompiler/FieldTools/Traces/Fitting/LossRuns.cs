using MathNet.Numerics;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>
/// Tells a path's rare outages from its everyday bursts. One outage would stretch the mean burst to a length that describes
/// neither, and it is failover, not the gain, that carries a loop through it.
/// </summary>
internal sealed class LossRuns
{
    private const int ShortestOutage = 10;
    private const double OutageChance = 0.001, MostOutagesInRuns = 0.05;

    private readonly bool[] _arrived;

    /// <param name="arrived">Each packet in the order of sending; at least one.</param>
    public LossRuns(bool[] arrived)
    {
        _arrived = arrived;
        int[] lengths = [.. Runs().Select(run => run.Length).OrderDescending()];
        long others = lengths.Sum();
        for (int count = 1; count <= Math.Min(lengths.Length, Math.Max(3, MostOutagesInRuns * lengths.Length)); count++)
        {
            int length = lengths[count - 1];
            others -= length;
            bool standsOut = length >= ShortestOutage && length < arrived.Length && lengths.ElementAtOrDefault(count) < length
                && lengths.Length * ChanceOfARun(length, lengths.Length - count, others) < OutageChance;
            Outages = standsOut ? lengths[..count] : Outages;
        }

        Everyday = new LossStatistics(Outages.Length == 0 ? arrived : Without(arrived, InOutage()));
    }

    /// <summary>The length of each, the longest first.</summary>
    public int[] Outages { get; } = [];

    /// <summary>Of the packets outside the outages.</summary>
    public LossStatistics Everyday { get; }

    public static bool[] Without(bool[] packets, bool[] leftOut) => [.. packets.Where((_, packet) => !leftOut[packet])];

    /// <summary>
    /// The mean burst to design for, to four digits; null unless it is clearly above that of independent losses.
    /// </summary>
    public double? BurstAt(double loss) =>
        Everyday is { IsBursty: true, MeanBurst: { } mean } && double.Parse($"{mean:G4}", null) is var burst
            && burst > 1 / (1 - loss)
            ? burst
            : null;

    public bool[] InOutage()
    {
        bool[] inOutage = new bool[_arrived.Length];
        foreach ((int start, int length) in Runs().Where(run => Outages.Length > 0 && run.Length >= Outages[^1]))
        {
            inOutage.AsSpan(start, length).Fill(true);
        }

        return inOutage;
    }

    // A run goes on with an unknown chance q. From a flat prior, the other runs leave q ~ Beta(a, b), with a - 1 the losses
    // that another followed and b - 1 the runs; then P(length ≥ n) = E q^(n-1) = B(a + n - 1, b) / B(a, b).
    // A link that is otherwise clean has no bursts for a long run to belong to.
    private static double ChanceOfARun(int length, int otherRuns, long otherLosses)
    {
        (double a, double b) = (otherLosses - otherRuns + 1, otherRuns + 1);
        return otherRuns == 0 ? 0 : Math.Exp(SpecialFunctions.BetaLn(a + length - 1, b) - SpecialFunctions.BetaLn(a, b));
    }

    private IEnumerable<(int Start, int Length)> Runs()
    {
        for (int start = Array.IndexOf(_arrived, false); start >= 0;)
        {
            int end = Array.IndexOf(_arrived, true, start) is >= 0 and var next ? next : _arrived.Length;
            yield return (start, end - start);
            start = Array.IndexOf(_arrived, false, end);
        }
    }
}
