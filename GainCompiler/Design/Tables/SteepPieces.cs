using Gainc.Design.Model;

namespace Gainc.Design.Tables;

/// <summary>
/// A piece that stays silent for long on an unstable plant is steep: along the unstable modes its P is millions of times the
/// others'. Such a piece wins just when those modes have been cancelled, and there x'Px in float32 is all rounding error. So a
/// table scores against a flat piece, and tests steep ones in their own axes, where no large terms cancel.
/// </summary>
internal static class SteepPieces
{
    /// <summary>Up to this ratio to the flattest piece, four of float32's seven digits are left to tell pieces apart.</summary>
    private const double SteepRatio = 1000;

    public static bool AreIn(Policy policy) =>
        policy.MaxRegions > 1 && policy.Steps.Any(step => Steepness(step).Max() > SteepRatio);

    /// <summary>Scores are differences from the first piece, so a steep one gives up that place.</summary>
    public static IReadOnlyList<Region> FlatFirst(IReadOnlyList<Region> regions)
    {
        if (regions.Count == 1 || Steepness(regions)[0] <= SteepRatio)
        {
            return regions;
        }

        Region flattest = Flattest(regions);
        return [flattest, .. regions.Where(region => !ReferenceEquals(region, flattest))];
    }

    /// <summary>The piece that best shows what a state costs when the loop acts on it.</summary>
    public static Region Flattest(IReadOnlyList<Region> regions) =>
        regions.Zip(Steepness(regions)).MinBy(pair => pair.Second).First;

    public static Region Steepest(IReadOnlyList<Region> regions) =>
        regions.Zip(Steepness(regions)).MaxBy(pair => pair.Second).First;

    /// <summary>All directions, the steepest first, with each state sized by its cost so that units do not matter.</summary>
    public static Subspace Axes(IReadOnlyList<Region> regions)
    {
        Vector sizes = Flattest(regions).P.Diagonal().Map(weight => weight > 0 ? 1 / Math.Sqrt(weight) : 1);
        return Subspace.Principal(regions, Matrix.Build.DenseOfDiagonalVector(sizes));
    }

    /// <summary>For each piece, the greatest ratio of a diagonal entry to the least that any piece has there.</summary>
    private static double[] Steepness(IReadOnlyList<Region> regions)
    {
        double[] steepness = new double[regions.Count];
        for (int a = 0; a < regions[0].P.RowCount; a++)
        {
            double least = regions.Min(region => region.P.At(a, a));
            for (int i = 0; i < steepness.Length && least > 0; i++)
            {
                steepness[i] = Math.Max(steepness[i], regions[i].P.At(a, a) / least);
            }
        }

        return steepness;
    }
}
