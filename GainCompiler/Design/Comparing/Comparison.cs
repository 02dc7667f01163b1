using Gainc.Design.Dynamic;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Design.Sampling;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Comparing;

/// <summary>Routing policies and common practice on one problem: the stable ones first, then by cost.</summary>
internal sealed record Comparison(IReadOnlyList<Contender> Ranking, bool CostIsPerSample, IReadOnlyList<string> Warnings)
{
    private const int DefaultRegions = 8;
    private const int SimulatedRuns = 200;
    private const int SimulatedSamples = 2000;
    private const int MostPathsForEveryBaseline = 3;

    /// <param name="problem">Its own schedule, if it has one, is ranked too.</param>
    /// <param name="schedules">More schedules of the user's.</param>
    /// <param name="skipped">Families to leave out.</param>
    /// <param name="job">For progress.</param>
    public static Comparison Of(
        Problem problem, IEnumerable<IReadOnlyList<int>> schedules, IReadOnlyCollection<PolicyKind> skipped, Job job)
    {
        List<string> warnings = [.. problem.Warnings, .. ScheduleDesigner.Check(problem)];
        Entry[] EntriesOf(Problem charged) =>
            [.. Entries(charged, schedules, job.Quiet).Where(entry => !skipped.Contains(entry.Kind))];
        Entry[] entries = EntriesOf(problem);
        Entry[]? byApplied = problem.InputWeight.Exists(weight => weight != 0) ? EntriesOf(ChargingApplied(problem)) : null;
        int maxPaths = (problem.Routing as DynamicRouting)?.MaxPaths ?? problem.Paths.Count;
        List<Contender> ranking = [];
        foreach ((int index, Entry entry) in entries.Index())
        {
            job.Report("Comparing policies", (double)index / entries.Length);
            Outcome? Try(Entry tried, string from)
            {
                try
                {
                    return tried.Evaluate();
                }
                catch (GaincException failure)
                {
                    warnings.Add($"'{tried.Name}' is left out{from}. {failure.Message}");
                    return null;
                }
            }

            if (Try(entry, "") is { } outcome)
            {
                bool allowed = outcome.Schedule?.All(paths => int.PopCount(paths) <= maxPaths) ?? true;
                ranking.Add(new Contender(entry.Name, entry.Kind, outcome, allowed)
                {
                    ByAppliedEffort = byApplied is null ? outcome : Try(byApplied[index], " of the ranking by applied effort"),
                });
            }
        }

        if (!ranking.Exists(contender => contender.Outcome.Stable)
            && !Stabiliser.Exists(LoopModel.From(problem), [problem.AllPaths], job))
        {
            warnings.Add($"No policy can be stable. {NoDesign.Explain(problem, [problem.AllPaths], job)}");
        }

        if (problem.StateWeight.RowCount > problem.Plant.States
            && ranking.Exists(contender => contender.Kind == PolicyKind.Replicated))
        {
            warnings.Add("The cost of replication leaves out the weights that cost.state puts on packets in flight.");
        }

        return new Comparison([.. Ranked(ranking, contender => contender.Outcome)], problem.CostIsPerSample, warnings);
    }

    /// <summary>Costs that differ by rounding alone keep their order, so the simpler policy comes first.</summary>
    public static IEnumerable<Contender> Ranked(IEnumerable<Contender> contenders, Func<Contender, Outcome?> by) => contenders
        .OrderBy(contender => by(contender)?.Stable != true)
        .ThenBy(contender => Math.Round(Math.Log(by(contender)?.Cost ?? double.PositiveInfinity), 6));

    /// <summary>
    /// Charging each path's command halves the price of one that is split over two, which no motor would notice.
    /// </summary>
    private static Problem ChargingApplied(Problem problem)
    {
        Matrix effort = problem.Paths.Select((_, path) => Scoring.CommandWeight(problem, path))
            .Aggregate((sum, next) => sum + next) / problem.Paths.Count;
        return problem with { AppliedWeight = problem.AppliedWeight?.Add(effort) ?? effort, InputWeight = 0 * effort };
    }

    private static IEnumerable<Entry> Entries(Problem problem, IEnumerable<IReadOnlyList<int>> schedules, Job job)
    {
        LoopModel model = LoopModel.From(problem);
        int[] subsets = [.. Enumerable.Range(1, problem.AllPaths).OrderBy(int.PopCount)];
        string Named(int paths) => ScheduleText.Format(problem, paths) + (int.IsPow2(paths) ? " only" : "");
        foreach (int paths in subsets)
        {
            yield return new(Named(paths), PolicyKind.Subset, () => Scoring.Optimal(problem, model, [paths], job));
        }

        // A schedule of one step is already there as a subset.
        IEnumerable<IReadOnlyList<int>> own = problem.Routing is StaticRouting { Schedule: not [> 0] } routing
            ? [routing.Schedule]
            : [];
        foreach (IReadOnlyList<int> schedule in own.Concat(schedules).DistinctBy(steps => string.Join(' ', steps)))
        {
            yield return new($"schedule {ScheduleText.Format(problem, schedule)}", PolicyKind.Schedule, () =>
                Scoring.Optimal(problem, model, schedule, job));
        }

        yield return new("best periodic schedule", PolicyKind.Periodic, () => Periodic(problem, model, job));
        yield return new("dynamic routing", PolicyKind.Dynamic, () => Dynamic(problem, model, job));
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        foreach (int paths in subsets.Where(
            paths => problem.Paths.Count <= MostPathsForEveryBaseline || int.IsPow2(paths) || paths == problem.AllPaths))
        {
            if (patterns.Any(pattern => (pattern.Arrived & paths) != paths))
            {
                yield return new($"{Named(paths)}, as if lossless", PolicyKind.Lossless, () =>
                    Scoring.AsIfLossless(problem, paths, job));
            }

            if (!int.IsPow2(paths))
            {
                yield return new($"{Named(paths)}, replicated (802.1CB)", PolicyKind.Replicated, () =>
                    Scoring.Replicated(problem, model, paths, job));
            }
        }

        if (problem.Plant.HasEstimator)
        {
            yield return new("a separate Kalman filter", PolicyKind.Separate, () => Scoring.Separate(problem, model, job));
        }

        yield return new("weighted copies of the LQR gain", PolicyKind.Weighted, () => WeightedCopies.Best(problem, model, job));
    }

    private static Outcome Periodic(Problem problem, LoopModel model, Job job) => ScheduleSearch.Best(problem, job) is { } best
        ? Scoring.Optimal(problem, model, best.Schedule, job) with
        {
            Detail = $"{ScheduleText.Format(problem, best.Schedule)} (periods up to {best.LongestPeriod})",
        }
        : Outcome.Unstable();

    private static Outcome Dynamic(Problem problem, LoopModel model, Job job)
    {
        DynamicRouting routing = problem.Routing as DynamicRouting ?? new DynamicRouting(problem.Paths.Count, DefaultRegions);
        if (routing.MaxPaths >= problem.Paths.Count && model.Price(problem.AllPaths) == 0)
        {
            Outcome everyPath = Scoring.Optimal(problem, model, [problem.AllPaths], job);
            return everyPath with { Detail = "packets are free, so it sends on every path" };
        }

        DesignResult design;
        try
        {
            design = DynamicDesigner.Design(problem with { Routing = routing }, job);
        }
        catch (NoDesignException)
        {
            return Outcome.Unstable();
        }

        // A finite horizon carries no guarantee of stability: it is simulated, or if too short for that, taken from the best
        // schedule.
        bool stable = problem.Horizon is null || (problem.Horizon >= SampledGrowth.LeastHorizon
            ? new SampledGrowth(design).IsStable()
            : Periodic(problem, model, job).Stable);
        return new Outcome(design.Cost, stable, null)
        {
            Exact = design.Optimal,
            Estimated = design.StandardError is not null,
            Detail = $"up to {design.Policy.MaxRegions} regions a step",
            Simulated = stable && (design.CostIsPerSample || problem.Horizon <= SimulatedSamples) ? Simulate(design, job) : null,
        };
    }

    private static (double Cost, double StandardError, double PacketsPerSample) Simulate(DesignResult design, Job job)
    {
        SamplingPlan plan = design.Problem.Horizon is { } horizon
            ? new(Math.Min(10_000, SimulatedRuns * SimulatedSamples / horizon), horizon)
            : new(SimulatedRuns, SimulatedSamples) { WarmUp = SimulatedSamples / 4 };
        LoopSample sample = new LoopSampler(design).Run(plan, job);
        int divisor = design.CostIsPerSample ? sample.CountedSamples : 1;
        return (sample.MeanCost / divisor, sample.StandardError / divisor, sample.PacketsPerSample);
    }

    private sealed record Entry(string Name, PolicyKind Kind, Func<Outcome> Evaluate);
}
