using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Simulation.Ensembles;
using static Gainc.Design.Text.Readable;

namespace Gainc.Cli.Commands;

/// <summary>What gainc simulate says.</summary>
/// <param name="modelled">Under the problem's own losses.</param>
/// <param name="replayed">Under the traces' losses, if any were given.</param>
/// <param name="design">The design, if its cost is comparable with the runs'.</param>
internal sealed class SimulateAnswer(SimulationResult modelled, SimulationResult? replayed, DesignResult? design)
{
    private readonly SimulationResult _shown = replayed ?? modelled;

    // Padded lines, because starting the table library takes about as long as a million runs.
    public void Print(Reply reply, string? table)
    {
        Problem problem = modelled.Problem;
        SimulationPlan plan = modelled.Plan;
        string measure = modelled.CostIsPerSample ? "Cost a sample" : "Cost";
        string subject = table is null ? problem.Name : $"{problem.Name} with {table}";
        string warmUp = plan.WarmUp > 0 ? $", the first {plan.WarmUp:N0} to warm up" : "";
        reply.Line($"{subject}: {Count(plan.Runs, "run")} of {Count(plan.Samples, "sample")}{warmUp}, seed {plan.Seed}");
        reply.Line();
        if (replayed is not null)
        {
            Row("", result => result == replayed ? "Replayed" : "Predicted");
        }

        Row($"{measure}, mean", result => Mean(result.Cost));
        Row("  standard error", result => Number(result.Cost.StandardError));
        Row("  median", result => Number(result.Distribution.Percentile(0.5)));
        Row("  90th percentile", result => Number(result.Distribution.Percentile(0.9)));
        Row("  99th percentile", result => Number(result.Distribution.Percentile(0.99)));
        Row("  costliest run", result => Number(result.Distribution.Greatest));
        if (!modelled.CostIsPerSample)
        {
            Row("Cost a sample", result => Mean(result.PerSample));
        }

        Row("Packets a sample", result => Number(result.PacketsPerSample));
        for (int path = 0; path < problem.Paths.Count; path++)
        {
            Row($"  {problem.Paths[path].Name}", result => Number(result.PacketsByPath[path]));
        }

        if (problem.Plant.HasInputLimits)
        {
            Row("Samples at a limit", result => Percent(result.SaturatedSamples));
        }

        if ((problem.Plant.StateMin ?? problem.Plant.StateMax) is not null)
        {
            Row("Runs out of limits", result => $"{result.LeftStateLimits:N0}");
        }

        if (design is not null)
        {
            string claim = design.StandardError is not null ? "was measured at"
                : problem.Routing is StaticRouting || design.Optimal ? "expects"
                : "guarantees a mean of at most";
            string steady = plan.Scenario.IsEmpty && plan.Blackouts.Count == 0 ? "" : " with no steps or faults";
            reply.Line();
            reply.Line($"The design {claim} {Number(design.Cost)}{(design.CostIsPerSample ? " a sample" : "")}{steady}"
                + $"{(replayed is null ? "" : " under the problem's losses")}"
                + $"{(problem.Plant.HasInputLimits ? ", without limits" : "")}.");
        }

        // Only overflow makes a mean NaN.
        static string Mean(Moments costs) => Number(double.IsNaN(costs.Mean) ? double.PositiveInfinity : costs.Mean);

        void Row(string label, Func<SimulationResult, string> cell) =>
            reply.Line(label.PadRight(22) + cell(modelled).PadLeft(12) + (replayed is null ? "" : cell(replayed).PadLeft(12)));
    }

    public JsonObject ToJson()
    {
        CostDistribution costs = _shown.Distribution;
        var answer = new JsonObject
        {
            ["runs"] = _shown.Plan.Runs,
            ["samples"] = _shown.Plan.Samples,
            ["warmUp"] = _shown.Plan.WarmUp,
            ["seed"] = _shown.Plan.Seed,
            ["meanCost"] = Reply.Number(_shown.Total.Mean),
            ["standardError"] = Reply.Number(_shown.Total.StandardError),
            ["costPerSample"] = Reply.Number(_shown.PerSample.Mean),
            ["costPerSampleError"] = Reply.Number(_shown.PerSample.StandardError),
            ["packetsPerSample"] = _shown.PacketsPerSample,
            ["paths"] = new JsonArray([.. _shown.Problem.Paths.Select((path, index) =>
                new JsonObject { ["name"] = path.Name, ["packetsPerSample"] = _shown.PacketsByPath[index] })]),
            ["costIsPerSample"] = _shown.CostIsPerSample,
            ["designCost"] = Reply.Number(design?.Cost),
            ["percentiles"] = PercentilesToJson(costs),
            ["tailIndex"] = Reply.Number(costs.TailIndex()),
            ["heavyTailed"] = _shown.HeavyTailed,
            ["divergedRuns"] = _shown.Diverged,
            ["outOfLimitRuns"] = _shown.LeftStateLimits,
            ["saturatedSampleFraction"] = _shown.SaturatedSamples,
            ["saturatedRunFraction"] = _shown.SaturatedRuns,
        };
        if (replayed is not null)
        {
            answer["predictedCost"] = Reply.Number(modelled.Cost.Mean);
            answer["replayedCost"] = Reply.Number(replayed.Cost.Mean);
        }

        return answer;
    }

    public static JsonObject PercentilesToJson(CostDistribution costs) => new()
    {
        ["min"] = Reply.Number(costs.Least),
        ["p50"] = Reply.Number(costs.Percentile(0.5)),
        ["p90"] = Reply.Number(costs.Percentile(0.9)),
        ["p99"] = Reply.Number(costs.Percentile(0.99)),
        ["max"] = Reply.Number(costs.Greatest),
    };
}
