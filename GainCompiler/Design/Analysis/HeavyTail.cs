using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Policies;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Analysis;

/// <summary>The cost is a square of the state, so its variance follows the state's fourth moment.</summary>
internal static class HeavyTail
{
    // Entries of the fourth moment, times the transitions that act on it in a period.
    private const double MostWork = 500_000;
    private const int MostStates = 16;

    /// <summary>
    /// Whether the cost's variance grows without bound with the horizon, so that a sample mean's error bar misleads.
    /// </summary>
    /// <returns>Null for a design that switches between regions, or one too large to test quickly.</returns>
    public static bool? Of(DesignResult design, Job job) =>
        StaticDesigner.PeriodOf(design) is { } period && StaticDesigner.FirstCycle(design.Policy, period) is { } gains
            && FourthMomentRadius(LoopModel.From(design.Problem).Dynamics, gains, job) is { } radius
            ? radius >= 1
            : null;

    /// <summary>The spectral radius of E[F_σ ⊗ F_σ ⊗ F_σ ⊗ F_σ], for one sample.</summary>
    public static double? FourthMomentRadius(Dynamics dynamics, IReadOnlyList<Matrix> gains, Job job)
    {
        int n = dynamics.States;
        if (!dynamics.IsRandom)
        {
            return Math.Pow(new ClosedLoop(dynamics, gains).Radius(), 2);
        }

        if (n > MostStates || Math.Pow(n, 4) * dynamics.Probabilities.Count * gains.Count > MostWork)
        {
            return null;
        }

        SparseMap[][] loops = [.. gains.Reverse().Select(
            gain => dynamics.Probabilities.Select(
                (_, pattern) => new SparseMap(dynamics.Transition(pattern) + (dynamics.B * gain))).ToArray())];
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
        return Krylov.PerronRoot(Period, Period(fourthPowerOfLength), 1e-5) is { } root ? Math.Pow(root, 1.0 / gains.Count) : null;
    }

    /// <summary>The quartic form x ↦ form(F x): F acts on the last index, which then moves to the front, four times over.</summary>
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
