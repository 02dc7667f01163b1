using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>Which of the packets due in one sample arrive, and how often.</summary>
internal static class LossLaw
{
    /// <summary>The patterns that can happen, in the order of <see cref="Dynamics.Probabilities"/>.</summary>
    public static IReadOnlyList<LossPattern> Patterns(Problem problem)
    {
        double[] probabilities = new double[problem.AllPaths + 1];
        if (problem.JointLoss is { } joint)
        {
            foreach (LossPattern pattern in joint)
            {
                probabilities[pattern.Arrived] += pattern.Probability;
            }

            return Possible(probabilities);
        }

        for (int arrived = 0; arrived < probabilities.Length; arrived++)
        {
            probabilities[arrived] = 1;
            for (int path = 0; path < problem.Paths.Count; path++)
            {
                probabilities[arrived] *= Has(arrived, path) ? 1 - problem.Paths[path].Loss : problem.Paths[path].Loss;
            }
        }

        return Possible(probabilities);
    }

    public static bool Has(int mask, int path) => ((mask >> path) & 1) != 0;

    public static int[] Indices(int mask, int paths) => [.. Enumerable.Range(0, paths).Where(path => Has(mask, path))];

    /// <summary>1 for each path of a mask, and 0 for the others.</summary>
    public static double[] Arrivals(int arrived, int paths) =>
        [.. Enumerable.Range(0, paths).Select(path => Has(arrived, path) ? 1.0 : 0)];

    /// <summary>The probability that every path of a mask loses its packet. It is exactly 0 or 1 where it should be.</summary>
    public static double AllLost(IReadOnlyList<LossPattern> patterns, int paths)
    {
        double lost = 0;
        double total = 0;
        foreach (LossPattern pattern in patterns)
        {
            lost += (pattern.Arrived & paths) == 0 ? pattern.Probability : 0;
            total += pattern.Probability;
        }

        return lost / total;
    }

    /// <summary>
    /// The law with one path's loss changed. What the other paths do when it loses, or delivers, stays as it was.
    /// </summary>
    public static IReadOnlyList<LossPattern> WithLoss(IReadOnlyList<LossPattern> patterns, int path, double loss)
    {
        int bit = 1 << path;
        double before = AllLost(patterns, bit);
        double[] probabilities = new double[1 << Problem.MaxPaths];
        foreach ((int arrived, double probability) in patterns)
        {
            if (before is 0 or 1)
            {
                probabilities[arrived & ~bit] += probability * loss;
                probabilities[arrived | bit] += probability * (1 - loss);
            }
            else
            {
                probabilities[arrived] += probability * (Has(arrived, path) ? (1 - loss) / (1 - before) : loss / before);
            }
        }

        return Possible(probabilities);
    }

    private static List<LossPattern> Possible(double[] probabilities)
    {
        List<LossPattern> patterns = [];
        for (int arrived = 0; arrived < probabilities.Length; arrived++)
        {
            if (probabilities[arrived] > 0)
            {
                patterns.Add(new LossPattern(arrived, probabilities[arrived]));
            }
        }

        return patterns;
    }
}
