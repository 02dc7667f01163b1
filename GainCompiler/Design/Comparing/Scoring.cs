using Gainc.Design.Analysis;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Comparing;

/// <summary>Exact outcomes of policies whose paths are fixed in advance.</summary>
internal static class Scoring
{
    /// <summary>A schedule with the best gains for it.</summary>
    public static Outcome Optimal(Problem problem, LoopModel model, IReadOnlyList<int> schedule, Job job)
    {
        if (!ScheduleDesigner.IsPapersLoop(problem))
        {
            return CoDesigned(problem, schedule, job) is { } design
                ? new Outcome(design.Cost, design.MeanSquareRadius < ClosedLoop.StableBelow, design.MeanSquareRadius)
                {
                    Schedule = schedule,
                }
                : Outcome.Unstable() with { Schedule = schedule };
        }

        if (StaticDesigner.BestGains(model, schedule, problem.Horizon, problem.CostIsPerSample, job) is not { } best)
        {
            return Outcome.Unstable() with { Schedule = schedule };
        }

        double error = StaticDesigner.RoundingError(model, best.Policy, best.Cost, job);
        double cost = error < StaticDesigner.UsableRounding ? Bounded(best.Cost) : double.PositiveInfinity;
        double? radius = StaticDesigner.Radius(model, best.Policy, schedule.Count);
        return new Outcome(cost, radius < ClosedLoop.StableBelow, radius)
        {
            Schedule = schedule,
            Detail = error <= StaticDesigner.NegligibleRounding ? null : "rounding has spoilt its cost",
        };
    }

    /// <summary>The design that is best if every packet arrives, on the paths as they are.</summary>
    public static Outcome AsIfLossless(Problem problem, int paths, Job job) =>
        CoDesigned(problem.WithoutLoss(), [paths], job) is { } design
            ? Given(problem, design.Law, job)
            : Outcome.Unstable() with { Schedule = [paths] };

    /// <summary>The textbook's separation principle, on every path.</summary>
    public static Outcome Separate(Problem problem, LoopModel model, Job job) =>
        StaticDesigner.BestGains(model, [problem.AllPaths], problem.Horizon, problem.CostIsPerSample, job) is { } informed
            ? Given(problem, BehindKalmanFilter(problem, job)(informed.Policy), job)
            : Outcome.Unstable() with { Schedule = [problem.AllPaths] };

    /// <summary>Makes a law of gains that were designed for a known state.</summary>
    public static Func<Policy, ControlLaw> BehindKalmanFilter(Problem problem, Job job)
    {
        var search = new CoDesign(problem, job);
        (Estimator? filter, double[] delivery) = (search.Separate(), LossProcess.Of(problem).Delivery);
        var common = new ControlLaw([])
        {
            Tracking = Tracking.Of(problem.Plant),
            RampSamples = ScheduleDesigner.RampSamples(problem, search.Model, job),
        };
        return policy => common with { Laws = [new PathSetLaw(problem.AllPaths, policy, filter, delivery)] };
    }

    /// <summary>
    /// Frame replication with elimination, as in IEEE 802.1CB. Every copy is due when the slowest would be, and one is applied
    /// if any arrives. That is one path with the longest delay: effort counts once, and every copy is paid for.
    /// </summary>
    public static Outcome Replicated(Problem problem, LoopModel model, int paths, Job job)
    {
        int[] used = LossLaw.Indices(paths, problem.Paths.Count);
        int slowest = used.MaxBy(path => problem.Paths[path].Delay);

        // A joint law couples packets that travel for the same time; copies on paths of unequal delay fall in different samples.
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        double loss = used.GroupBy(path => problem.Paths[path].Delay)
            .Aggregate(1.0, (all, together) => all * LossLaw.AllLost(patterns, together.Sum(path => 1 << path)));
        int states = problem.Plant.States;

        // The copies' losses together are no two-state chain, so the one with the same loss after a loss stands in for them.
        var losses = LossProcess.Of(problem);
        bool bursty = (losses.BurstyPaths & paths) != 0 && loss > 0;
        double? burst = bursty ? 1 / (1 - used.Aggregate(1.0, (all, path) => all * losses.LossAfterLoss(path))) : null;
        Problem merged = problem with
        {
            Paths = [problem.Paths[slowest] with { Loss = loss, Burst = burst, Price = model.Price(paths) }],
            JointLoss = null,
            StateWeight = problem.StateWeight.SubMatrix(0, states, 0, states),
            TerminalWeight = problem.TerminalWeight.SubMatrix(0, states, 0, states),
            InputWeight = CommandWeight(problem, slowest),
        };
        return Optimal(merged, LoopModel.From(merged), [1], job) with
        {
            Schedule = [paths],
            Exact = !bursty,
            Estimated = bursty,
            Detail = $"delay {problem.Paths[slowest].Delay}, loss {100 * loss:g3}%",
        };
    }

    /// <summary>A law from elsewhere, with the same paths at every step.</summary>
    public static Outcome Given(Problem problem, ControlLaw law, Job job)
    {
        var whole = new WholeLoop(new Loop(problem), law, period: 1, job);
        double radius = whole.Radius();
        return new Outcome(Bounded(whole.Cost()), radius < ClosedLoop.StableBelow, radius)
        {
            Schedule = [law.Laws[0].Policy.At(0)[0].Paths],
        };
    }

    /// <summary>R for one path's command.</summary>
    public static Matrix CommandWeight(Problem problem, int path)
    {
        int inputs = problem.Plant.Inputs, start = path * inputs % problem.InputWeight.RowCount;
        return problem.InputWeight.SubMatrix(start, inputs, start, inputs);
    }

    /// <summary>A cost that overflow or rounding has made undefined or negative is too large to compute.</summary>
    private static double Bounded(double cost) => cost > -1e-6 ? Math.Max(cost, 0) : double.PositiveInfinity;

    private static DesignResult? CoDesigned(Problem problem, IReadOnlyList<int> schedule, Job job)
    {
        try
        {
            return ScheduleDesigner.Design(problem, schedule, job);
        }
        catch (NoDesignException)
        {
            return null;
        }
    }
}
