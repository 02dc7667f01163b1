using static Gainc.Design.Text.Readable;

namespace Gainc.Simulation.Ensembles;

/// <summary>What a user must know before trusting a simulation's figures, in whole sentences.</summary>
internal static class SimulationWarnings
{
    public const string LimitsAreNotCovered =
        "The design assumes no limits, so its cost and its stability guarantee do not cover this.";

    public const string LimitsAreLeftOut =
        "These figures leave out the plant's input limits, which can make the loop unstable. 'gainc simulate' applies them.";

    public static List<string> For(SimulationResult result)
    {
        var warnings = new List<string>();
        if (result.Diverged > 0)
        {
            string remedy = result.Plan.Blackouts.Count > 0
                ? result.Problem.Routing.Failover
                    ? "See in 'gainc design' which failures the loop can bear, and for how long."
                    : "To outlast a dead path, set routing.failover to true."
                : result.SaturatedRuns > 0 ? "Widen the input limits, raise cost.input or start nearer the set point."
                : result.Plan.Replay is not null ? "Design for these links with 'gainc fit', or add a path."
                : "See the margins in 'gainc design', and the other policies in 'gainc compare'.";
            warnings.Add(
                $"{result.Diverged:N0} of {Count(result.Plan.Runs, "run")} diverged, so the mean means little. {remedy}");
        }
        else if (result.HeavyTailed)
        {
            warnings.Add(
                $"The cost is heavy-tailed (tail index about {result.Distribution.TailIndex():0.0}): the costliest run cost "
                + $"{Number(result.Distribution.Greatest)} and the median {Number(result.Distribution.Percentile(0.5))}. "
                + "Rare runs of losses decide the mean, so its standard error is unreliable. Judge by the percentiles.");
        }

        if (result.Plan.Scenario.Warning(result.Problem.Plant) is { } unrejected)
        {
            warnings.Add(unrejected);
        }

        if (result.LeftStateLimits > 0)
        {
            warnings.Add($"The plant left plant.stateMin or plant.stateMax in {result.LeftStateLimits:N0} of "
                + $"{Count(result.Plan.Runs, "run")}. A board would go safe there; the simulation carries on. "
                + "Weigh that state more in cost.state, or widen the limit.");
        }

        if (result.SaturatedRuns > 0)
        {
            warnings.Add($"An input limit bound in {Percent(result.SaturatedSamples)} of the samples and "
                + $"{Percent(result.SaturatedRuns)} of the runs. {LimitsAreNotCovered}");
        }

        if (result.Plan.CutsTransient)
        {
            warnings.Add(result.CostIsPerSample
                ? "The loop had not forgotten its initial state by the end of the warm-up, which biases the cost a sample. "
                    + "Raise --samples and --warm-up."
                : "The loop had not settled by the last sample, so the cost falls short of the infinite horizon's. "
                    + "Raise --samples.");
        }

        return warnings;
    }

    /// <summary>Compares a replay with the same law under the problem's own losses.</summary>
    public static List<string> ForReplay(SimulationResult replayed, SimulationResult predicted)
    {
        List<string> warnings = For(replayed);
        int rows = replayed.Plan.Replay!.InTime.Max(trace => trace?.Length ?? 0);
        if (rows < replayed.Plan.Samples)
        {
            warnings.Add($"The traces cover {Count(rows, "sample")} and a run has {replayed.Plan.Samples:N0}, "
                + "so they repeat within a run and rare bursts are missing. Record for longer.");
        }

        if (replayed.Cost.Mean > (1.2 * predicted.Cost.Mean) + (3 * predicted.Cost.StandardError) && replayed.Diverged == 0)
        {
            warnings.Add($"The replay costs {Number(replayed.Cost.Mean / predicted.Cost.Mean)} times the prediction: "
                + "the links lose more than the problem says, or lose in bursts or together. 'gainc fit' shows which.");
        }

        return warnings;
    }
}
