using System.Runtime.CompilerServices;

namespace Gainc.Simulation.Ensembles;

/// <summary>The runs' costs, counted in bins at most 0.2% wide, so that memory does not grow with the runs.</summary>
internal sealed class CostDistribution
{
    // A positive double's leading bits rise with its value: the exponent picks the octave and the next nine the bin.
    private const int BinBits = 9;
    private const int DroppedBits = 52 - BinBits;
    private const int BinsInOctave = 1 << BinBits;
    private readonly long[]?[] _octaves = new long[2048][];

    public long Count { get; private set; }

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Greatest { get; private set; }

    /// <summary>NaN, which only overflow makes, counts as infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> costs)
    {
        foreach (double raw in costs)
        {
            double cost = raw > 0 ? raw : double.IsFinite(raw) ? 0 : double.PositiveInfinity;
            long bin = BitConverter.DoubleToInt64Bits(cost) >> DroppedBits;
            (_octaves[bin >> BinBits] ??= new long[BinsInOctave])[bin & (BinsInOctave - 1)]++;
            Least = cost < Least ? cost : Least;
            Greatest = cost > Greatest ? cost : Greatest;
        }

        Count += costs.Length;
    }

    public void Add(CostDistribution other)
    {
        for (int octave = 0; octave < _octaves.Length; octave++)
        {
            for (int bin = 0; bin < other._octaves[octave]?.Length; bin++)
            {
                (_octaves[octave] ??= new long[BinsInOctave])[bin] += other._octaves[octave]![bin];
            }
        }

        Count += other.Count;
        Least = Math.Min(Least, other.Least);
        Greatest = Math.Max(Greatest, other.Greatest);
    }

    /// <summary>The cost that this fraction of the runs stay within.</summary>
    public double Percentile(double fraction) =>
        Design.Numerics.Percentile.OfCounts(FromTheTop().Select(bin => (bin.High, bin.Runs)), fraction) ?? double.NaN;

    /// <summary>
    /// Hill's estimate of α in P(cost > c) ∝ c^−α, from the 2√n costliest runs. Below 2 the variance is infinite.
    /// </summary>
    /// <returns>Null for too few runs to tell, or costs that are too alike to have a tail.</returns>
    public double? TailIndex()
    {
        double wanted = 2 * Math.Sqrt(Count), logs = 0;
        long taken = 0;
        foreach (Bin bin in FromTheTop())
        {
            double log = Math.Log((bin.Low + bin.High) / 2);
            if (taken >= wanted)
            {
                return Count >= 100 && double.IsFinite(logs + log) ? 1 / ((logs / taken) - log) : null;
            }

            logs += bin.Runs * log;
            taken += bin.Runs;
        }

        return null;
    }

    private IEnumerable<Bin> FromTheTop()
    {
        for (int octave = _octaves.Length - 1; octave >= 0; octave--)
        {
            for (int bin = (_octaves[octave]?.Length ?? 0) - 1; bin >= 0; bin--)
            {
                if (_octaves[octave]![bin] is > 0 and long runs)
                {
                    long index = ((long)octave << BinBits) + bin;
                    double low = BitConverter.Int64BitsToDouble(index << DroppedBits);
                    double high = double.IsFinite(low) && low > 0
                        ? BitConverter.Int64BitsToDouble((index + 1) << DroppedBits)
                        : low;
                    yield return new Bin(Math.Max(low, Least), Math.Min(high, Greatest), runs);
                }
            }
        }
    }

    private sealed record Bin(double Low, double High, long Runs);
}
