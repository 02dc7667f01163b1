using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>Reads `jointLoss`: how often exactly these paths lose the packets that are due in one sample.</summary>
internal static class JointLossReader
{
    // Room for probabilities written to six decimals.
    private const double Tolerance = 1e-5;

    public static IReadOnlyList<LossPattern> Read(JsonItem table, PathReader network)
    {
        if (network.Paths.FirstOrDefault(path => path.Burst is not null) is { } bursty)
        {
            throw table.Error($"this draws each sample's losses afresh, but {Spelling.Quote(bursty.Name)} has a burst. Keep one "
                + "of the two.");
        }

        var byLost = new SortedDictionary<int, double>();
        foreach (JsonItem row in table.AsList())
        {
            JsonFields fields = row.Fields(Keys.JointLoss);
            int lost = network.ReadMask(
                fields.Written("lost") ?? fields.Required("lost", "the names of the paths that lose their packet"));
            if (!byLost.TryAdd(lost, fields.Required("probability", "how often exactly these paths lose").Probability()))
            {
                throw row.Error("an earlier row has the same lost paths. Merge the two.");
            }
        }

        double listed = byLost.Values.Sum();
        if (listed > 1 + Tolerance || (byLost.ContainsKey(0) && listed < 1 - Tolerance))
        {
            throw table.Error($"the probabilities add up to {Numeral.Show(listed)}, and must add up to 1. "
                + "Each row is for exactly its lost paths, with all others arriving. "
                + "The row with \"lost\": [] may be left out, and then takes the rest.");
        }

        // A remainder that is only rounding must not become a loss pattern.
        byLost.TryAdd(0, 1 - listed > 1e-14 ? 1 - listed : 0);
        for (int i = 0; i < network.Paths.Count; i++)
        {
            NetworkPath path = network.Paths[i];
            double marginal = byLost.Where(row => (row.Key & (1 << i)) != 0).Sum(row => row.Value);
            if (Math.Abs(marginal - path.Loss) > Tolerance)
            {
                throw table.Error($"the rows in which {Spelling.Quote(path.Name)} is lost add up to {Numeral.Show(marginal)}, "
                    + $"but that path's loss is {Numeral.Show(path.Loss)}. Make the two agree.");
            }
        }

        int allPaths = (1 << network.Paths.Count) - 1;
        double total = byLost.Values.Sum();
        return [.. byLost.Where(row => row.Value > 0).Select(row => new LossPattern(allPaths & ~row.Key, row.Value / total))];
    }
}
