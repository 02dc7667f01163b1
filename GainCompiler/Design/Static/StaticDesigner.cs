using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Policies;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>The optimal gains for a schedule fixed in advance, with their exact cost.</summary>
internal static class StaticDesigner
{
    /// <summary>Over an infinite horizon, noise and prices make the total infinite, so the average is what counts.</summary>
    public static bool IsCostPerSample(Problem problem) =>
        problem.Horizon is null && (problem.Plant.HasNoise || problem.Paths.Any(path => path.Price > 0));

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
        bool perSample = IsCostPerSample(problem);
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
    public static double? Radius(LoopModel model, Policy policy, int period) =>
        FirstCycle(policy, period) is { } gains ? new ClosedLoop(model.Dynamics, gains).Radius() : null;

    /// <summary>The length of a design's schedule, or null if it chooses its paths from the state or the time left.</summary>
    public static int? PeriodOf(DesignResult design) => design.Policy switch
    {
        { Steps: ScheduleSteps steps } => steps.Period,
        { Cyclic: true, MaxRegions: 1 } => design.Policy.Steps.Count,
        _ => (design.Problem.Routing as StaticRouting)?.Schedule.Count,
    };

    /// <summary>
    /// The gains of the first period, by which a static design's stability is judged. Null if the horizon is shorter.
    /// </summary>
    public static Matrix[]? FirstCycle(Policy policy, int period) =>
        policy.Steps.Count < period ? null : [.. Enumerable.Range(0, period).Select(k => policy.Steps[k][0].K)];

    private static DesignResult Verify(DesignResult design, LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        Problem problem = design.Problem;
        double? radius = Radius(model, design.Policy, schedule.Count);
        List<string> warnings = [.. design.Warnings];
        if (problem.Horizon is not null && (radius >= ClosedLoop.StableBelow || !double.IsFinite(design.Cost)))
        {
            warnings.Add(Instability(problem, model, schedule, job));
        }

        if (!double.IsFinite(design.Cost))
        {
            warnings.Add("The cost is too large for double precision, so the earliest steps repeat the last gains computed.");
        }
        else if (problem.Horizon is { } horizon && RoundingError(model, design, horizon, job) is var error and not <= 1e-6)
        {
            string disagree = error < 0.01 ? $"differ by {100 * error:g1}%" : "disagree";
            warnings.Add($"Rounding has spoilt this design: two calculations of its cost {disagree}. "
                + "Shorten the longest delay, or scale the states to similar sizes.");
            design = design with { Cost = error < 0.01 ? design.Cost : double.NaN, LowerBound = 0, Optimal = false };
        }

        return design with { MeanSquareRadius = radius, Warnings = warnings };
    }

    /// <summary>
    /// A cost-to-go far above the weights comes from differences of huge terms, so the gains' cost is found again without them.
    /// </summary>
    private static double RoundingError(LoopModel model, DesignResult design, int horizon, Job job)
    {
        IReadOnlyList<IReadOnlyList<Region>> steps = design.Policy.Steps;
        if (steps[0][0].P.InfinityNorm() <= 1e9 * (model.StateWeight + model.TerminalWeight).InfinityNorm())
        {
            return 0;
        }

        double again = GainCost.Finite(model, horizon, k => (steps[k][0].Paths, steps[k][0].K), job).CostAt(model.InitialState);
        return again == design.Cost ? 0 : Math.Abs((again / design.Cost) - 1);
    }

    private static string Instability(Problem problem, LoopModel model, IReadOnlyList<int> schedule, Job job) =>
        Stabiliser.Exists(model, schedule, job)
            ? "The first gains would not keep the loop stable if they were held, though others would. "
                + "Lengthen the horizon, make it \"infinite\", or weight every state in cost.state and cost.terminal."
            : "The cost explodes as the horizon grows, because no gains were found that stabilise this loop. "
                + NoDesign.Explain(problem, schedule, job);
}
