using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Dynamic routing with an estimator, a held bias or bursts, none of which the guarantee covers. It fixes the estimator, seeks
/// regions on a <see cref="SearchProblem"/>, and keeps them only if they measurably beat the exact cost of the best schedule.
/// </summary>
internal sealed class MeasuredDesigner
{
    private const int MostPlainSchedules = 10, MostDoublings = 5;
    private const double WorthwhileGain = 0.002;
    private const string MayExplode = "The cost may explode as the horizon grows, since the best schedule would not keep the loop "
        + "stable. Make the horizon \"infinite\" to learn whether any routing would.";

    // Under bursts the first few usually do best. The rest are for a loop that they would leave with no stable design.
    private const int UsualCautions = 3;
    private static readonly double[] Cautions = [0.6, 0.45, 0.75, 0.25, 0];

    private readonly Problem _problem;
    private readonly Job _job;
    private readonly CoDesign _coDesign;
    private readonly SteadyDesign? _onEveryPath;
    private readonly RoutingSetting _setting;
    private readonly bool _hasBursts;
    private readonly IReadOnlyList<string> _warnings;

    private MeasuredDesigner(Problem problem, Job job)
    {
        _warnings = ScheduleDesigner.Check(problem);
        var losses = LossProcess.Of(problem);
        (_problem, _job, _coDesign, _hasBursts) = (problem, job, new CoDesign(problem, job.Quiet), losses.BurstyPaths != 0);
        _onEveryPath = _coDesign.Find([losses.Usable]);
        if (_onEveryPath is null && problem.Horizon is null)
        {
            // What every path together cannot hold, no routing can. This refuses with the reason.
            _ = ScheduleDesigner.Solve(problem, [losses.Usable], job);
        }

        _setting = new RoutingSetting(SearchProblem.Of(problem, _onEveryPath), job);
    }

    public static DesignResult Design(Problem problem, Job job) => new MeasuredDesigner(problem, job).Design();

    public static BestSchedule BestSchedule(Problem problem, Job job) => new MeasuredDesigner(problem, job).BestSchedule();

    /// <summary>A cost that the true one is very unlikely to pass.</summary>
    private static double Ceiling(DesignResult design) => design.Cost + (2 * design.StandardError ?? 0);

    private DesignResult Design()
    {
        (IReadOnlyList<int> steps, _, DesignResult schedule) = BestSchedule();
        SamplingPlan plan = SamplingPlan.Measuring(_problem, schedule.MeanSquareRadius ?? 1);
        DesignResult? regions = null;
        foreach ((int tried, double caution) in (_hasBursts ? Cautions : [0]).Index())
        {
            if ((tried < UsualCautions || regions is null) && Regions(schedule, caution, plan) is { } found)
            {
                regions = regions is null || Ceiling(found) < Ceiling(regions) ? found : regions;
            }
        }

        regions = regions is not null && _problem.Plant.LoadDrift is not null ? WithBestThresholds(regions, plan) : regions;
        DesignResult design = regions is not null && Ceiling(regions) < schedule.Cost ? regions : schedule;
        string best = $"The best schedule found is ({_setting.Describe(steps)}), "
            + $"at exactly {schedule.Cost:G6}{(schedule.CostIsPerSample ? " a sample" : "")}.";
        string verdict = $"The guarantee of dynamic routing does not cover {Uncovered()}, " + (design.StandardError is null
            ? "and no regions were found whose measured cost is lower, so the design is that schedule."
            : $"so this design's cost is measured, in {plan.Runs:N0} simulated runs of {plan.Samples:N0} samples.");
        return design with
        {
            LowerBound = Math.Min(LowerBound(), design.Cost),
            Optimal = false,
            MeanSquareRadius = null,
            Notes = [best, verdict, .. design.Notes],
        };
    }

    private string Uncovered()
    {
        Plant plant = _problem.Plant;
        string?[] reasons =
            [plant.HasEstimator ? "an estimator" : null, plant.HasBias ? "a held bias" : null, _hasBursts ? "bursts" : null];
        return string.Join(" or ", reasons.OfType<string>());
    }

    /// <summary>
    /// Knowing the state and sending for free can only help. Bursts or a moving reference make it another loop.
    /// </summary>
    private double LowerBound()
    {
        LoopModel free = _coDesign.Model with { Prices = new double[_problem.Paths.Count] };
        return _hasBursts || (_problem.Plant.Tracked is not null && !_problem.CostIsPerSample)
            ? 0
            : StaticDesigner.BestGains(free, [_problem.AllPaths], _problem.Horizon, _problem.CostIsPerSample, _job.Quiet)?.Cost
                ?? 0;
    }

    /// <summary>
    /// The search problems rank all short schedules, and their winners meet the plainest ones on the whole loop.
    /// </summary>
    private BestSchedule BestSchedule()
    {
        int[] actions = [.. _setting.Actions.OrderByDescending(int.PopCount).Take(MostPlainSchedules)];
        List<int[]> plain = Necklaces.Shortest(actions, Math.Min(2, _problem.Horizon ?? 2), MostPlainSchedules);

        // A bias needs packets to carry it.
        int[][] schedules = [.. (_hasBursts ? Cautions : [0]).SelectMany(Winners).Concat(plain)
            .Where(steps => !_problem.Plant.HasBias || steps.Any(paths => paths != 0))
            .DistinctBy(steps => string.Join(' ', steps))];
        var loop = new Loop(_problem);
        (int[]? best, double least) = (_problem.Horizon is null ? null : schedules[0], double.PositiveInfinity);

        // Where every path together holds nothing, no schedule will.
        foreach ((int index, int[] steps) in (_onEveryPath is null ? [] : schedules).Index())
        {
            _job.Report("Designing schedules on the whole loop", (double)index / schedules.Length);
            if (_coDesign.Find(steps)?.On(loop, _job.Quiet).Cost() is { } cost && cost < least)
            {
                (best, least) = (steps, cost);
            }
        }

        int longest = ScheduleSearch.Short(_setting, _setting.Actions, _problem.Horizon ?? int.MaxValue)[^1].Length;
        return best is not null ? new(best, longest, ScheduleDesigner.Design(_problem, best, _job)) : throw new CheckFailedException(
            "No stabilising design was found, which is no proof that there is none. All the paths together can stabilise the plant, "
            + $"but no short schedule that was tried on {_setting.MaxPaths} at a time can. {DynamicDesigner.MorePaths}");
    }

    /// <summary>A search problem flatters sparse schedules, so the best of the shorter ones are tried too.</summary>
    private int[][] Winners(double caution)
    {
        Problem search = SearchProblem.Of(_problem, _onEveryPath, caution);
        if (search.Horizon is null && !Stabiliser.Exists(LoopModel.From(search), [search.AllPaths], _job.Quiet))
        {
            return [];
        }

        var setting = new RoutingSetting(search, _job);
        int[] periods = [ScheduleSearch.LongestPeriod, 3];
        return [.. periods
            .Select(period => ScheduleSearch.Best(setting, search.Horizon, _job, period)?.Schedule.ToArray()).OfType<int[]>()];
    }

    /// <returns>Null if none were found that keep the real loop stable.</returns>
    private DesignResult? Regions(DesignResult schedule, double caution, SamplingPlan plan)
    {
        DesignResult regions = schedule with
        {
            Estimator = _onEveryPath?.Estimator ?? schedule.Estimator,
            BiasTrigger = _problem.Plant.HasBias ? BiasTriggers.Balanced(_setting, _problem.Plant.LoadDrift) : null,
            Notes = [],
            Warnings = schedule.MeanSquareRadius >= 1 ? [.. _warnings, MayExplode] : _warnings,
        };
        try
        {
            Problem search = SearchProblem.Of(_problem, _onEveryPath, caution);
            regions = regions with { Policy = DynamicDesigner.Design(search, _job).Policy };
        }
        catch (GaincException refusal) when (refusal is NoDesignException or CheckFailedException)
        {
            return null;
        }

        // A sample mean can look finite where the mean square is not.
        bool mustBeStable = !(_problem.Horizon < SampledGrowth.LeastHorizon) && schedule.MeanSquareRadius < 1;
        return mustBeStable && !new SampledGrowth(regions).IsStable() ? null : Measured(regions, plan);
    }

    /// <summary>The first thresholds take no account of the commands that carry the bias anyway.</summary>
    private DesignResult WithBestThresholds(DesignResult first, SamplingPlan plan)
    {
        DesignResult Scaled(DesignResult design, double factor, int triesLeft)
        {
            BiasTrigger trigger =
                design.BiasTrigger! with { Thresholds = [.. design.BiasTrigger.Thresholds.Select(size => factor * size)] };
            return triesLeft > 0 && Measured(design with { BiasTrigger = trigger }, plan) is var other
                && other.Cost < (1 - WorthwhileGain) * design.Cost
                ? Scaled(other, factor, triesLeft - 1)
                : design;
        }

        return Scaled(first, 2, MostDoublings) is var wider && wider.Cost < first.Cost
            ? wider
            : Scaled(first, 0.5, MostDoublings);
    }

    private DesignResult Measured(DesignResult design, SamplingPlan plan)
    {
        LoopSample runs = new LoopSampler(design).Run(plan, _job);
        int samples = design.CostIsPerSample ? runs.CountedSamples : 1;
        return design with
        {
            Cost = double.IsNaN(runs.MeanCost) ? double.PositiveInfinity : runs.MeanCost / samples,
            StandardError = double.IsFinite(runs.MeanCost) ? runs.StandardError / samples : 0,
        };
    }
}
