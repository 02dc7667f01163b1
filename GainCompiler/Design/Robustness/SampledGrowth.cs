using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Robustness;

/// <summary>
/// Estimates the mean-square radius of any policy, far from the set point, where noise and offsets no longer count. Rare runs
/// carry the mean square and plain Monte Carlo misses them, so at each sample the runs are scaled back to unit size and drawn
/// again in proportion to their growth. A batch of states is column-major, with a row for each run.
/// </summary>
internal sealed class SampledGrowth
{
    /// <summary>A shorter horizon ends before a growth rate shows.</summary>
    public const int LeastHorizon = 60;

    private const int Runs = 256;
    private const int MostSamples = 160;

    private readonly int _samples;
    private readonly Problem _problem;
    private readonly StateLayout _layout;
    private readonly SparseMap _coast;
    private readonly SparseMap _size;
    private readonly (SparseMap P, double[] K)[][] _steps;

    public SampledGrowth(Problem problem, Policy policy)
    {
        (_problem, _layout) = (problem, new StateLayout(problem));
        _coast = new SparseMap(NetworkDynamics.Build(problem, [new LossPattern(0, 1)]).MeanTransition.Transpose());
        Matrix p = policy.Steps[0][0].P;
        _size = Triangular(p + Matrix.Build.DenseDiagonal(p.RowCount, Math.Max(1e-9 * p.Diagonal().Maximum(), 1e-100)));

        // The last gains of a finite horizon let the plant go.
        _samples = policy.Cyclic ? MostSamples : Math.Min(MostSamples, policy.Steps.Count * 2 / 3);
        _steps = [.. policy.Steps.Take(_samples)
            .Select(step => step.Select(region => (Triangular(region.P), Flat.Of(region.K))).ToArray())];
    }

    /// <summary>With every path as designed.</summary>
    public double Radius()
    {
        double loss = LossLaw.AllLost(LossLaw.Patterns(_problem), 1);
        return Radius(0, new BurstLaw(loss, loss));
    }

    /// <summary>The growth of the mean square in one sample, while one path follows its own law. The seed is fixed.</summary>
    public double Radius(int path, BurstLaw law)
    {
        var random = new SeededRandom(1);
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(_problem);
        LossPattern[] ifLost = [.. LossLaw.WithLoss(patterns, path, 1)];
        LossPattern[] ifArrived = [.. LossLaw.WithLoss(patterns, path, 0)];
        double[] states = new double[Runs * _layout.States];
        for (int i = 0; i < Runs * _layout.PlantStates; i++)
        {
            states[i] = random.NextNormal();
        }

        bool[] lost = [.. Enumerable.Range(0, Runs).Select(_ => random.Chance(law.Loss))];
        int[] arrived = new int[Runs];
        int warmUp = _samples / 4;
        double logGrowth = 0;
        for (int k = 0; k < _samples; k++)
        {
            for (int run = 0; run < Runs; run++)
            {
                lost[run] = random.Chance(lost[run] ? law.LossAfterLoss : law.LossAfterArrival);
                arrived[run] = Draw(lost[run] ? ifLost : ifArrived, random.NextDouble());
            }

            states = Advance(states, _steps[k % _steps.Length], arrived);
            double[] sizes = _size.QuadraticOfRows(states);
            double growth = sizes.Average();
            if (!(growth > 0 && double.IsFinite(growth)))
            {
                return growth <= 0 ? 0 : double.PositiveInfinity;
            }

            logGrowth += k >= warmUp ? Math.Log(growth) : 0;
            (states, lost) = Redraw(states, lost, sizes, growth, random.NextDouble());
        }

        return Math.Exp(logGrowth / (_samples - warmUp));
    }

    private static int Draw(LossPattern[] patterns, double uniform)
    {
        int index = 0;
        while (index < patterns.Length - 1 && (uniform -= patterns[index].Probability) >= 0)
        {
            index++;
        }

        return patterns[index].Arrived;
    }

    /// <summary>The same quadratic form with half the entries.</summary>
    private static SparseMap Triangular(Matrix p) => new(p.UpperTriangle() + p.StrictlyUpperTriangle());

    /// <summary>Systematic resampling: evenly spaced marks along the running sum of the sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] States, bool[] Lost) Redraw(double[] states, bool[] lost, double[] sizes, double spacing, double shift)
    {
        (double[] drawn, bool[] drawnLost) = (new double[states.Length], new bool[Runs]);
        (int parent, double reached) = (0, sizes[0]);
        for (int run = 0; run < Runs; run++)
        {
            while (reached <= (run + shift) * spacing && parent < Runs - 1)
            {
                reached += sizes[++parent];
            }

            drawnLost[run] = lost[parent];
            double scale = 1 / Math.Sqrt(sizes[parent]);
            for (int start = 0; start < states.Length; start += Runs)
            {
                drawn[start + run] = scale * states[start + parent];
            }
        }

        return (drawn, drawnLost);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] LeastRegions(double[] states, (SparseMap P, double[] K)[] regions)
    {
        int[] best = new int[Runs];
        double[] least = regions[0].P.QuadraticOfRows(states);
        for (int region = 1; region < regions.Length; region++)
        {
            double[] scores = regions[region].P.QuadraticOfRows(states);
            for (int run = 0; run < Runs; run++)
            {
                if (scores[run] < least[run])
                {
                    (best[run], least[run]) = (region, scores[run]);
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Advance(double[] states, (SparseMap P, double[] K)[] regions, int[] arrived)
    {
        int[] best = LeastRegions(states, regions);
        double[] next = _coast.After(states);
        double[] plantB = Flat.Of(_problem.Plant.B);
        (int n, int plantStates, int commands) = (_layout.States, _layout.PlantStates, _layout.Commands);
        for (int run = 0; run < Runs; run++)
        {
            double[] gain = regions[best[run]].K;
            for (int command = 0; command < commands; command++)
            {
                (int path, int input) = Math.DivRem(command, _layout.Inputs);
                double sent = 0;
                for (int state = 0; state < n; state++)
                {
                    sent += gain[(state * commands) + command] * states[(state * Runs) + run];
                }

                next[((_layout.Newest(path) + input) * Runs) + run] = sent;
                double applied = LossLaw.Has(arrived[run], path) ? states[((_layout.DueNow(path) + input) * Runs) + run] : 0;
                for (int state = 0; state < plantStates; state++)
                {
                    next[(state * Runs) + run] += plantB[(input * plantStates) + state] * applied;
                }
            }
        }

        return next;
    }
}
