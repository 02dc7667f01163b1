using System.Collections;
using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.Design.Estimation;

/// <summary>The design for a schedule fixed in advance, on any problem, with the exact cost of its whole loop.</summary>
internal static class ScheduleDesigner
{
    /// <summary>
    /// The whole state is measured exactly, no bias is held and losses are independent, so Theorem 1 gives the optimum.
    /// </summary>
    public static bool IsPapersLoop(Problem problem) =>
        !problem.Plant.HasEstimator && !problem.Plant.HasBias && problem.Paths.All(path => path.Burst is null);

    /// <summary>The design with its mean-square radius, and warnings.</summary>
    public static DesignResult Design(Problem problem, IReadOnlyList<int> schedule, Job job)
    {
        if (IsPapersLoop(problem))
        {
            return StaticDesigner.Design(problem, schedule, job);
        }

        DesignResult design = Solve(problem, schedule, job);
        double? radius = problem.Horizon < schedule.Count
            ? null
            : WholeLoop.Of(design, schedule.Count, job.Metered("Finding the radius", 100 * schedule.Count)).Radius();
        string[] unstable = radius >= ClosedLoop.StableBelow
            ? ["The first gains would not keep the whole loop stable if they were held. Make the horizon \"infinite\" to learn "
                + "whether others would."]
            : [];
        return design with { MeanSquareRadius = radius, Warnings = [.. design.Warnings, .. unstable] };
    }

    /// <summary>The law and its cost alone. An infinite horizon is still verified to be stable.</summary>
    public static DesignResult Solve(Problem problem, IReadOnlyList<int> schedule, Job job)
    {
        if (IsPapersLoop(problem))
        {
            LoopModel model = LoopModel.From(problem);
            return StaticDesigner.CheckRounding(StaticDesigner.Solve(problem, model, schedule, job), model, job);
        }

        IReadOnlyList<string> warnings = Check(problem);
        var search = new CoDesign(problem, job);
        (Policy Policy, double Cost) informed =
            StaticDesigner.BestGains(search.Model, schedule, problem.Horizon, problem.CostIsPerSample, job)
            ?? throw NoDesign.Refusal(problem, schedule, job);
        int ramp = RampSamples(problem, search.Model, job);
        DesignResult Scored(Policy policy, Estimator? estimator)
        {
            var candidate = new DesignResult(problem, policy)
            {
                Cost = double.NaN,
                CostIsPerSample = problem.CostIsPerSample,
                LowerBound = 0,
                Optimal = false,
                Estimator = estimator,
                RampSamples = ramp,
                Warnings = warnings,
            };
            return candidate with { Cost = WholeLoop.Of(candidate, schedule.Count, job).Cost() };
        }

        List<DesignResult> candidates =
        [
            .. from steady in search.WithoutBurstyPaths(schedule).Prepend(schedule).Select(search.Find).OfType<SteadyDesign>()
               from policy in Policies(steady, problem.Horizon, job)
               select Scored(policy, steady.Estimator),
        ];
        if (problem.Horizon is { } horizon && search.Find(schedule) is null)
        {
            candidates.Add(Scored(informed.Policy, search.Separate(horizon)));
        }

        DesignResult best = candidates.Where(candidate => problem.Horizon is not null || double.IsFinite(candidate.Cost))
            .MinBy(candidate => candidate.Cost)
            ?? throw Refusal(problem, schedule, search);

        // Knowing the state can only help, but a chain of losses or a moving reference is not the loop that the bound is for.
        bool bounds = problem.Paths.All(path => path.Burst is null) && (problem.Plant.Tracked is null || problem.CostIsPerSample);

        // Nor is one whose bias, which is not charged, has done better.
        bounds &= problem.Plant.LoadDrift is null || informed.Cost < best.Cost;
        double bound = bounds ? Math.Min(informed.Cost, best.Cost) : 0;
        return best with
        {
            LowerBound = bound,
            Optimal = bounds && best.Cost <= (1 + 1e-6) * bound,
            Notes = [.. LeftOut(best, schedule)],
        };
    }

    /// <summary>Refuses what no routing can mend, in the plant, its sensors and its references.</summary>
    /// <returns>Warnings.</returns>
    public static IReadOnlyList<string> Check(Problem problem)
    {
        IReadOnlyList<string> ofModes = problem.Horizon is null ? NoDesign.CheckModes(problem) : [];
        OperatingRange.RequireReferencesHeld(problem.Plant);
        return [.. ofModes, .. problem.Plant.HasEstimator ? EstimatorModel.Check(problem) : []];
    }

    /// <summary>The time in which the loop would remove 95% of an error if it knew the state and used every path.</summary>
    public static int RampSamples(Problem problem, LoopModel model, Job job)
    {
        const int Shortest = 10, Longest = 2000;
        if (problem.Plant.Tracked is null)
        {
            return 0;
        }

        return InfiniteHorizon.TrySolve(model, [problem.AllPaths], job) is { } informed
            ? (int)Math.Clamp(Math.Ceiling(
                -6 / Math.Log(new ClosedLoop(model.Dynamics, [informed.Steps[0].K], job).Radius())), Shortest, Longest)
            : Shortest;
    }

    /// <summary>
    /// A finite horizon may let go towards its end, as Theorem 1 does, or under bursts do better to keep its gains.
    /// </summary>
    private static Policy[] Policies(SteadyDesign steady, int? horizon, Job job) => horizon is { } samples
        ? [FiniteHorizon.Solve(steady.SearchModel, steady.Schedule, samples, job),
            new Policy(new RepeatedSteps(steady.Policy, samples), Cyclic: false)]
        : [steady.Policy];

    private static IEnumerable<string> LeftOut(DesignResult design, IReadOnlyList<int> schedule)
    {
        int unused = schedule.Take(design.Policy.Steps.Count).Select((paths, k) => paths & ~design.Policy.At(k)[0].Paths)
            .Aggregate((all, paths) => all | paths);
        return design.Problem.Paths.Where((_, path) => LossLaw.Has(unused, path))
            .Select(path => $"Nothing is sent on {Spelling.Quote(path.Name)}: with its bursts, the loop costs less without it.");
    }

    private static GaincException Refusal(Problem problem, IReadOnlyList<int> schedule, CoDesign search)
    {
        // While every path is in a burst the plant runs free, and if that outgrows the chance of its ending, nothing can help.
        var losses = LossProcess.Of(problem);
        int used = schedule.Aggregate((all, paths) => all | paths);
        double staysDark = problem.Paths.Select((_, path) => LossLaw.Has(used, path) ? losses.LossAfterLoss(path) : 1)
            .Aggregate((all, one) => all * one);
        double growth = problem.Plant.A.Evd().EigenValues.Max(value => value.Magnitude);
        const string Bursts = "Shorten the bursts, sample faster, or add a path that does not share them.";
        const string Sensors = "Add a sensor to plant.C, or lower a loss or a delay.";
        return (losses.BurstyPaths & used) != 0 && staysDark * growth * growth >= 1
            ? new NoDesignException($"No stabilising design exists. A burst goes on with probability {staysDark:g3} a sample, "
                + $"while the plant's mean square grows {growth * growth:g4} times. {Bursts}")
            : search.SensorsFallShort && schedule.Count == 1
                ? new NoDesignException(
                    "No stabilising design exists. The paths could hold the plant if its whole state were measured, "
                    + $"but with these sensors the controller learns too late which of its commands were lost. {Sensors}")
                : new CheckFailedException(
                    "No stabilising design was found, which is no proof that there is none. The whole state and "
                    + $"independent losses would have one. {((losses.BurstyPaths & used) != 0 ? Bursts : Sensors)}");
    }

    private sealed class RepeatedSteps(Policy cycle, int count) : IScheduledSteps
    {
        public int Count => count;

        public int Period => cycle.Steps.Count;

        public IReadOnlyList<Region> this[int index] => cycle.At(index);

        public IEnumerator<IReadOnlyList<Region>> GetEnumerator() => Enumerable.Range(0, count).Select(cycle.At).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
