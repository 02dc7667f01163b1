using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>Designs gains and state-dependent routing together (Theorem 2), by the method that the problem calls for.</summary>
internal sealed class DynamicDesigner
{
    public const string MorePaths = "Raise routing.maxPaths, or lower a loss or a delay.";

    private readonly RoutingSetting _setting;
    private readonly Job _job;
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings;

    private DynamicDesigner(Problem problem, Job job)
    {
        (_setting, _job) = (new RoutingSetting(problem, job), job);
        _warnings = [.. _setting.Relaxed.Warnings];
    }

    private Problem Problem => _setting.Problem;

    private string TooFewPaths => "All the paths together can stabilise the plant, but no short periodic schedule on "
        + $"{_setting.MaxPaths} at a time can. {MorePaths}";

    public static DesignResult Design(Problem problem, Job job)
    {
        (var routing, int usable) = ((DynamicRouting)problem.Routing, LossProcess.Of(problem).Usable);
        if (routing.MaxPaths >= int.PopCount(usable) && problem.Price(usable) == 0)
        {
            return OneRegion(problem, usable, job);
        }

        if (!ScheduleDesigner.IsPapersLoop(problem))
        {
            return MeasuredDesigner.Design(problem, job);
        }

        var designer = new DynamicDesigner(problem, job);
        return routing.Regions is not { } budget ? designer.Exact()
            : problem.Horizon is { } horizon ? designer.Finite(horizon, budget)
            : designer.Infinite(budget);
    }

    private static DesignResult OneRegion(Problem problem, int paths, Job job)
    {
        DesignResult design = ScheduleDesigner.Design(problem, [paths], job);
        string reason = "Packets are free and every path may be used at once, so sending on all of them is always best: a packet "
            + "can carry zero. One region remains and nothing is event-triggered. Give the paths a price, or set routing.maxPaths, "
            + "to make routing matter.";
        return design with { MeanSquareRadius = null, Notes = [.. design.Notes, reason] };
    }

    private DesignResult Exact()
    {
        int horizon = Problem.Horizon ?? throw new BadInputException(
            "Exact routing needs a finite horizon, because its regions grow without end. Set routing.regions to a budget such as 16, "
            + "which keeps a guaranteed cost, or set a horizon of a few samples.");
        Policy policy = new ExactRecursion(_setting).Solve(horizon, _job);
        double cost = _setting.StartCost(policy.Steps[0]);
        WarnIfUnstable([_setting.FullActions[0]]);
        DesignResult design = Result(policy, cost);

        // Noise spoils the proof only by carrying the state from one region into another.
        if (Problem.Plant.HasNoise && policy.Steps.Skip(1).Any(regions => regions.Count > 1) && !design.Optimal)
        {
            const string OnlyABound = "With noise the full recursion gives an upper bound on the cost, not the optimum.";
            return design with { Notes = [.. _notes, OnlyABound] };
        }

        return design with { LowerBound = cost, Optimal = true };
    }

    private DesignResult Finite(int horizon, int budget)
    {
        BestSchedule periodic = ScheduleSearch.Best(_setting, horizon, _job)!;
        bool paysAtRest = _setting.StaysAtRest && _setting.HighestPrice > 0;
        bool addsSilence = paysAtRest && budget > 1 && double.IsFinite(periodic.Design.Cost);
        SearchEffort effort = Effort(addsSilence ? budget - 1 : budget);
        NoteSchedule(periodic);
        WarnIfUnstable(periodic.Schedule);
        var search = new FiniteBudget(_setting, periodic, effort);
        IReadOnlyList<IReadOnlyList<Region>> steps;
        if (!double.IsFinite(periodic.Design.Cost))
        {
            _warnings.Add("The cost is too large for double precision, so no regions were sought and the design is that "
                + "schedule.");
            steps = periodic.Design.Policy.Steps;
        }
        else if (horizon == effort.TunedSteps)
        {
            steps = search.Solve(horizon, [Piece.Terminal(_setting.Model)], _job);
        }
        else
        {
            LongHorizonSteps shared = SharedSteps(periodic, effort);
            shared.Head = search.Solve(effort.TunedSteps, shared[effort.TunedSteps], _job);
            steps = shared;
        }

        steps = addsSilence ? new SilentAtRest(steps, _setting.Model) : steps;

        // At rest the state stays exactly zero, so the cost is known: it is the price of what the least offsets send.
        double cost = _setting.StaysAtRest
            ? steps.Sum(regions => _setting.Model.Price(regions.MinBy(region => region.Offset)!.Paths))
            : _setting.StartCost(steps[0]);
        if (paysAtRest && budget == 1 && cost > 0)
        {
            _notes.Add("Sending nothing would cost 0 from rest, and a budget of 1 is too small to promise that while also "
                + "answering disturbances. Raise routing.regions.");
        }

        return Result(new Policy(steps, Cyclic: false), cost);
    }

    /// <summary>A finite horizon always has a design, but the user should know if it only holds out until the end.</summary>
    private void WarnIfUnstable(IReadOnlyList<int> likelySchedule)
    {
        if (Stabiliser.Exists(_setting.Model, likelySchedule, _job.Quiet))
        {
            return;
        }

        if (!Stabiliser.Exists(_setting.Model, [Problem.AllPaths], _job.Quiet))
        {
            _warnings.Add("The cost explodes as the horizon grows, because no gains or routing stabilise this loop. "
                + NoDesign.Explain(Problem, [Problem.AllPaths], _job.Quiet));
        }
        else if (_setting.MaxPaths < RoutingSetting.Count(_setting.Usable)
            && !ScheduleSearch.Short(_setting, _setting.FullActions, int.MaxValue)
                .Exists(schedule => Stabiliser.Exists(_setting.Model, schedule, _job.Quiet)))
        {
            _warnings.Add($"The cost may explode as the horizon grows. {TooFewPaths}");
        }
    }

    private LongHorizonSteps SharedSteps(BestSchedule periodic, SearchEffort effort)
    {
        var steps = new LongHorizonSteps(periodic.Design.Policy);

        // The finite schedule takes one place in every step.
        SearchEffort rest = effort with { Regions = effort.Regions - 1 };
        bool branches = rest.Regions > 0
            && ScheduleSearch.Best(_setting, horizon: null, _job) is { } steady
            && steps.TryAddBranches(_setting, ClosedSetSearch.Find(_setting, steady, rest, _job), effort.TunedSteps, _job);
        string which =
            effort.TunedSteps > 0 ? $"The first {effort.TunedSteps} steps have regions of their own. The rest" : "All steps";
        _notes.Add(branches
            ? $"{which} share one set of regions, adapted to the end of the horizon."
            : $"{which} follow the periodic schedule: no shared set of regions was found within the search's limits.");
        return steps;
    }

    private DesignResult Infinite(int budget)
    {
        SearchEffort effort = Effort(budget);
        BestSchedule? periodic = ScheduleSearch.Best(_setting, horizon: null, _job);
        if (periodic is null && _setting.PathsDifferOnlyInLoss
            && !_setting.FullActions.Any(paths => Stabiliser.Exists(_setting.Model, [paths], _job.Quiet)))
        {
            throw new NoDesignException("No stabilising design exists. All the paths together can stabilise the plant, but no "
                + $"{_setting.MaxPaths} of them can, and with equal delays it gains nothing to switch. {MorePaths}");
        }

        periodic ??= ScheduleSearch.BestLong(_setting, _job);
        ClosedSet set = periodic is not null
            ? ClosedSetSearch.Find(_setting, periodic, effort, _job)
            : Continuation.Find(_setting, effort, _job) ?? throw new CheckFailedException(
                $"No stabilising design was found, which is no proof that there is none. {TooFewPaths} "
                + "On a small problem, more routing.regions may also help.");
        if (new GuaranteeVerifier(Problem).FindFault(set) is { } fault)
        {
            throw new CheckFailedException($"The regions failed the check of their guarantee. {fault} "
                + "Rounding is the usual cause: scale the states to similar sizes.");
        }

        if (periodic is null)
        {
            _notes.Add("No periodic schedule that was tried is stable: this loop depends on choosing its paths from the state.");
        }
        else
        {
            NoteSchedule(periodic);
        }

        if (periodic is not null && set.Steps.Length > 1)
        {
            _notes.Add($"A budget of {effort.Regions} is too small to promise that with one set of regions, "
                + $"so each of the schedule's {set.Steps.Length} steps has its own.");
        }

        _notes.Add("The regions form a closed set. A separate check of the finished pieces confirms "
            + (_setting.IsScaleFree ? "the guaranteed cost and mean-square stability." : "the guaranteed cost per sample."));
        return Result(set.ToPolicy(), _setting.IsScaleFree ? _setting.StartCost(set.RegionsAt(0)) : set.CostPerSample);
    }

    private SearchEffort Effort(int budget)
    {
        SearchEffort effort = SearchEffort.For(_setting, budget);
        if (effort.Regions < budget)
        {
            _notes.Add($"For a problem of this size the search uses at most {effort.Regions} of the {budget} regions allowed.");
        }

        return effort;
    }

    private void NoteSchedule(BestSchedule periodic)
    {
        string best = $"best schedule of period up to {periodic.LongestPeriod} is ({_setting.Describe(periodic.Schedule)})";
        string cost = $"{periodic.Design.Cost:G6}{(_setting.CostIsPerSample ? " a sample" : "")}";
        _notes.Add(_setting.StaysAtRest && !_setting.CostIsPerSample
            ? "With no noise and an initialState of zero the loop never moves, so the regions are chosen for disturbances. "
                + $"For those the {best}."
            : $"The {best}, at {cost}. This design is guaranteed to cost no more.");
    }

    private DesignResult Result(Policy policy, double cost)
    {
        double lowerBound = _setting.Relaxed.Cost;
        if (!(cost >= (1 - 1e-6) * lowerBound))
        {
            _warnings.Add($"Do not rely on the guarantee: rounding has put it at {cost:G7}, below the lower bound of {lowerBound:G7}. "
                + "Scale the states to similar sizes, sample faster or shorten the horizon.");
        }

        return new(Problem, policy)
        {
            Cost = cost,
            CostIsPerSample = _setting.CostIsPerSample,
            LowerBound = Math.Min(cost, lowerBound),
            Optimal = Math.Abs(cost - lowerBound) <= 1e-10 * lowerBound,
            Notes = _notes,
            Warnings = _warnings,
        };
    }
}
