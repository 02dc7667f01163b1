using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>Says why a loop cannot be stabilised, and what would change that.</summary>
internal static class NoDesign
{
    private const int MostStatesForExactLimits = 20;
    private const int MostStatesForEveryLimit = 64;

    private const string BeyondPrecision =
        "Even with no loss, an unstable mode is reached too weakly or too late for double precision. "
        + "Check plant.B, scale the states to similar sizes, or shorten the delay.";

    /// <summary>Refuses an infinite horizon that the plant and its weights rule out, whatever the network does.</summary>
    /// <returns>A warning for each kind of mode that is stabilised although the cost does not ask for it.</returns>
    public static IReadOnlyList<string> CheckModes(Problem problem)
    {
        Plant plant = problem.Plant;
        if (UnreachableMode(plant) is { } reason)
        {
            throw new NoDesignException($"No stabilising design exists. {reason}");
        }

        List<PlantMode> unweighted =
            HiddenModes.Unweighted(plant.A, problem.StateWeight.SubMatrix(0, plant.States, 0, plant.States));
        if (unweighted.Find(mode => mode.Marginal) is { } drifting)
        {
            throw new NoDesignException(
                $"No optimal design is stable. No weight in cost.state sees {Describe(plant, drifting)}, which never dies away, "
                + "so the cheapest controller lets it drift. "
                + "Give that state a weight, however small, or remove it from the plant.");
        }

        return [.. unweighted.Take(1).Select(mode =>
            $"No weight in cost.state sees {Describe(plant, mode)}, which is unstable. "
                + "The design stabilises it with the least effort; give that state a weight to control it more tightly.")];
    }

    /// <summary>The refusal of a schedule for which no stabilising gains were found. A limit of arithmetic is no proof.</summary>
    public static GaincException Refusal(Problem problem, IReadOnlyList<int> schedule, Job job) =>
        Explain(problem, schedule, job) switch
        {
            BeyondPrecision => new CheckFailedException($"No stabilising design could be computed. {BeyondPrecision}"),
            var reason => new NoDesignException($"No stabilising design exists. {reason}"),
        };

    /// <summary>The reason, in whole sentences, for a schedule that no gains stabilise.</summary>
    public static string Explain(Problem problem, IReadOnlyList<int> schedule, Job job)
    {
        if (UnreachableMode(problem.Plant) is { } reason)
        {
            return reason;
        }

        int used = schedule.Aggregate(0, (all, paths) => all | paths);
        if (used == 0)
        {
            return "The plant is not stable by itself, and routing.schedule never sends. Name a path in it.";
        }

        LoopModel model = LoopModel.From(problem);
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        int[] lossy = [.. Enumerable.Range(0, problem.Paths.Count)
            .Where(path => LossLaw.Has(used, path) && LossLaw.AllLost(patterns, 1 << path) > 0)
            .OrderBy(path => problem.Paths[path].Delay)];

        // A refusal should take seconds, so a large problem gets estimates of its limits, and a very large one gets only one.
        bool exact = model.States <= MostStatesForExactLimits;
        int samples = 100 + (4 * problem.Paths.Max(path => path.Delay));
        job = job.Metered("Finding the loss that the paths could bear", 20.0 * (1 + lossy.Length) * Math.Max(
            samples, schedule.Count));
        bool Bears(IReadOnlyList<LossPattern> law, IReadOnlyList<int> steps)
        {
            LoopModel changed = model with { Dynamics = NetworkDynamics.Build(problem, law) };
            return exact ? Stabiliser.Exists(changed, steps, job) : LeastGrowth.Guess(changed, steps, samples, job);
        }

        string everyPath = schedule.Any(paths => paths != problem.AllPaths) && Bears(patterns, [problem.AllPaths])
            ? " Sending on every path in every sample would stabilise it."
            : "";
        if (lossy.Length == 0 || !Bears([new LossPattern(problem.AllPaths, 1)], schedule))
        {
            return schedule.Contains(0)
                ? "Even with no loss, routing.schedule sends at samples from which an unstable mode cannot be reached. "
                    + $"Send more often.{everyPath}"
                : BeyondPrecision;
        }

        List<string> limits = [];
        foreach (int path in lossy.Take(model.States <= MostStatesForEveryLimit ? lossy.Length : 1))
        {
            double loss = LossLaw.AllLost(patterns, 1 << path);
            if (MostBearable(loss, lower => Bears(LossLaw.WithLoss(patterns, path, lower), schedule)) is { } limit)
            {
                string upTo = exact ? "up to" : "up to about";
                limits.Add($"{upTo} {100 * limit:0.######}% loss on '{problem.Paths[path].Name}' (it has "
                    + $"{100 * loss:0.######}%)");
            }
        }

        string bearable = limits.Count > 0
            ? $"It is stabilisable {string.Join(", or ", limits)}."
            : $"Even with no loss on '{problem.Paths[lossy[0]].Name}', the others lose too many.";
        return $"The paths lose too many packets for this plant. {bearable} "
            + $"Lower the loss or the delay, sample faster or add a path.{everyPath}";
    }

    /// <summary>
    /// The greatest bearable loss below one that is not, in whole percent, or in finer steps where that would be 0.
    /// </summary>
    private static double? MostBearable(double loss, Func<double, bool> bears)
    {
        if (!bears(0))
        {
            return null;
        }

        for (double unit = 0.01; unit > 1e-7; unit /= 100)
        {
            (int good, int bad) = (0, (int)Math.Min(100, Math.Ceiling(loss / unit)));
            while (bad - good > 1)
            {
                int middle = (good + bad) / 2;
                (good, bad) = bears(middle * unit) ? (middle, bad) : (good, middle);
            }

            if (good > 0)
            {
                return good * unit;
            }
        }

        return 0;
    }

    private static string? UnreachableMode(Plant plant) => HiddenModes.Unreachable(plant.A, plant.B) is [var mode, ..]
        ? $"No input reaches {Describe(plant, mode)}, which {(mode.Marginal ? "never dies away" : "is unstable")}. "
            + "Check plant.A and plant.B, add an actuator, or remove that state from the plant."
        : null;

    public static string Describe(Plant plant, PlantMode mode)
    {
        (double real, double imaginary) = (mode.Eigenvalue.Real, Math.Abs(mode.Eigenvalue.Imaginary));
        string value = imaginary < 1e-9 ? $"{real:G6}" : $"{real:G6} ± {imaginary:G6}i";
        return $"the sampled plant's mode at {value} (mostly '{plant.StateSignals[mode.State].Name}')";
    }
}
