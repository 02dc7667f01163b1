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

    private readonly Option<string> _rank = new("--rank")
    {
        Description = "Order by the problem's own cost, or by the state and the effort that the actuator applies.",
        DefaultValueFactory = _ => "cost",
    };

    public CompareCommand()
        : base(
            "compare",
            "Rank routing policies and common baselines by their expected cost.",
            "gainc compare examples/two-paths.json --schedule short,short+long")
    {
        Add(_problem);
        Add(_schedules);
        Add(_rank.AcceptOnlyFromAmong("cost", "applied"));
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
        Contender[] byApplied = [.. Comparison.Ranked(comparison.Ranking, contender => contender.ByAppliedEffort)];
        double? best =
            comparison.Ranking.FirstOrDefault(contender => contender.Allowed && contender.Outcome.Stable)?.Outcome.Cost;
        double? bestApplied = byApplied.Where(contender => contender.Allowed)
            .Select(contender => contender.ByAppliedEffort).FirstOrDefault(outcome => outcome is { Stable: true })?.Cost;
        IReadOnlyList<Contender> shown = arguments.GetValue(_rank) == "applied" ? byApplied : comparison.Ranking;
        reply.Table(
            ["Policy", comparison.CostIsPerSample ? "Cost per sample" : "Expected cost", "Against best", "By applied effort",
                "Radius", "Packets", "Remark"],
            shown.Select(contender => Row(contender, best, bestApplied)));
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
            ["policies"] = new JsonArray([.. shown.Select(one => ToJson(one, 1 + Array.IndexOf(byApplied, one)))]),
        });
    }

    private static string NameOf(PolicyKind kind) => kind.ToString().ToLowerInvariant();

    private static string[] Row(Contender contender, double? best, double? bestApplied)
    {
        Outcome outcome = contender.Outcome;
        string cost = (outcome.Exact ? "" : outcome.Estimated ? "about " : "at most ") + DesignSummary.Cost(outcome.Cost);
        string? simulated = outcome.Simulated is { } run
            ? $"simulated {Readable.Number(run.Cost)} ± {Readable.Number(run.StandardError)}"
            : null;
        string?[] remarks = [contender.Allowed ? null : "over routing.maxPaths", simulated, outcome.Detail];
        return
        [
            contender.Name,
            outcome.Stable ? cost : (double.IsFinite(outcome.Cost) ? $"unstable ({cost})" : "unstable"),
            Against(outcome, best),
            Against(contender.ByAppliedEffort, bestApplied),
            outcome.Radius is { } radius ? ClosedLoop.Format(radius) : "",
            $"{contender.PacketsPerSample:0.##}",
            string.Join("; ", remarks.OfType<string>()),
        ];
    }

    private static string Against(Outcome? outcome, double? best) =>
        outcome is { Stable: true } && best > 0 ? $"{outcome.Cost / best:0.00}×" : "";

    private static JsonObject ToJson(Contender contender, int appliedRank) => new()
    {
        ["name"] = contender.Name,
        ["kind"] = NameOf(contender.Kind),
        ["expectedCost"] = Reply.Number(contender.Outcome.Cost),
        ["exact"] = contender.Outcome.Exact,
        ["estimated"] = contender.Outcome.Estimated,
        ["appliedCost"] = Reply.Number(contender.ByAppliedEffort?.Cost),
        ["appliedRank"] = appliedRank,
        ["simulatedCost"] = Reply.Number(contender.Outcome.Simulated?.Cost),
        ["standardError"] = Reply.Number(contender.Outcome.Simulated?.StandardError),
        ["stable"] = contender.Outcome.Stable,
        ["meanSquareRadius"] = Reply.Number(contender.Outcome.Radius),
        ["packetsPerSample"] = contender.PacketsPerSample,
        ["allowed"] = contender.Allowed,
        ["detail"] = contender.Outcome.Detail,
    };
}
