using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gainc.Design.Numerics;
using Gainc.Design.Support;
using Lanes = System.Numerics.Vector<double>;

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

        if ((_workLeft -= (double)pieces.Count * Probes * (100 + (size * size))) < 0)
        {
            return null;
        }

        double[][] heights = Heights(pieces, size);
        double[] difference = new double[size * size];
        double[] keptHeights = new double[Probes * pieces.Count];
        ReadOnlySpan<Lanes> keptLanes = MemoryMarshal.Cast<double, Lanes>(keptHeights.AsSpan());
        int width = Probes / Lanes.Count;
        List<int> kept = [];

        // A piece can only be dominated by one that is lower at every probe, and so comes earlier in this order.
        foreach (int index in Enumerable.Range(0, pieces.Count).OrderBy(i => heights[i].Sum()))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            double[] ceiling = [.. heights[index].Select(height => height + (Rounding * size * Math.Abs(height)))];
            ReadOnlySpan<Lanes> ceilingLanes = MemoryMarshal.Cast<double, Lanes>(ceiling.AsSpan());
            bool dominated = false;
            for (int place = 0; place < kept.Count && !dominated; place++)
            {
                _workLeft -= Probes / 2;
                dominated = IsBelow(keptLanes.Slice(place * width, width), ceilingLanes)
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
        double[] tops = [.. Enumerable.Range(0, size).Select(i => pieces.Max(piece => piece.P[i * (size + 1)]))];
        double[] Probe() => [.. tops.Select(top => top > 0 ? random.NextNormal() / Math.Sqrt(top) : 0)];
        double[][] probes = [.. Enumerable.Range(1, Probes - 1).Select(_ => Probe())];
        double[] HeightsOf(Matrix p, double offset) => [offset, .. probes.Select(probe => Flat.Quadratic(p, probe))];
        return [.. pieces.Select(piece => HeightsOf(Flat.ToMatrix(piece.P, size), piece.Offset))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBelow(ReadOnlySpan<Lanes> heights, ReadOnlySpan<Lanes> ceiling)
    {
        // An early exit would be a branch that the processor cannot predict.
        System.Numerics.Vector<long> above = default;
        for (int i = 0; i < heights.Length; i++)
        {
            above |= System.Numerics.Vector.GreaterThan(heights[i], ceiling[i]);
        }

        return above == default;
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
