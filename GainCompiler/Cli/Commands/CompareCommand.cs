using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Analysis;
using Gainc.Design.Comparing;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Simulation.Ensembles;

namespace Gainc.Cli.Commands;

internal sealed class CompareCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };

    private readonly Option<string[]> _schedules = new("--schedule")
    {
        Description =
            "Also rank this schedule: commas between samples, + between paths sent together, 'none' for silence. Repeatable.",
        HelpName = "STEPS",
    };

    private readonly Option<string[]> _skip =
        new("--skip") { Description = "Leave out a family of policies, to save time. Repeatable." };

    public CompareCommand()
        : base(
            "compare",
            "Rank routing policies and common baselines by their expected cost.",
            "gainc compare examples/two-paths.json --schedule short,short+long")
    {
        Add(_problem);
        Add(_schedules);
        Add(_skip.AcceptOnlyFromAmong([.. Enum.GetValues<PolicyKind>().Select(NameOf)]));
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        int[][] schedules = [.. (arguments.GetValue(_schedules) ?? []).Select(text => ScheduleText.Parse(problem, text))];
        PolicyKind[] skipped =
            [.. (arguments.GetValue(_skip) ?? []).Select(name => Enum.Parse<PolicyKind>(name, ignoreCase: true))];
        Comparison comparison = Comparison.Of(problem, schedules, skipped, reply.Job);

        // The yardstick is the best that the problem's own routing may do.
        double? best = comparison.Ranking.FirstOrDefault(contender => contender.Allowed && contender.Outcome.Stable)?.Outcome.Cost;
        reply.Table(
            ["Policy", comparison.CostIsPerSample ? "Cost per sample" : "Expected cost", "Against best", "Radius", "Packets",
                "Remark"],
            comparison.Ranking.Select(contender => Row(contender, best)));
        foreach (string warning in comparison.Warnings)
        {
            reply.Warn(warning);
        }

        if (problem.Plant.HasInputLimits)
        {
            reply.Warn(SimulationWarnings.LimitsAreLeftOut);
        }

        return reply.Finish(new JsonObject
        {
            ["name"] = problem.Name,
            ["costIsPerSample"] = comparison.CostIsPerSample,
            ["policies"] = new JsonArray([.. comparison.Ranking.Select(ToJson)]),
        });
    }

    private static string NameOf(PolicyKind kind) => kind.ToString().ToLowerInvariant();

    private static string[] Row(Contender contender, double? best)
    {
        Outcome outcome = contender.Outcome;
        string cost = (outcome.Exact ? "" : "at most ") + DesignSummary.Cost(outcome.Cost);
        string? simulated = outcome.Simulated is { } run
            ? $"simulated {Readable.Number(run.Cost)} ± {Readable.Number(run.StandardError)}"
            : null;
        string?[] remarks = [contender.Allowed ? null : "over routing.maxPaths", simulated, outcome.Detail];
        return
        [
            contender.Name,
            outcome.Stable ? cost : (double.IsFinite(outcome.Cost) ? $"unstable ({cost})" : "unstable"),
            outcome.Stable && best > 0 ? $"{outcome.Cost / best:0.00}×" : "",
            outcome.Radius is { } radius ? ClosedLoop.Format(radius) : "",
            $"{contender.PacketsPerSample:0.##}",
            string.Join("; ", remarks.OfType<string>()),
        ];
    }

    private static JsonObject ToJson(Contender contender) => new()
    {
        ["name"] = contender.Name,
        ["kind"] = NameOf(contender.Kind),
        ["expectedCost"] = Reply.Number(contender.Outcome.Cost),
        ["exact"] = contender.Outcome.Exact,
        ["simulatedCost"] = Reply.Number(contender.Outcome.Simulated?.Cost),
        ["standardError"] = Reply.Number(contender.Outcome.Simulated?.StandardError),
        ["stable"] = contender.Outcome.Stable,
        ["meanSquareRadius"] = Reply.Number(contender.Outcome.Radius),
        ["packetsPerSample"] = contender.PacketsPerSample,
        ["allowed"] = contender.Allowed,
        ["detail"] = contender.Outcome.Detail,
    };
}
