using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Policies;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Analysis;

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
        _size = new SparseMap(p + Matrix.Build.DenseDiagonal(p.RowCount, Math.Max(1e-9 * p.Diagonal().Maximum(), 1e-100)));

        // The last gains of a finite horizon let the plant go.
        int samples = policy.Cyclic ? MostSamples : Math.Min(MostSamples, policy.Steps.Count * 2 / 3);
        _steps = [.. Enumerable.Range(0, samples).Select(k => policy.At(k).Select(region => (new SparseMap(region.P), Flat.Of(region.K))).ToArray())];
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
        IReadOnlyList<LossPattern> ifLost = LossLaw.WithLoss(patterns, path, 1);
        IReadOnlyList<LossPattern> ifArrived = LossLaw.WithLoss(patterns, path, 0);
        double[] states = new double[Runs * _layout.States];
        for (int i = 0; i < Runs * _layout.PlantStates; i++)
        {
            states[i] = random.NextNormal();
        }

        bool[] lost = [.. Enumerable.Range(0, Runs).Select(_ => random.Chance(law.Loss))];
        int[] arrived = new int[Runs];
        int warmUp = _steps.Length / 4;
        double logGrowth = 0;
        for (int k = 0; k < _steps.Length; k++)
        {
            for (int run = 0; run < Runs; run++)
            {
                lost[run] = random.Chance(lost[run] ? law.LossAfterLoss : law.LossAfterArrival);
                arrived[run] = Draw(lost[run] ? ifLost : ifArrived, random.NextDouble());
            }

            states = Advance(states, _steps[k], arrived);
            double[] sizes = Quadratic(_size, states);
            double growth = sizes.Average();
            if (!(growth > 0 && double.IsFinite(growth)))
            {
                return growth <= 0 ? 0 : double.PositiveInfinity;
            }

            logGrowth += k >= warmUp ? Math.Log(growth) : 0;
            (states, lost) = Redraw(states, lost, sizes, growth, random.NextDouble());
        }

        return Math.Exp(logGrowth / (_steps.Length - warmUp));
    }

    private static int Draw(IReadOnlyList<LossPattern> patterns, double uniform)
    {
        int index = 0;
        while (index < patterns.Count - 1 && (uniform -= patterns[index].Probability) >= 0)
        {
            index++;
        }

        return patterns[index].Arrived;
    }

    private static double[] Quadratic(SparseMap form, double[] states)
    {
        double[] product = form.After(states);
        double[] values = new double[Runs];
        for (int start = 0; start < states.Length; start += Runs)
        {
            for (int run = 0; run < Runs; run++)
            {
                values[run] += product[start + run] * states[start + run];
            }
        }

        return values;
    }

    /// <summary>Systematic resampling: evenly spaced marks along the running sum of the sizes.</summary>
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

    private double[] Advance(double[] states, (SparseMap P, double[] K)[] regions, int[] arrived)
    {
        double[][] scores = [.. regions.Select(region => Quadratic(region.P, states))];
        double[] next = _coast.After(states);
        double[] plantB = Flat.Of(_problem.Plant.B);
        (int n, int plantStates, int commands) = (_layout.States, _layout.PlantStates, _layout.Commands);
        for (int run = 0; run < Runs; run++)
        {
            int best = 0;
            for (int region = 1; region < regions.Length; region++)
            {
                best = scores[region][run] < scores[best][run] ? region : best;
            }

            for (int command = 0; command < commands; command++)
            {
                (int path, int input) = Math.DivRem(command, _layout.Inputs);
                double sent = 0;
                for (int state = 0; state < n; state++)
                {
                    sent += regions[best].K[(state * commands) + command] * states[(state * Runs) + run];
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
