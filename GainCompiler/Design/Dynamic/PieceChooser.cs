using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gainc.Design.Model;
using Gainc.Design.Sampling;
using Lanes = System.Numerics.Vector<double>;

namespace Gainc.Design.Dynamic;

/// <summary>Proposes backups at sampled states, and chooses the few whose minimum is lowest on them. For one thread.</summary>
internal sealed class PieceChooser(RoutingSetting setting)
{
    // A piece must lower the weighted cost, which is near 1, by more than rounding could.
    private const double LeastGain = 1e-9;
    private const double LargestEntry = 1e250;

    // Near zero it always pays to stay silent one sample longer, and P grows with each. Unchecked, rounding would swamp x'Px.
    private const double MostGrowth = 1e5;

    private readonly PointBackup _pointBackup = new(setting);
    private readonly RegionFinder _finder = new(setting.Model.States);
    private readonly double _relaxedCost = setting.TypicalCost(setting.Relaxed.Policy.Steps[0][0].P);
    private double[] _costs = [];

    /// <summary>Distinct backups of the next step's pieces, each the best found at one of some evenly spaced states.</summary>
    /// <param name="next">The pieces to back up.</param>
    /// <param name="states">Of this step.</param>
    /// <param name="most">How many of them to try.</param>
    /// <param name="scheduled">A schedule's piece for this step, as the measure of a sane size.</param>
    public List<Piece> Propose(IReadOnlyList<Region> next, IReadOnlyList<WeightedState> states, int most, Region scheduled)
    {
        double ceiling = Math.Min(LargestEntry, MostGrowth * Math.Max(setting.TypicalCost(scheduled.P), _relaxedCost));
        _pointBackup.Load(next);
        HashSet<Branching> seen = [];
        List<Piece> pieces = [];
        int tries = Math.Min(most, states.Count);
        for (int i = 0; i < tries; i++)
        {
            if (_pointBackup.At(states[(int)((i + 0.5) * states.Count / tries)].State) is { } branching
                && seen.Add(branching)
                && branching.BackUp(setting.Model, next) is var region
                && setting.TypicalCost(region.P) <= ceiling)
            {
                pieces.Add(new Piece(region, branching));
            }
        }

        return pieces;
    }

    /// <summary>Greedy choice, then one pass that swaps each chosen piece for the best in its place.</summary>
    /// <param name="pieces">To choose from.</param>
    /// <param name="kept">How many at the start of the list must stay.</param>
    /// <param name="budget">The most to choose, those included.</param>
    /// <param name="states">Where the minimum should be low.</param>
    /// <returns>Indices, the most useful first.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> Choose(IReadOnlyList<Region> pieces, int kept, int budget, IReadOnlyList<WeightedState> states)
    {
        int stride = Tabulate(pieces, states);
        List<int> chosen = [.. Enumerable.Range(0, kept)];
        double[] least = new double[states.Count];
        double[] totals = new double[stride];
        double total = Envelope(chosen, skipped: -1, stride, least);
        while (chosen.Count < Math.Min(budget, pieces.Count))
        {
            int best = BestAddition(least, totals, pieces.Count);
            if (chosen.Count > 0 && !(totals[best] < total - LeastGain))
            {
                return chosen;
            }

            chosen.Add(best);
            total = totals[best];
            for (int state = 0; state < least.Length; state++)
            {
                least[state] = double.MinNative(least[state], _costs[(state * stride) + best]);
            }
        }

        for (int place = kept; place < chosen.Count - 1 && chosen.Count < pieces.Count; place++)
        {
            Envelope(chosen, place, stride, least);
            int best = BestAddition(least, totals, pieces.Count);
            chosen[place] = totals[best] < totals[chosen[place]] - LeastGain ? best : chosen[place];
        }

        return chosen;
    }

    /// <summary>Each piece's weighted cost at each state, above the least there, so that a large offset drowns nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Tabulate(IReadOnlyList<Region> pieces, IReadOnlyList<WeightedState> states)
    {
        int stride = (pieces.Count + Lanes.Count - 1) / Lanes.Count * Lanes.Count;
        _costs = _costs.Length < stride * states.Count ? new double[2 * stride * states.Count] : _costs;
        _finder.Load(pieces);
        for (int state = 0; state < states.Count; state++)
        {
            (double[] x, double weight) = states[state];
            ReadOnlySpan<double> values = _finder.Values(x);
            double least = values[RegionFinder.Least(values)];
            Span<double> costs = _costs.AsSpan(state * stride, values.Length);
            for (int piece = 0; piece < values.Length; piece++)
            {
                double excess = weight * (values[piece] - least);
                costs[piece] = excess < LargestEntry ? excess : LargestEntry;
            }
        }

        return stride;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Envelope(List<int> chosen, int skipped, int stride, double[] least)
    {
        ReadOnlySpan<int> pieces = CollectionsMarshal.AsSpan(chosen);
        double total = 0;
        for (int state = 0; state < least.Length; state++)
        {
            double lowest = double.PositiveInfinity;
            for (int place = 0; place < pieces.Length; place++)
            {
                lowest = place == skipped ? lowest : double.MinNative(lowest, _costs[(state * stride) + pieces[place]]);
            }

            total += least[state] = lowest;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestAddition(double[] least, double[] totals, int count)
    {
        Span<Lanes> sums = MemoryMarshal.Cast<double, Lanes>(totals.AsSpan());
        sums.Clear();
        for (int state = 0; state < least.Length; state++)
        {
            ReadOnlySpan<Lanes> costs = MemoryMarshal.Cast<double, Lanes>(_costs.AsSpan(state * totals.Length, totals.Length));
            var ceiling = new Lanes(least[state]);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += System.Numerics.Vector.MinNative(costs[i], ceiling);
            }
        }

        return RegionFinder.Least(totals.AsSpan(0, count));
    }
}
