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
    private const int UsualPasses = 20;
    private const double Converged = 1e-12;
    private const double AcceptedRounding = 1e-6;
    private const double DiagonalFloor = 1e-8;

    /// <returns>Gains verified to be mean-square stable, or null if the schedule has none.</returns>
    /// <exception cref="BadInputException">The steps of one period would not fit in memory.</exception>
    /// <exception cref="CheckFailedException">Stabilising gains exist, but the iteration did not reach the best.</exception>
    public static SteadyCycle? TrySolve(LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        if (!ScheduleSteps.Fit(model, schedule.Count))
        {
            throw new BadInputException(
                $"A schedule of {schedule.Count:N0} steps on {model.States} augmented states needs too much memory: "
                + $"the limit at that size is {ScheduleSteps.MostHeld(model):N0} steps. "
                + "Give one shorter period, which repeats, or shorten the delays, or set a finite horizon.");
        }

        job = job.Metered("Designing gains", (UsualPasses * schedule.Count) + (4 * model.States));
        bool IsStable(Matrix[] gains) => new ClosedLoop(model.Dynamics, gains, job).IsStable();
        Matrix[] guess = WarmUp(model, schedule, job);
        if ((IsStable(guess) ? guess : Stabiliser.Find(model, schedule, guess, job)) is not { } start)
        {
            return null;
        }

        Region[] steps =
            Newton(model, schedule, (GainCost.Cyclic(model, schedule, start, job) ?? throw NotConverged())[0].P, job);
        return IsStable(Gains(steps)) ? SteadyCycle.FromPeriod(steps) : throw NotConverged();
    }

    private static Matrix[] Gains(Region[] steps) => [.. steps.Select(step => step.K)];

    /// <summary>A period's gains and its first P. The other steps' P are let go, since a long schedule has many.</summary>
    private static (Matrix[] Gains, Matrix P) BackUp(LoopModel model, IReadOnlyList<int> schedule, Matrix p, Job job)
    {
        var gains = new Matrix[schedule.Count];
        for (int k = gains.Length - 1; k >= 0; k--)
        {
            job.Step();
            (_, gains[k], p, _) = Backup.Step(model, schedule[k], p, 0);
        }

        return (gains, p);
    }

    private static Matrix[] WarmUp(LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        (Matrix[] Gains, Matrix P) later = BackUp(model, schedule, model.StateWeight, job);
        int periods = 2 + ((100 + (2 * model.States)) / schedule.Count);
        for (int period = 0; period < periods; period++)
        {
            (Matrix[] Gains, Matrix P) earlier = BackUp(model, schedule, later.P, job);
            double[] p = Flat.Of(earlier.P);
            if (!(Flat.Largest(p) < 1e100) || Flat.RelativeChange(p, Flat.Of(later.P), model.States, 0) < 1e-4)
            {
                break;
            }

            later = earlier;
        }

        return later.Gains;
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
            (Matrix[] gains, Matrix backedUp) = BackUp(model, schedule, Flat.ToMatrix(p, model.States), job);
            double[] residual = Flat.Sum(Flat.Of(backedUp), -1, p);
            double[] corrected =
                Flat.Sum(p, 1, new ClosedLoop(model.Dynamics, gains, job).Solve(residual) ?? throw NotConverged());
            double change = Flat.RelativeChange(corrected, p, model.States, DiagonalFloor);
            if (change <= Converged || (change >= lastChange && IsRounding(corrected, p, model.States, change)))
            {
                return Backup.Period(model, schedule, Flat.ToMatrix(corrected, model.States), job);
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
