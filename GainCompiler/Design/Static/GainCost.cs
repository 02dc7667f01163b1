using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>The exact cost-to-go of given gains, optimal or not.</summary>
internal static class GainCost
{
    /// <summary>The piece at k = 0 of a run whose paths and gain at each step are given.</summary>
    public static Region Finite(LoopModel model, int horizon, Func<int, (int Paths, Matrix K)> stepAt, Job job)
    {
        Region next = Step(model, stepAt(horizon - 1), model.TerminalWeight, 0, 1);
        for (int k = horizon - 2; k >= 0 && double.IsFinite(next.Offset); k--)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            next = Step(model, stepAt(k), next.P, next.Offset, 1);
        }

        return next;
    }

    /// <summary>The pieces of a cycle repeated for ever, with costs divided by a rate above its radius at each sample.</summary>
    /// <returns>Null if the equation could not be solved.</returns>
    public static Region[]? Cyclic(
        LoopModel model, IReadOnlyList<int> schedule, IReadOnlyList<Matrix> gains, Job? job = null, double rate = 1)
    {
        Region[] Period(Matrix endP)
        {
            var steps = new Region[schedule.Count];
            for (int k = steps.Length - 1; k >= 0; k--)
            {
                job?.Step();
                bool last = k == steps.Length - 1;
                steps[k] =
                    Step(model, (schedule[k], gains[k]), last ? endP : steps[k + 1].P, last ? 0 : steps[k + 1].Offset, rate);
            }

            return steps;
        }

        Matrix onePeriod = Period(Matrix.Build.Dense(model.States, model.States))[0].P;
        return new ClosedLoop(model.Dynamics, gains, job).Solve(Flat.Of(onePeriod), rate) is { } p
            ? Period(Flat.ToMatrix(p, model.States))
            : null;
    }

    // P = M + K'RK + E[F_σ' P F_σ] / rate
    private static Region Step(LoopModel model, (int Paths, Matrix K) step, Matrix nextP, double nextOffset, double rate)
    {
        double[] p = model.Dynamics.Expect(model.Dynamics.MeanClosedLoop(step.K), Flat.Of(nextP), 1 / rate);
        Flat.AddScaled(p, 1, Flat.Of(model.StateWeight));
        new SparseMap(step.K).AddCongruence(Flat.Of(model.InputWeight), 1, p, model.States);
        return new Region(
            step.Paths, step.K, Flat.ToMatrix(p, model.States), nextOffset + model.Price(step.Paths) + model.NoiseCost(nextP));
    }
}
