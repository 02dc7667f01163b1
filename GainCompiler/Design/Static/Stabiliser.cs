using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>Whether any gains make a schedule mean-square stable. The answer does not depend on the weights.</summary>
internal static class Stabiliser
{
    private const int MostRounds = 300;

    public static bool Exists(LoopModel model, IReadOnlyList<int> schedule, Job job) =>
        QuickVerdict(model, schedule, job) ?? LowerRadius(model, schedule, null, job) is not null;

    /// <summary>Stabilising gains, sought from a guess, or null if there are none.</summary>
    public static Matrix[]? Find(LoopModel model, IReadOnlyList<int> schedule, Matrix[] guess, Job job) =>
        QuickVerdict(model, schedule, job) == false ? null : LowerRadius(model, schedule, guess, job);

    private static bool? QuickVerdict(LoopModel model, IReadOnlyList<int> schedule, Job job) =>
        LeastGrowth.Verdict(model, schedule, 1000 + (4 * model.States), job);

    /// <summary>
    /// Any gains have a finite cost once it is discounted at a rate above their radius, and improving that cost lowers the
    /// radius. The rate follows the radius down, until the loop is stable or the two meet at the least radius there is.
    /// </summary>
    private static Matrix[]? LowerRadius(LoopModel model, IReadOnlyList<int> schedule, Matrix[]? guess, Job job)
    {
        job = job.Metered("Seeking stabilising gains", MostRounds * schedule.Count);
        LoopModel probe =
            model with { StateWeight = Matrix.Build.DenseIdentity(model.States), InputWeight = 0 * model.InputWeight };
        Matrix[] silent = [.. Enumerable.Repeat(Matrix.Build.Dense(model.Commands, model.States), schedule.Count)];
        double RadiusOf(Matrix[] candidate) => new ClosedLoop(model.Dynamics, candidate, job).Radius();
        (Matrix[] gains, double radius) = new[] { guess, silent }.OfType<Matrix[]>()
            .Select(start => (Gains: start, Radius: RadiusOf(start))).MinBy(start => start.Radius);
        double rate = 1.1 * radius;
        for (int round = 0; round < MostRounds; round++)
        {
            if (radius < ClosedLoop.StableBelow && new ClosedLoop(model.Dynamics, gains, job).IsStable())
            {
                return gains;
            }

            if (!(rate - radius > 1e-10 * radius) || GainCost.Cyclic(probe, schedule, gains, job, rate) is not { } cost)
            {
                return null;
            }

            Matrix[] improved =
                [.. schedule.Select((paths, k) => Backup.Step(probe, paths, cost[(k + 1) % cost.Length].P / rate, 0).K)];
            double lowered = RadiusOf(improved);

            // In exact arithmetic the improved radius is below the rate. If it is not, the two have met to within rounding.
            if (!(lowered < rate))
            {
                return null;
            }

            (gains, radius, rate) = (improved, lowered, lowered + (0.25 * (rate - lowered)));
        }

        throw new CheckFailedException(
            $"After {MostRounds} rounds it is still open whether any gains stabilise this loop "
            + $"(best mean-square radius {radius:G8}). It is at the very edge: lower the loss or the delay.");
    }
}
