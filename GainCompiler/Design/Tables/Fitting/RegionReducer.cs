using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;

namespace Gainc.Design.Tables.Fitting;

/// <summary>
/// Makes one step's regions fewer, and cheaper to test. A wrong choice loses the chosen piece less the least piece, and that
/// regret is summed over visited states.
/// </summary>
internal sealed class RegionReducer
{
    /// <summary>Keeps directions that the samples never took from vanishing altogether.</summary>
    private const double LeastVariance = 1e-6;

    private readonly IReadOnlyList<WeightedState> _pool;
    private readonly int _states;
    private readonly bool _steep;

    /// <summary>x = Colour y, where y has unit covariance.</summary>
    private readonly Matrix _colour;

    public RegionReducer(IReadOnlyList<WeightedState> pool, int states, bool steep)
    {
        (_pool, _states, _steep) = (pool, states, steep);
        double[] sum = new double[states * states];
        foreach ((double[] state, double weight) in pool)
        {
            for (int column = 0; column < states; column++)
            {
                Flat.AddScaled(sum.AsSpan(column * states, states), weight * state[column], state);
            }
        }

        Matrix covariance = Flat.ToMatrix(sum, states);
        double[] variances = [.. covariance.Diagonal()];
        double unseen = LeastVariance * variances.Where(variance => variance > 0).DefaultIfEmpty(1).Min();
        covariance.SetDiagonal([.. variances.Select(variance => variance > 0 ? variance * (1 + LeastVariance) : unseen)]);
        _colour = covariance.Cholesky().Factor;
    }

    /// <summary>At full rank the regions are tested on the state itself, unless some piece is steep.</summary>
    public bool Projects(int rank) => rank < _states || _steep;

    public RegionSet Reduce(IReadOnlyList<Region> regions, int count, int rank, int inputs)
    {
        IReadOnlyList<Region> kept = count < regions.Count
            ? [.. ByUse(Regrets(regions)).Take(count).Order().Select(i => regions[i])]
            : regions;
        return RegionSet.Round(
            kept, inputs, Projects(rank) && kept.Count > 1 ? Subspace.Principal(kept, _colour).Leading(rank) : null);
    }

    /// <returns>At [rank − 1, count − 1], the share of the cost lost by that reduction.</returns>
    public Matrix Losses(IReadOnlyList<Region> regions)
    {
        double[][] regrets = Regrets(regions);
        Subspace all = Subspace.Principal(regions, _colour);
        (Region Region, int Index, double[] Form)[] ranked =
            [.. ByUse(regrets).Select(i => (regions[i], i, Flat.Of(all.Restrict(regions[i].P - regions[0].P))))];
        double[] losses = new double[_states * regions.Count], z = new double[_states], scores = new double[regions.Count];
        for (int sample = 0; sample < _pool.Count; sample++)
        {
            Flat.Multiply(all.Projection, _pool[sample].State, z);
            for (int rank = 0; rank < _states; rank++)
            {
                for (int i = 0, best = 0; i < ranked.Length; i++)
                {
                    // Each further direction adds one row and column of the form to the score.
                    ReadOnlySpan<double> row = ranked[i].Form.AsSpan(rank * _states, rank + 1);
                    double cross = row[rank] * z[rank] / 2;
                    for (int a = 0; a < rank; a++)
                    {
                        cross += row[a] * z[a];
                    }

                    scores[i] = (rank == 0 ? ranked[i].Region.Offset : scores[i]) + (2 * z[rank] * cross);
                    best = scores[i] < scores[best] ? i : best;
                    losses[(i * _states) + rank] += regrets[ranked[best].Index][sample];
                }
            }
        }

        return Flat.ToMatrix(losses, _states);
    }

    /// <summary>The regions in the order in which each next one saves most regret. Those that never win come last.</summary>
    private static IEnumerable<int> ByUse(double[][] regrets)
    {
        double[] left = [.. regrets[0].Select(_ => double.PositiveInfinity)];
        int[] all = [.. Enumerable.Range(0, regrets.Length)];
        List<int> winners = [.. all.Where(region => regrets[region].Contains(0))], idle = [.. all.Except(winners)];
        while (winners.Count > 0)
        {
            int next = winners.MinBy(region => SumOfLesser(left, regrets[region]));
            winners.Remove(next);
            left = [.. left.Zip(regrets[next], Math.Min)];
            yield return next;
        }

        foreach (int region in idle)
        {
            yield return region;
        }
    }

    private static double SumOfLesser(double[] first, double[] second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] < second[i] ? first[i] : second[i];
        }

        return sum;
    }

    /// <returns>By region and then by state, the weighted loss from choosing that region.</returns>
    private double[][] Regrets(IReadOnlyList<Region> regions)
    {
        RegionFinder finder = new RegionFinder(_states).Load(regions);
        double[][] regrets = [.. regions.Select(_ => new double[_pool.Count])];
        for (int sample = 0; sample < _pool.Count; sample++)
        {
            ReadOnlySpan<double> values = finder.Values(_pool[sample].State);
            double least = values[RegionFinder.Least(values)];
            for (int region = 0; region < values.Length; region++)
            {
                regrets[region][sample] = _pool[sample].Weight * (values[region] - least);
            }
        }

        return regrets;
    }
}
