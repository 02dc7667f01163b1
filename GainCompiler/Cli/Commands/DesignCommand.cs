using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Dynamic;
using Gainc.Design.Exporting;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Simulation.Ensembles;

namespace Gainc.Cli.Commands;

internal sealed class DesignCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };

    private readonly Option<string> _export =
        PathOption.Output("--export", "Write every step's gains and regions, and the controller's A, B, C and D, as JSON, in "
            + "double precision.");

    private readonly Option<string> _margins = new("--margins")
    {
        Description = "When to find the loss, bursts and gain error that the design survives; auto skips them on large problems.",
        DefaultValueFactory = _ => "auto",
    };

    private readonly Option<double?> _maxPackets = NumberOption.PacketRate(
        "Find the packet price at which dynamic routing sends at most this many packets a sample, on average.");

    private readonly TableOutput _table;

    public DesignCommand()
        : base("design", "Design gains and routing, and state their cost and margins.",
            "gainc design examples/two-paths.json --out build")
    {
        Add(_problem);
        _table = new TableOutput(this);
        Add(_export);
        Add(_maxPackets);
        Add(_margins.AcceptOnlyFromAmong("auto", "always", "never"));
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        _table.Reserve(arguments);
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        string? export = arguments.GetValue(_export);
        if (export is not null && ProblemFile.IsAt(export))
        {
            throw new BadInputException(
                $"--export would replace the problem file '{export}'. Give another name, such as design.json.");
        }

        PricedDesign? priced = arguments.GetValue(_maxPackets) is { } rate ? PacketBudget.Meet(problem, rate, reply.Job) : null;
        DesignResult design = priced is null ? Designer.Design(problem, reply.Job) : Designer.Complete(priced.Design, reply.Job);
        design = problem.Plant.HasInputLimits
            ? design with { Notes = [.. design.Notes, SimulationWarnings.LimitsAreLeftOut] }
            : design;
        JsonObject answer = DesignSummary.Show(design, reply);
        if (priced is not null)
        {
            (answer["price"], answer["packetsPerSample"]) = (Reply.Number(priced.Price), Reply.Number(priced.PacketsPerSample));
        }

        if (arguments.GetValue(_margins) is var margins and not "never")
        {
            ShowMargins(Margins.Of(design, reply.Job, whateverItTakes: margins == "always"), reply, answer);
            bool? heavyTailed = HeavyTail.Of(design, reply.Job);
            answer["heavyTailed"] = heavyTailed;
            if (heavyTailed == true)
            {
                reply.Line("The cost is heavy-tailed: rare runs of losses carry much of it, "
                    + "so a simulated mean and its error bar mislead.");
            }
        }

        FailoverOutput.Show(design, reply, answer);
        if (export is not null)
        {
            PolicyExport.Write(export, design, reply.Job);
            reply.Line($"Wrote {export}");
        }

        _table.Write(arguments, design, reply, answer);
        return reply.Finish(answer);
    }

    private static void ShowMargins(Margins margins, Reply reply, JsonObject answer)
    {
        answer["margins"] = new JsonObject
        {
            ["method"] = margins.Exact ? "exact" : "simulated",
            ["skipped"] = margins.Skipped,
            ["paths"] = new JsonArray([.. margins.Paths.Select(path => new JsonObject
            {
                ["name"] = path.Name,
                ["loss"] = path.Loss,
                ["maxLoss"] = path.MaxLoss,
                ["extraLoss"] = path.ExtraLoss,
                ["maxBurstLength"] = Reply.Number(path.MaxBurstLength),
                ["survivesFailure"] = path.SurvivesFailure,
                ["failsOver"] = path.FailsOver,
            })]),
            ["inputs"] = new JsonArray([.. margins.Inputs.Select(input => new JsonObject
            {
                ["name"] = input.Name,
                ["minGain"] = input.MinGain,
                ["maxGain"] = Reply.Number(input.MaxGain),
            })]),
        };
        reply.Line();
        reply.Line(margins.Skipped ?? margins.Method);
        if (margins.Skipped is null)
        {
            reply.Table(Margins.Headings, margins.Rows());
            reply.Line();
            reply.Table(Margins.InputHeadings, margins.InputRows());
        }
    }
}
