using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>
/// The cheapest stabilising gains for a periodic schedule. Plain backups give a start, and Newton's method (policy iteration)
/// finishes, so slow poles and losses near the limit cost a few more steps and not millions.
/// </summary>
internal static class InfiniteHorizon
{
    private const int MostNewtonSteps = 150;
    private const double Converged = 1e-12;
    private const double AcceptedRounding = 1e-6;
    private const double DiagonalFloor = 1e-8;

    /// <returns>Gains verified to be mean-square stable, or null if the schedule has none.</returns>
    /// <exception cref="CheckFailedException">Stabilising gains exist, but the iteration did not reach the best.</exception>
    public static SteadyCycle? TrySolve(LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        Matrix[] guess = Gains(WarmUp(model, schedule, job));
        Matrix[]? start = new ClosedLoop(model.Dynamics, guess).IsStable() ? guess : Stabiliser.Find(model, schedule, guess, job);
        if (start is null)
        {
            return null;
        }

        Region[] steps = Newton(model, schedule, (GainCost.Cyclic(model, schedule, start) ?? throw NotConverged())[0].P, job);
        return new ClosedLoop(model.Dynamics, Gains(steps)).IsStable() ? SteadyCycle.FromPeriod(steps) : throw NotConverged();
    }

    private static Matrix[] Gains(Region[] steps) => [.. steps.Select(step => step.K)];

    private static Region[] WarmUp(LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        Region[] steps = Backup.Period(model, schedule, model.StateWeight);
        int periods = 2 + ((100 + (2 * model.States)) / schedule.Count);
        for (int period = 0; period < periods; period++)
        {
            job.Report("Designing gains", 0.5 * period / periods);
            Region[] earlier = Backup.Period(model, schedule, steps[0].P);
            double[] p = Flat.Of(earlier[0].P);
            if (!(Flat.Largest(p) < 1e100) || Flat.RelativeChange(p, Flat.Of(steps[0].P), model.States, 0) < 1e-4)
            {
                break;
            }

            steps = earlier;
        }

        return steps;
    }

    /// <summary>
    /// Each step solves for a correction from the true residual, so an inexact solve does not limit the accuracy.
    /// </summary>
    private static Region[] Newton(LoopModel model, IReadOnlyList<int> schedule, Matrix start, Job job)
    {
        double[] p = Flat.Of(start);
        double lastChange = double.PositiveInfinity;
        for (int round = 0; round < MostNewtonSteps; round++)
        {
            job.Report("Designing gains", 1 - (0.5 / (1 + round)));
            Region[] steps = Backup.Period(model, schedule, Flat.ToMatrix(p, model.States));
            double[] residual = Flat.Sum(Flat.Of(steps[0].P), -1, p);
            double[] corrected =
                Flat.Sum(p, 1, new ClosedLoop(model.Dynamics, Gains(steps)).Solve(residual) ?? throw NotConverged());
            double change = Flat.RelativeChange(corrected, p, model.States, DiagonalFloor);
            if (change <= Converged || (change >= lastChange && IsRounding(corrected, p, model.States, change)))
            {
                return Backup.Period(model, schedule, Flat.ToMatrix(corrected, model.States));
            }

            (p, lastChange) = (corrected, change);
        }

        throw NotConverged();
    }

    /// <summary>
    /// A change that has stopped shrinking is rounding if it is small, or if it is small against the largest entry and raises P,
    /// which an exact step never does.
    /// </summary>
    private static bool IsRounding(double[] corrected, double[] p, int n, double change)
    {
        double floor = DiagonalFloor * Flat.Largest(corrected);
        return change <= AcceptedRounding || (Flat.RelativeChange(corrected, p, n, floor: 1) <= AcceptedRounding
            && Enumerable.Range(0, n).Select(i => i * (n + 1))
                .Any(i => corrected[i] - p[i] >= 0.1 * change * Math.Max(corrected[i], floor)));
    }

    private static CheckFailedException NotConverged() => new(
        "The loop can be stabilised, but its best gains did not converge in double precision. Scale the states to similar sizes, "
        + "give every state and input some weight, or shorten the longest delay.");
}
