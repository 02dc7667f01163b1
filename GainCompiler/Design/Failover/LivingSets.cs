using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Failover;

/// <summary>The sets of living paths that failover designs for. In a set, bit i is path i.</summary>
internal static class LivingSets
{
    private const int MostPathsForEverySet = 4;

    /// <summary>
    /// Every set but the whole, or with many paths every single failure and each path alone. The largest come first.
    /// </summary>
    public static int[] Tried(Problem problem) =>
    [
        .. Enumerable.Range(1, problem.AllPaths - 1)
            .Where(alive => !AreThinned(problem) || int.IsPow2(alive) || int.IsPow2(problem.AllPaths & ~alive))
            .OrderByDescending(int.PopCount),
    ];

    public static bool AreThinned(Problem problem) => problem.Paths.Count > MostPathsForEverySet;

    /// <summary>Whether these paths could hold the plant if its whole state were known and their losses independent.</summary>
    public static bool MayHold(Problem problem, int alive, Job job) =>
        Stabiliser.Exists(LoopModel.From(problem.WithLiving(alive)), [alive], job.Quiet);

    /// <summary>
    /// The problem as it stands for a set, in order of preference. In a schedule, living paths take the dead ones' turns; if that
    /// is
    /// not enough, they all send in every sample.
    /// </summary>
    public static IEnumerable<Problem> Problems(Problem problem, int alive)
    {
        Problem living = problem.WithLiving(alive);
        if (problem.Routing is not StaticRouting routing)
        {
            yield return living;
            yield break;
        }

        int[] standIns = [.. Enumerable.Range(0, problem.Paths.Count).Where(path => LossLaw.Has(alive, path))
            .OrderBy(path => (problem.Paths[path].Price, problem.Paths[path].Loss, problem.Paths[path].Delay))];
        int Rerouted(int paths) => (paths & alive)
            | standIns.Where(path => !LossLaw.Has(paths, path)).Take(int.PopCount(paths & ~alive)).Sum(path => 1 << path);
        int[] schedule = [.. routing.Schedule.Select(Rerouted)];
        if (schedule.Any(paths => paths != alive))
        {
            yield return living with { Routing = routing with { Schedule = schedule } };
        }

        yield return living with { Routing = routing with { Schedule = [alive] } };
    }
}
