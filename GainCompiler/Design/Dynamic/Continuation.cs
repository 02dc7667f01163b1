using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Seeks a closed set where no schedule is stable. It damps the plant until one is, finds regions for that, and takes the
/// damping away in strides, improving the regions after each.
/// </summary>
internal static class Continuation
{
    private const int MostStrides = 8;
    private const int MostSweeps = 3000;
    private const double ShortestStride = 5e-4;

    private static readonly double[] FirstDampings = [0.02, 0.08];

    /// <returns>Null if the search stalls, or the problem is too large for it.</returns>
    public static ClosedSet? Find(RoutingSetting setting, SearchEffort effort, Job job)
    {
        if (effort.Regions < 2 || setting.BranchingBackupWork * effort.Regions * MostSweeps * MostStrides > SearchEffort.Work)
        {
            return null;
        }

        foreach (double damping in FirstDampings)
        {
            RoutingSetting damped = Damped(setting.Problem, damping, job);
            if (ScheduleSearch.Best(damped, horizon: null, job, longestPeriod: Math.Min(3, effort.Regions / 2)) is { } start)
            {
                return Undamp(setting.Problem, ClosedSetSearch.Find(damped, start, effort, job), damping, effort, job);
            }
        }

        return null;
    }

    private static ClosedSet? Undamp(Problem problem, ClosedSet set, double damping, SearchEffort effort, Job job)
    {
        (double stride, int strides) = (damping, 0);
        while (damping > 0 && strides < MostStrides && stride >= Math.Min(ShortestStride, damping))
        {
            job.Report("Seeking stabilising regions", (double)strides / MostStrides);
            RoutingSetting next = Damped(problem, damping - stride, job);
            if (set.Evaluate(next.Model, roughly: false, MostSweeps, job) is { } moved)
            {
                set = ClosedSetSearch.Refine(next, moved, effort, job.Quiet);
                damping -= stride;
                (stride, strides) = (damping, strides + 1);
            }
            else
            {
                stride /= 2;
            }
        }

        return damping > 0 ? null : set;
    }

    private static RoutingSetting Damped(Problem problem, double damping, Job job) =>
        new(problem with { Plant = problem.Plant with { A = (1 - damping) * problem.Plant.A } }, job);
}
