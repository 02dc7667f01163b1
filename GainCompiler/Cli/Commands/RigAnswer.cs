using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Model;
using Gainc.Design.Text;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Rig;
using Gainc.Simulation.Status;

namespace Gainc.Cli.Commands;

/// <summary>What a run of the rig did, for a person and for a script.</summary>
internal static class RigAnswer
{
    private const int MostEvents = 20;

    // By Markov's inequality, a run that keeps to the model exceeds this many times its mean at most once in as many runs.
    private const int UnlikelyCostRatio = 100;

    public static void Show(RigResult result, RigPlan plan, DesignResult design, Reply reply, JsonObject answer)
    {
        int rows = result.Rows.Count, priced = Math.Min(rows, plan.Problem.Horizon ?? rows);
        double predicted = design.Cost * (design.CostIsPerSample ? priced : 1);
        string scope = design.CostIsPerSample
            ? $" in the steady state, without the {(result.Scenario.IsEmpty ? "initial transient" : "start and the steps")}"
            : plan.Problem.Horizon > rows ? $" over all {plan.Problem.Horizon:N0} samples"
            : "";
        reply.Line($"{plan.Problem.Name}: {Readable.Count(rows, "sample")}, {result.Setting}");
        Fact(plan.Replay is null ? "Cost of this run" : "Replayed cost", DesignSummary.Cost(result.Cost));
        Fact("Predicted cost", $"{DesignSummary.Cost(predicted)} (the design's, for the mean of many runs{scope})");
        Fact("Largest state", $"{Readable.Number(RigResult.Size(result.FinalState))} at the end, "
            + $"{Readable.Number(result.Rows.Select(row => row.State).Append(result.FinalState).Max(RigResult.Size))} "
            + "at its peak");
        Fact("Packets on the air", result.PacketsOnAir is { } onAir ? $"{Readable.Number(onAir)} a sample" : "unknown");
        Fact("Overruns", $"{result.Overruns:N0}");
        string[] headings = ["Path", "Sent", "Applied", "Late", "Duplicate", "Measured loss", "Designed loss"];
        reply.Table(headings, result.Paths.Select(path => (string[])
        [
            path.Path.Name, $"{path.Sent:N0}", $"{path.Applied:N0}", Known(path.Late), Known(path.Duplicate),
            path.MeasuredLoss is { } loss ? Readable.Percent(loss) : "-", Readable.Percent(path.Path.Loss),
        ]));
        foreach (PathTally path in result.Paths.Where(path => path.BelievedDead > 0))
        {
            reply.Line($"Path {path.Path.Name} was believed dead in {Readable.Count(path.BelievedDead!.Value, "sample")}.");
        }

        foreach (NodeTally tally in result.Nodes)
        {
            string refused = string.Join(", ", (tally.Counts ?? Counts.None).Refusals.Append(("queueDrops", tally.QueueDrops))
                .Where(count => count.Item2 > 0).Select(count => $"{count.Item2:N0} {count.Item1}"));
            if (refused.Length > 0)
            {
                reply.Line($"Refused by the {tally.Node.Name}: {refused}.");
            }
        }

        foreach (string line in result.Events.Take(MostEvents).Select(happening => $"k = {happening.Sample}: {happening.Text}"))
        {
            reply.Line(line);
        }

        if (result.Events.Count > MostEvents)
        {
            reply.Line($"--json lists {Readable.Count(result.Events.Count - MostEvents, "later event")}.");
        }

        Warn(result, reply);
        bool comparable = !design.CostIsPerSample && plan.Layout.ExternalPlant is null && plan.Faults.Count == 0
            && result.Scenario.IsEmpty && plan.Wiring is null && predicted > 0;
        if (comparable && !result.Diverged && result.Cost > UnlikelyCostRatio * predicted)
        {
            reply.Warn(
                $"This run cost {Readable.Number(result.Cost / predicted)} times the prediction, which luck explains less than "
                + $"once in {UnlikelyCostRatio} runs. Compare the measured losses with the margins that 'gainc design' states.");
        }

        answer["cost"] = Reply.Number(result.Cost);
        answer["predictedCost"] = Reply.Number(predicted);
        answer["replayed"] = plan.Replay is not null;
        answer["seed"] = plan.Seed;
        answer["virtualTime"] = plan.VirtualTime;
        AddOutcome(result, answer);

        void Fact(string label, string value) => reply.Line($"  {label,-20}{value}");
    }

    private static string Known(long? count) => count is null ? "unknown" : $"{count:N0}";

    private static void Warn(RigResult result, Reply reply)
    {
        if (result.SaturatedSamples > 0)
        {
            reply.Warn($"An input limit bound in {result.SaturatedSamples:N0} of {result.Rows.Count:N0} samples. "
                + SimulationWarnings.LimitsAreNotCovered);
        }

        foreach (string warning in result.Warnings())
        {
            reply.Warn(warning);
        }
    }

    private static void AddOutcome(RigResult result, JsonObject answer)
    {
        answer["samples"] = result.Rows.Count;
        answer["overruns"] = result.Overruns;
        answer["diverged"] = result.Diverged;
        answer["leftStateLimitsAt"] = result.LeftStateLimitsAt;
        answer["packetsOnAir"] = Reply.Number(result.PacketsOnAir);
        answer["saturatedSamples"] = result.SaturatedSamples;
        answer["finalState"] = new JsonArray([.. result.FinalState.Select(value => Reply.Number(value))]);
        answer["paths"] = new JsonArray([.. result.Paths.Select(path => new JsonObject
        {
            ["name"] = path.Path.Name,
            ["sent"] = path.Sent,
            ["applied"] = path.Applied,
            ["late"] = path.Late,
            ["duplicate"] = path.Duplicate,
            ["measuredLoss"] = path.MeasuredLoss,
            ["designedLoss"] = path.Path.Loss,
            ["believedDeadSamples"] = path.BelievedDead,
        })]);
        answer["nodes"] = new JsonArray([.. result.Nodes.Select(tally => new JsonObject
        {
            ["name"] = tally.Node.Name,
            ["external"] = tally.Node.External,
            ["queueDrops"] = tally.Node.External ? null : tally.QueueDrops,
            ["counters"] = tally.Counts is null ? null : CountsJson.Of(tally.Counts.General),
        })]);
        answer["events"] = new JsonArray(
            [.. result.Events.Select(happening => new JsonObject { ["k"] = happening.Sample, ["text"] = happening.Text })]);
    }
}
