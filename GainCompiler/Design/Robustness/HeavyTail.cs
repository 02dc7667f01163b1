using Gainc.Design.Analysis;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Robustness;

/// <summary>The cost is a square of the state, so its variance follows the state's fourth moment.</summary>
internal static class HeavyTail
{
    // Entries of the fourth moment, times the transitions that act on it in a period.
    private const double MostWork = 150_000;
    private const int MostStates = 16;

    /// <summary>
    /// Whether the cost's variance grows without bound with the horizon, so that a sample mean's error bar misleads.
    /// </summary>
    /// <returns>
    /// Null for a design that switches between regions, has an estimator, a bias or bursts, or is too large or ill-conditioned to
    /// test.
    /// </returns>
    public static bool? Of(DesignResult design, Job job)
    {
        if (!ScheduleDesigner.IsPapersLoop(design.Problem) || StaticDesigner.PeriodOf(design) is not { } period
            || StaticDesigner.FirstCycle(design.Policy, period) is not { } gains)
        {
            return null;
        }

        try
        {
            return FourthMomentRadius(LoopModel.From(design.Problem).Dynamics, gains, job) is { } radius ? radius >= 1 : null;
        }
        catch (CheckFailedException)
        {
            return null;
        }
    }

    /// <summary>The spectral radius of E[F_σ ⊗ F_σ ⊗ F_σ ⊗ F_σ], for one sample.</summary>
    public static double? FourthMomentRadius(Dynamics dynamics, IReadOnlyList<Matrix> gains, Job job)
    {
        int n = dynamics.States;
        var loop = new ClosedLoop(dynamics, gains);
        if (!dynamics.IsRandom)
        {
            return Math.Pow(loop.Radius(), 2);
        }

        if (n > MostStates || Math.Pow(n, 4) * dynamics.Probabilities.Count * gains.Count > MostWork)
        {
            return null;
        }

        // Large gains make the fourth power far from normal. In the coordinates of a Lyapunov function it is tame.
        if (loop.Solve(Flat.Identity(n), (1.05 * loop.Radius()) + 0.01) is not { } lyapunov
            || Flat.Factor(lyapunov, n) is not { } factor || factor.Count < n)
        {
            return null;
        }

        Matrix into = Matrix.Build.DenseOfRowArrays(factor);
        Matrix back = into.Inverse();
        SparseMap Tamed(Matrix gain, int pattern) => new(into * (dynamics.Transition(pattern) + (dynamics.B * gain)) * back);
        SparseMap[][] loops =
            [.. gains.Reverse().Select(gain => dynamics.Probabilities.Select((_, pattern) => Tamed(gain, pattern)).ToArray())];
        double[] Period(double[] form)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            foreach (SparseMap[] step in loops)
            {
                double[] expected = new double[form.Length];
                for (int pattern = 0; pattern < step.Length; pattern++)
                {
                    Flat.AddScaled(expected, dynamics.Probabilities[pattern], Substitute(form, step[pattern]));
                }

                form = expected;
            }

            return form;
        }

        double[] identity = Flat.Identity(n);
        double[] fourthPowerOfLength = [.. identity.SelectMany(entry => Flat.Scaled(entry, identity))];
        return Krylov.PerronRoot(Period, Period(fourthPowerOfLength), 1e-7) is { } root
            ? Math.Pow(root, 1.0 / gains.Count)
            : null;
    }

    /// <summary>
    /// The quartic form x ↦ form(F x): F acts on the last index, which then moves to the front, four times over.
    /// </summary>
    private static double[] Substitute(double[] form, SparseMap loop)
    {
        int n = loop.Columns;
        int rest = form.Length / n;
        double[] turned = new double[form.Length];
        for (int index = 0; index < 4; index++)
        {
            double[] product = loop.After(index == 0 ? form : turned);
            for (int last = 0; last < n; last++)
            {
                for (int others = 0; others < rest; others++)
                {
                    turned[(others * n) + last] = product[(last * rest) + others];
                }
            }
        }

        return turned;
    }
}
