using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>The optimal gains for a schedule fixed in advance, with their exact cost.</summary>
internal static class StaticDesigner
{
    /// <summary>Two calculations of a cost that differ by less than this share agree.</summary>
    public const double NegligibleRounding = 1e-6;

    /// <summary>Past this share, neither says what the cost is.</summary>
    public const double UsableRounding = 0.01;

    /// <summary>The design with its mean-square radius, and warnings.</summary>
    public static DesignResult Design(Problem problem, IReadOnlyList<int> schedule, Job job)
    {
        LoopModel model = LoopModel.From(problem);
        DesignResult design = Solve(problem, model, schedule, job);
        try
        {
            return Verify(design, model, schedule, job);
        }
        catch (CheckFailedException failure) when (problem.Horizon is not null)
        {
            // A finite horizon has a design whether or not its stability can be judged.
            return design with { Warnings = [.. design.Warnings, failure.Message] };
        }
    }

    /// <summary>The policy and its cost alone. An infinite horizon is still verified to be stable.</summary>
    public static DesignResult Solve(Problem problem, LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        IReadOnlyList<string> warnings = problem.Horizon is null ? NoDesign.CheckModes(problem) : [];
        bool perSample = problem.CostIsPerSample;
        (Policy policy, double cost) = BestGains(model, schedule, problem.Horizon, perSample, job)
            ?? throw NoDesign.Refusal(problem, schedule, job);
        return new DesignResult(problem, policy)
        {
            Cost = cost,
            CostIsPerSample = perSample,
            LowerBound = cost,
            Optimal = true,
            Warnings = warnings,
        };
    }

    /// <returns>Null if the horizon is infinite and no gains stabilise the schedule.</returns>
    public static (Policy Policy, double Cost)? BestGains(
        LoopModel model, IReadOnlyList<int> schedule, int? horizon, bool perSample, Job job)
    {
        if (horizon is { } samples)
        {
            Policy policy = FiniteHorizon.Solve(model, schedule, samples, job);
            return (policy, policy.Steps[0][0].CostAt(model.InitialState));
        }

        return InfiniteHorizon.TrySolve(model, schedule, job) is { } cycle
            ? (cycle.ToPolicy(), cycle.Cost(model, perSample))
            : null;
    }

    /// <summary>The mean-square radius of <see cref="FirstCycle"/>.</summary>
    public static double? Radius(LoopModel model, Policy policy, int period, Job? job = null) =>
        FirstCycle(policy, period) is { } gains
            ? new ClosedLoop(model.Dynamics, gains, job?.Metered("Finding the radius", 3 * period)).Radius()
            : null;

    /// <summary>The length of a design's schedule, or null if it chooses its paths from the state or the time left.</summary>
    public static int? PeriodOf(DesignResult design) => design.Policy switch
    {
        { Steps: IScheduledSteps steps } => steps.Period,
        { Cyclic: true, MaxRegions: 1 } => design.Policy.Steps.Count,
        _ => (design.Problem.Routing as StaticRouting)?.Schedule.Count,
    };

    /// <summary>
    /// The gains of the first period, by which a static design's stability is judged. Null if the horizon is shorter.
    /// </summary>
    public static Matrix[]? FirstCycle(Policy policy, int period) =>
        policy.Steps.Count < period ? null : [.. Enumerable.Range(0, period).Select(k => policy.Steps[k][0].K)];

    /// <summary>The design, with a warning and without its claims if rounding has spoilt its cost.</summary>
    public static DesignResult CheckRounding(DesignResult design, LoopModel model, Job job)
    {
        double error = RoundingError(model, design.Policy, design.Cost, job);
        if (error <= NegligibleRounding)
        {
            return design;
        }

        string disagree = error < UsableRounding ? $"differ by {100 * error:g1}%" : "disagree";
        string warning = $"Rounding has spoilt this design: two calculations of its cost {disagree}. "
            + "Shorten the longest delay, or scale the states to similar sizes.";
        return design with
        {
            Cost = error < UsableRounding ? design.Cost : double.NaN,
            LowerBound = 0,
            Optimal = false,
            Warnings = [.. design.Warnings, warning],
        };
    }

    /// <summary>
    /// A cost-to-go far above the weights comes from differences of huge terms, so the gains' cost is found again without them.
    /// </summary>
    /// <returns>The relative difference; 0 for an infinite horizon, which is verified as it is solved.</returns>
    public static double RoundingError(LoopModel model, Policy policy, double cost, Job job)
    {
        IReadOnlyList<IReadOnlyList<Region>> steps = policy.Steps;
        double weights = Flat.Largest(Flat.Of(model.StateWeight)) + Flat.Largest(Flat.Of(model.TerminalWeight));
        if (policy.Cyclic || !double.IsFinite(cost) || model.States * Flat.Largest(Flat.Of(steps[0][0].P)) <= 1e9 * weights)
        {
            return 0;
        }

        double again =
            GainCost.Finite(model, steps.Count, k => (steps[k][0].Paths, steps[k][0].K), job).CostAt(model.InitialState);
        return again == cost ? 0 : Math.Abs((again / cost) - 1);
    }

    private static DesignResult Verify(DesignResult design, LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        Problem problem = design.Problem;
        if (!ScheduleSteps.Fit(model, schedule.Count) && schedule.Count <= problem.Horizon)
        {
            throw new CheckFailedException("Stability was not judged: at this size that takes a schedule of at most "
                + $"{ScheduleSteps.MostHeld(model):N0} steps. Give one shorter period, which repeats.");
        }

        double? radius = Radius(model, design.Policy, schedule.Count, job);
        List<string> warnings = [.. design.Warnings];
        if (problem.Horizon is not null && (radius >= ClosedLoop.StableBelow || !double.IsFinite(design.Cost)))
        {
            warnings.Add(Instability(problem, model, [.. schedule.Take(design.Policy.Steps.Count)], job));
        }

        if (!double.IsFinite(design.Cost))
        {
            warnings.Add("The cost is too large for double precision, so the earliest steps repeat the last gains computed.");
        }

        return CheckRounding(design with { MeanSquareRadius = radius, Warnings = warnings }, model, job);
    }

    private static string Instability(Problem problem, LoopModel model, IReadOnlyList<int> schedule, Job job) =>
        Stabiliser.Exists(model, schedule, job)
            ? "The first gains would not keep the loop stable if they were held, though others would. "
                + "Lengthen the horizon, make it \"infinite\", or weight every state in cost.state and cost.terminal."
            : "The cost explodes as the horizon grows, because no gains were found that stabilise this loop. "
                + NoDesign.Explain(problem, schedule, job);
}
