using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <param name="Schedule">A mask of paths for each step from k = 0, repeated.</param>
/// <param name="LongestPeriod">Every schedule up to this period was considered.</param>
/// <param name="Design">Its optimal gains and exact cost.</param>
internal sealed record BestSchedule(IReadOnlyList<int> Schedule, int LongestPeriod, DesignResult Design);

/// <summary>
/// Finds the best short periodic schedule by best-first search. Backups from P = 0 only ever raise the cost, so each schedule
/// has a lower bound that sharpens with work, and most are dismissed after a few.
/// </summary>
internal sealed class ScheduleSearch(RoutingSetting setting, int? horizon)
{
    public const int LongestPeriod = 6;

    private const int MostSchedules = 1600;
    private const int MostBoundingSteps = 256;
    private const int LongHorizon = 1000;

    // Typical disturbances, and then the shorter period, decide between schedules that otherwise cost the same.
    private const double TieWeight = 1e-10;

    /// <summary>
    /// Working through a long horizon for every schedule would take minutes, and its end hardly changes their order.
    /// </summary>
    private bool RanksBySteadyState => horizon is null or > LongHorizon;

    /// <summary>
    /// Within maxPaths if the routing is dynamic. Null if the horizon is infinite and no short schedule is stable.
    /// </summary>
    public static BestSchedule? Best(Problem problem, Job job)
    {
        try
        {
            if (!ScheduleDesigner.IsPapersLoop(problem))
            {
                return MeasuredDesigner.BestSchedule(problem, job);
            }

            var setting = new RoutingSetting(problem, job);
            return Best(setting, problem.Horizon, job) is { } best
                ? best with { Design = StaticDesigner.Design(problem, best.Schedule, job.Quiet) }
                : null;
        }
        catch (NoDesignException)
        {
            return null;
        }
    }

    public static BestSchedule? Best(RoutingSetting setting, int? horizon, Job job, int longestPeriod = LongestPeriod) =>
        new ScheduleSearch(setting, horizon)
            .BestOf(Short(setting, setting.Actions, Math.Min(horizon ?? longestPeriod, longestPeriod)), job);

    /// <summary>
    /// For an infinite horizon on which no short schedule is stable. One more packet never harms stability, so only schedules
    /// that
    /// send all they may are tried, and that leaves room for longer periods.
    /// </summary>
    public static BestSchedule? BestLong(RoutingSetting setting, Job job)
    {
        int tried = Short(setting, setting.Actions, LongestPeriod)[^1].Length;
        List<int[]> longer = Necklaces.Shortest(setting.FullActions, 2 * LongestPeriod, Affordable(setting) / 4)
            .FindAll(schedule => schedule.Length > tried);
        return longer.Count > 0 ? new ScheduleSearch(setting, horizon: null).BestOf(longer, job) : null;
    }

    /// <summary>As many periods as a problem of this size can afford.</summary>
    public static List<int[]> Short(RoutingSetting setting, int[] actions, int longestPeriod) =>
        Necklaces.Shortest(actions, Math.Min(LongestPeriod, longestPeriod), Affordable(setting));

    /// <summary>The best of some schedules and their rotations.</summary>
    public BestSchedule? BestOf(IReadOnlyList<int[]> schedules, Job job)
    {
        Matrix zero = Matrix.Build.Dense(setting.Model.States, setting.Model.States);
        var open = new PriorityQueue<Bounded, (double Bound, int Order)>(
            schedules.Select((schedule, order) => (new Bounded(schedule, zero), (0.0, order))));
        int longest = schedules.Max(schedule => schedule.Length);
        (BestSchedule? best, double bestRank) = (null, double.PositiveInfinity);
        for (int round = 0; open.TryDequeue(
            out Bounded? entry, out var place) && (best is null || place.Bound < bestRank); round++)
        {
            job.Report("Searching periodic schedules", round / (round + (3.0 * schedules.Count)));
            int period = entry.Schedule.Length;
            int periods = 1 + ((6 + (entry.Steps / 2)) / period);
            if (!entry.Settled && entry.Steps + ((periods + 1) * period) <= (RanksBySteadyState ? MostBoundingSteps : horizon))
            {
                (Bounded sharper, double bound) = Sharpen(entry, periods, job.Quiet);
                open.Enqueue(sharper, (Math.Max(bound, place.Bound), place.Order));
                continue;
            }

            foreach ((int[] schedule, DesignResult design) in SolveRotations(entry.Schedule, job.Quiet))
            {
                double rank = Rank(design.Cost, design.Policy.Steps[0][0].P, period);
                if (best is null || rank < bestRank)
                {
                    (best, bestRank) = (new BestSchedule(schedule, longest, design), rank);
                }
            }
        }

        return horizon is not null && best is { Design.Policy.Cyclic: true }
            ? best with { Design = SolveFinite(best.Schedule, job.Quiet) }
            : best;
    }

    private static double Affordable(RoutingSetting setting) => Math.Min(MostSchedules, 2e7 / setting.BackupWork);

    private static T[] Rotated<T>(IReadOnlyList<T> cycle, int start) => [.. cycle.Skip(start), .. cycle.Take(start)];

    private double Rank(double cost, Matrix firstP, int period)
    {
        // A run that stays at rest says nothing about a schedule, so there the disturbances count in full.
        double typicalWeight = setting.StaysAtRest && horizon is not null ? 1 : TieWeight;
        double rank = (cost + (typicalWeight * setting.TypicalCost(firstP))) * (1 + (TieWeight * period));

        // Where a cost explodes, rounding can leave it NaN or negative.
        return rank >= 0 ? rank : double.PositiveInfinity;
    }

    private (Bounded Entry, double Bound) Sharpen(Bounded entry, int periods, Job job)
    {
        int[] schedule = entry.Schedule;
        Region[] steps = Backup.Period(setting.Model, schedule, entry.P, job);
        double spent = entry.Spent + steps[0].Offset;
        for (int period = 1; period < periods; period++)
        {
            steps = Backup.Period(setting.Model, schedule, steps[0].P, job);
            spent += steps[0].Offset;
        }

        bool settled = !(Flat.RelativeChange(Flat.Of(steps[0].P), Flat.Of(entry.P), setting.Model.States, floor: 1e-8) > 1e-4);
        var sharper = new Bounded(schedule, steps[0].P, entry.Steps + (periods * schedule.Length), spent, settled);
        return (sharper, steps.Min(first => Rank(CostBound(sharper, first, steps[0].Offset), first.P, schedule.Length)));
    }

    private double CostBound(Bounded entry, Region first, double costOfPeriod)
    {
        int period = entry.Schedule.Length;
        double fromStart = setting.StartCost(first with { Offset = 0 });

        // Less a part of a period, the run ends with the steps worked out. Each earlier period costs at least as much as the
        // last.
        return horizon is { } steps ? fromStart + entry.Spent + (costOfPeriod * ((steps - period + 1 - entry.Steps) / period))
            : setting.IsScaleFree ? fromStart : costOfPeriod / period;
    }

    private IEnumerable<(int[] Schedule, DesignResult Design)> SolveRotations(int[] schedule, Job job)
    {
        SteadyCycle? cycle = RanksBySteadyState ? TrySolve(schedule, job) : null;
        bool solvesFinite = horizon is not null && (!RanksBySteadyState || schedule.Length == 1);
        for (int start = 0; start < schedule.Length && (cycle is not null || solvesFinite); start++)
        {
            int[] rotated = Rotated(schedule, start);
            yield return cycle is null
                ? (rotated, SolveFinite(rotated, job))
                : (rotated, Steady(cycle with { Steps = Rotated(cycle.Steps, start) }));
        }
    }

    private DesignResult SolveFinite(IReadOnlyList<int> schedule, Job job) =>
        StaticDesigner.Solve(setting.Problem, setting.Model, schedule, job);

    /// <summary>For a finite horizon the cost is an estimate, which leaves out the effects of the end.</summary>
    private DesignResult Steady(SteadyCycle cycle)
    {
        bool perSample = horizon is null && !setting.IsScaleFree;
        double cost = perSample
            ? cycle.CostPerSample
            : setting.StartCost(cycle.Steps[0]) + ((horizon ?? 0) * cycle.CostPerSample);
        return new(setting.Problem, cycle.ToPolicy())
        {
            Cost = cost,
            CostIsPerSample = perSample,
            LowerBound = cost,
            Optimal = true,
        };
    }

    private SteadyCycle? TrySolve(int[] schedule, Job job)
    {
        try
        {
            return InfiniteHorizon.TrySolve(setting.Model, schedule, job);
        }
        catch (CheckFailedException)
        {
            // A schedule on the very edge of stability is no use as a fallback.
            return null;
        }
    }

    /// <summary>A schedule, with the P and the offset at the start of its period after some backups from zero.</summary>
    private sealed record Bounded(int[] Schedule, Matrix P, int Steps = 0, double Spent = 0, bool Settled = false);
}
