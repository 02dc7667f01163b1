using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Comparing;

/// <summary>Exact outcomes of policies whose paths are fixed in advance.</summary>
internal static class Scoring
{
    /// <summary>A schedule with the best gains for it. The problem gives only the horizon and the kind of cost.</summary>
    public static Outcome Optimal(Problem problem, LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        if (BestGains(problem, model, schedule, job) is not { } best)
        {
            return Outcome.Unstable() with { Schedule = schedule };
        }

        double error = StaticDesigner.RoundingError(model, best.Policy, best.Cost, job);
        double cost = error < StaticDesigner.UsableRounding ? Bounded(best.Cost) : double.PositiveInfinity;
        return Judge(model, schedule, best.Policy, problem.Horizon is null, () => cost) with
        {
            Detail = error <= StaticDesigner.NegligibleRounding ? null : "rounding has spoilt its cost",
        };
    }

    /// <summary>Gains that are optimal if every packet arrives, on the paths as they are.</summary>
    public static Outcome AsIfLossless(Problem problem, LoopModel model, int paths, Job job)
    {
        LoopModel ideal = model with { Dynamics = NetworkDynamics.Build(problem, [new LossPattern(problem.AllPaths, 1)]) };
        return BestGains(problem, ideal, [paths], job) is { } best
            ? Given(problem, model, best.Policy, job)
            : Outcome.Unstable() with { Schedule = [paths] };
    }

    /// <summary>
    /// Frame replication with elimination, as in IEEE 802.1CB. Every copy is due when the slowest would be, and one is applied
    /// if any arrives. That is one path with the longest delay: effort counts once, and every copy is paid for.
    /// </summary>
    public static Outcome Replicated(Problem problem, LoopModel model, int paths, Job job)
    {
        int[] used = [.. Enumerable.Range(0, problem.Paths.Count).Where(path => LossLaw.Has(paths, path))];
        int slowest = used.MaxBy(path => problem.Paths[path].Delay);

        // A joint law couples packets that travel for the same time; copies on paths of unequal delay fall in different samples.
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        double loss = used.GroupBy(path => problem.Paths[path].Delay)
            .Aggregate(1.0, (all, together) => all * LossLaw.AllLost(patterns, together.Sum(path => 1 << path)));
        (int states, int inputs) = (problem.Plant.States, problem.Plant.Inputs);
        Problem merged = problem with
        {
            Paths = [problem.Paths[slowest] with { Loss = loss, Price = model.Price(paths) }],
            JointLoss = null,
            StateWeight = problem.StateWeight.SubMatrix(0, states, 0, states),
            TerminalWeight = problem.TerminalWeight.SubMatrix(0, states, 0, states),
            InputWeight = model.InputWeight.SubMatrix(slowest * inputs, inputs, slowest * inputs, inputs),
        };
        return Optimal(problem, LoopModel.From(merged), [1], job) with
        {
            Schedule = [paths],
            Detail = $"delay {problem.Paths[slowest].Delay}, loss {100 * loss:g3}%",
        };
    }

    /// <summary>Gains from elsewhere, with the same paths at every step.</summary>
    public static Outcome Given(Problem problem, LoopModel model, Policy policy, Job job) =>
        Judge(model, [policy.At(0)[0].Paths], policy, problem.Horizon is null, () => CostOfGiven(problem, model, policy, job));

    /// <summary>Over an infinite horizon the gains must be stable.</summary>
    public static double CostOfGiven(Problem problem, LoopModel model, Policy policy, Job job)
    {
        Region first = policy.At(0)[0];
        if (problem.Horizon is { } horizon)
        {
            return Bounded(GainCost.Finite(model, horizon, k => (first.Paths, policy.At(k)[0].K), job).CostAt(model.InitialState));
        }

        Region[] steps = GainCost.Cyclic(model, [first.Paths], [first.K])
            ?? throw new CheckFailedException("Its cost did not converge.");
        return SteadyCycle.FromPeriod(steps).Cost(model, problem.CostIsPerSample);
    }

    /// <summary>A cost that overflow or rounding has made undefined or negative is too large to compute.</summary>
    private static double Bounded(double cost) => cost > -1e-6 ? Math.Max(cost, 0) : double.PositiveInfinity;

    private static Outcome Judge(LoopModel model, IReadOnlyList<int> schedule, Policy policy, bool forEver, Func<double> cost)
    {
        double? radius = StaticDesigner.Radius(model, policy, schedule.Count);
        bool stable = radius < ClosedLoop.StableBelow;
        return new Outcome(forEver && !stable ? double.PositiveInfinity : cost(), stable, radius) { Schedule = schedule };
    }

    private static (Policy Policy, double Cost)? BestGains(
        Problem problem, LoopModel model, IReadOnlyList<int> schedule, Job job) =>
        StaticDesigner.BestGains(model, schedule, problem.Horizon, problem.CostIsPerSample, job);
}
