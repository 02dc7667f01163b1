namespace Gainc.Design.Numerics;

/// <summary>The least value that at least a share of the values do not exceed: the nearest rank, with no interpolation.</summary>
internal static class Percentile
{
    /// <param name="sorted">At least one value, in ascending order.</param>
    /// <param name="share">From 0, the least value, to 1, the greatest.</param>
    public static T Of<T>(IReadOnlyList<T> sorted, double share) => sorted[(int)Rank(share, sorted.Count) - 1];

    /// <summary>Of at least one value, in any order.</summary>
    public static double Median(this IEnumerable<double> values) => Of([.. values.Order()], 0.5);

    /// <summary>For values that were counted instead of kept, in any order.</summary>
    /// <returns>Null if nothing was counted.</returns>
    public static double? OfCounts(IEnumerable<(double Value, long Count)> counts, double share)
    {
        List<(double Value, long Count)> ascending = [.. counts];
        ascending.Sort((first, second) => first.Value.CompareTo(second.Value));
        long left = Rank(share, ascending.Sum(entry => entry.Count));
        foreach ((double value, long count) in ascending)
        {
            if ((left -= count) <= 0)
            {
                return value;
            }
        }

        return null;
    }

    // The allowance keeps a product such as 0.07 × 100, which rounds to just over 7, at its own rank.
    private static long Rank(double share, long count) =>
        Math.Max(1, Math.Min(count, (long)Math.Ceiling((share * count) - 1e-9)));
}
