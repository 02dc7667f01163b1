using System.Runtime.CompilerServices;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>Lossless pruning: a piece can go when another has P_j ⪯ P_i and c_j ≤ c_i, and so is nowhere higher.</summary>
/// <param name="mostWork">The comparisons allowed over all calls, in multiplications.</param>
internal sealed class Dominance(double mostWork)
{
    private const int Probes = 24;
    private const double Rounding = 1e-12;

    private double _workLeft = mostWork;

    /// <summary>The indices of the pieces that no other dominates, or null once the work allowed is spent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int>? Survivors(IReadOnlyList<(double[] P, double Offset)> pieces, int size, Job job)
    {
        if (pieces.Count == 1)
        {
            return [0];
        }

        double[][] heights = Heights(pieces, size);
        double[] difference = new double[size * size];
        double[] keptHeights = new double[Probes * pieces.Count];
        List<int> kept = [];

        // A piece can only be dominated by one that is lower at every probe, and so comes earlier in this order.
        foreach (int index in Enumerable.Range(0, pieces.Count).OrderBy(i => heights[i].Sum()))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            double[] ceiling = [.. heights[index].Select(height => height + (Rounding * size * Math.Abs(height)))];
            bool dominated = false;
            for (int place = 0; place < kept.Count && !dominated; place++)
            {
                _workLeft -= 4;
                dominated = IsBelow(keptHeights.AsSpan(place * Probes, Probes), ceiling)
                    && IsBelow(pieces[kept[place]].P, pieces[index].P, size, difference);
            }

            if (_workLeft < 0)
            {
                return null;
            }

            if (!dominated)
            {
                heights[index].CopyTo(keptHeights, kept.Count * Probes);
                kept.Add(index);
            }
        }

        return kept;
    }

    /// <summary>Each piece's offset, and x'Px at a few states, which settles most comparisons without a factorisation.</summary>
    private static double[][] Heights(IReadOnlyList<(double[] P, double Offset)> pieces, int size)
    {
        var random = new SeededRandom(SearchEffort.Seed);
        double[] scales = [.. Enumerable.Range(0, size).Select(i => pieces.Max(piece => piece.P[i * (size + 1)])).Select(top => top > 0 ? 1 / Math.Sqrt(top) : 0)];
        double[][] probes = [.. Enumerable.Range(1, Probes - 1).Select(_ => scales.Select(scale => scale * random.NextNormal()).ToArray())];
        return
        [
            .. pieces.Select(piece => (Form: Numerics.Flat.ToMatrix(piece.P, size), piece.Offset))
                .Select(piece => (double[])[.. probes.Select(probe => Sampling.LoopStepper.Weigh(piece.Form, probe)), piece.Offset]),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBelow(ReadOnlySpan<double> heights, double[] ceiling)
    {
        for (int i = heights.Length - 1; i >= 0; i--)
        {
            if (heights[i] > ceiling[i])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Differences are mostly singular, so the diagonal gets a margin for rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsBelow(double[] lower, double[] upper, int size, double[] difference)
    {
        _workLeft -= size * size * (2 + (size / 6.0));
        for (int i = 0; i < difference.Length; i++)
        {
            difference[i] = upper[i] - lower[i];
        }

        for (int i = 0; i < difference.Length; i += size + 1)
        {
            difference[i] += (Rounding * upper[i]) + 1e-300;
        }

        return Elimination.TryEliminate(difference, size, size);
    }
}
