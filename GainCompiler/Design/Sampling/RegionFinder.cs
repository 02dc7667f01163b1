using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Gainc.Design.Sampling;

/// <summary>Evaluates a list of pieces at a state, one piece in each vector lane. For one thread.</summary>
internal sealed class RegionFinder
{
    // Four running sums hide the latency of an addition.
    private const int Sums = 4;

    private readonly int _states;
    private readonly double[] _products;
    private double[] _weights = [];
    private double[] _values = [];
    private Matrix?[] _loaded = [];

    public RegionFinder(int states)
    {
        _states = states;
        _products = new double[RoundUp(1 + (states * (states + 1) / 2), Sums)];
        _products[0] = 1;
    }

    public IReadOnlyList<Region> Regions { get; private set; } = [];

    /// <summary>The index of the least value. The lowest index wins a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Least(ReadOnlySpan<double> values)
    {
        (int best, double least) = (0, values[0]);
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] < least)
            {
                (best, least) = (i, values[i]);
            }
        }

        return best;
    }

    /// <summary>Changes the list. Pieces whose P is already in place cost next to nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RegionFinder Load(IReadOnlyList<Region> regions)
    {
        Regions = regions;
        if (regions.Count > _values.Length)
        {
            _values = new double[RoundUp(regions.Count, Lanes.Count)];
            _weights = new double[_values.Length * _products.Length];
            _loaded = new Matrix[_values.Length];
        }

        for (int region = 0; region < regions.Count; region++)
        {
            int at = (region / Lanes.Count * Lanes.Count * _products.Length) + (region % Lanes.Count);
            _weights[at] = regions[region].Offset;
            if (!ReferenceEquals(_loaded[region], regions[region].P))
            {
                double[] p = Flat.Of(_loaded[region] = regions[region].P);
                for (int i = 0; i < _states; i++)
                {
                    for (int j = 0; j <= i; j++)
                    {
                        _weights[at += Lanes.Count] = (i == j ? 1 : 2) * p[(i * _states) + j];
                    }
                }
            }
        }

        return this;
    }

    public int Find(ReadOnlySpan<double> state) => Regions.Count == 1 ? 0 : Least(Values(state));

    public double LeastValue(ReadOnlySpan<double> state) => _values[Least(Values(state))];

    /// <summary>x'P x + offset for each piece, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Values(ReadOnlySpan<double> state)
    {
        Span<double> products = _products, rest = products[1..];
        for (int i = 0; i < _states; rest = rest[++i..])
        {
            ReadOnlySpan<double> earlier = state[..(i + 1)];
            Span<double> row = rest[..earlier.Length];
            double entry = earlier[^1];
            for (int j = 0; j < earlier.Length; j++)
            {
                row[j] = entry * earlier[j];
            }
        }

        int count = Regions.Count;
        ReadOnlySpan<Four<double>> terms = MemoryMarshal.Cast<double, Four<double>>(products);
        Span<Lanes> values = MemoryMarshal.Cast<double, Lanes>(_values.AsSpan(0, RoundUp(count, Lanes.Count)));
        for (int block = 0; block < values.Length; block++)
        {
            ReadOnlySpan<Four<Lanes>> weights =
                MemoryMarshal.Cast<double, Four<Lanes>>(_weights).Slice(block * terms.Length, terms.Length);
            Lanes a = default, b = default, c = default, d = default;
            for (int i = 0; i < terms.Length; i++)
            {
                ref readonly Four<Lanes> weight = ref weights[i];
                ref readonly Four<double> term = ref terms[i];
                a += weight[0] * term[0];
                b += weight[1] * term[1];
                c += weight[2] * term[2];
                d += weight[3] * term[3];
            }

            values[block] = a + b + (c + d);
        }

        return _values.AsSpan(0, count);
    }

    private static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>One term for each running sum, so that they share one check of the bounds.</summary>
    [InlineArray(Sums)]
    private struct Four<T>
    {
        private T _first;
    }
}
