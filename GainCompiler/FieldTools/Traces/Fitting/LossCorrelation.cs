namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>How two paths' losses go together.</summary>
/// <param name="Pairs">The pairs of packets compared.</param>
/// <param name="BothLost">The pairs in which both were lost.</param>
/// <param name="Expected">How many of those independent paths would give.</param>
/// <param name="Coefficient">Pearson's, of the two loss indicators; null if a path lost none or all.</param>
/// <param name="IsReal">Neither chance nor each path's own bursts explain it, and it is large enough to matter.</param>
internal sealed record LossCorrelation(int Pairs, int BothLost, double Expected, double? Coefficient, bool IsReal)
{
    /// <summary>Compares packet k of the first path with packet k + lag of the second.</summary>
    /// <param name="first">Whether each packet arrived.</param>
    /// <param name="second">As long as the first.</param>
    /// <param name="lag">In packets.</param>
    /// <param name="comparisons">How many pairs of paths share the risk of a false alarm.</param>
    public static LossCorrelation Of(bool[] first, bool[] second, int lag = 0, int comparisons = 1)
    {
        int pairs = first.Length - Math.Abs(lag);
        if (pairs <= 0)
        {
            return new LossCorrelation(0, 0, 0, null, false);
        }

        ReadOnlySpan<bool> ours = first.AsSpan(Math.Max(0, -lag), pairs);
        ReadOnlySpan<bool> theirs = second.AsSpan(Math.Max(0, lag), pairs);
        int both = 0;
        for (int pair = 0; pair < pairs; pair++)
        {
            both += ours[pair] | theirs[pair] ? 0 : 1;
        }

        LossStatistics a = new(ours);
        LossStatistics b = new(theirs);
        double expected = pairs * a.Rate * b.Rate;
        double spread = Math.Sqrt(a.Rate * (1 - a.Rate) * b.Rate * (1 - b.Rate));
        if (spread == 0)
        {
            return new LossCorrelation(pairs, both, expected, null, false);
        }

        // Bartlett's factor: two paths with long bursts overlap by chance far more widely than two without.
        double inflation = (1 + (a.Persistence * b.Persistence)) / (1 - (a.Persistence * b.Persistence));
        double coefficient = (both - expected) / pairs / spread;
        (int trials, double rate) = (Math.Min(a.Lost, b.Lost), Math.Max(a.Rate, b.Rate));
        double chance = coefficient > 0
            ? LossStatistics.ChanceOfAtLeast(both / inflation, trials / inflation, rate)
            : LossStatistics.ChanceOfAtLeast((trials - both) / inflation, trials / inflation, 1 - rate);
        bool isReal = Math.Abs(coefficient) >= 0.02 && 2 * chance * comparisons < LossStatistics.Significance;
        return new LossCorrelation(pairs, both, expected, coefficient, isReal);
    }
}
