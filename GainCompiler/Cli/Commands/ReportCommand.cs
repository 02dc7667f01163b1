using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.FieldTools.Diagnosis;
using Gainc.FieldTools.Recording;
using Gainc.Reports.Recordings;
using Gainc.Reports.Runs;
using Gainc.Simulation.Status;
using static Gainc.Design.Text.Readable;

namespace Gainc.Cli.Commands;

internal sealed class ReportCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem that the bundle was made from." };
    private readonly Argument<string> _recording =
        new("FILE") { Description = "From 'gainc monitor --record', or a rig's --log." };
    private readonly Option<string> _out =
        PathOption.Output("--out", "The page to write. Default: FILE's name, ending in .html.");

    public ReportCommand()
        : base("report", "Hold a recording against its design: cost, loss, saturation, and whether the model fits.",
            "gainc report loop.json run.csv")
    {
        Add(_problem);
        Add(_recording);
        Add(_out);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        string source = arguments.GetRequiredValue(_recording);
        List<RecordedSample> recording = RecordingReader.Load(source, problem);
        if (arguments.GetValue(_out) is not { } page)
        {
            OutputOption.Reserve(page = Path.ChangeExtension(source, ".html"), _out.Name);
        }

        var run = new RecordedRun(Designer.Design(problem, reply.Job), recording, source);
        var section = new FitSection(run);
        var figures = new RunFigures(run.Design, run.Record, reply.Job);
        RunVerdict verdict = RunReport.Write(page, figures, reply.Job, section.AddVerdict, section.AddDetails);

        string measure = run.Design.CostIsPerSample ? "Cost a sample" : "Cost";
        reply.Line($"{Count(run.Record.JudgedSamples, "sample")} of the closed loop. {measure}: {Number(figures.Cost)}, "
            + $"against a predicted {Number(run.Design.Cost)}"
            + (figures.Comparison is { } costs ? $"; 90% of simulated runs like it give {Number(costs.Percentile(0.05))} to "
            + $"{Number(costs.Percentile(0.95))}." : "."));
        if (section.SteadyCost is { } steady)
        {
            reply.Line(steady);
        }

        string[] headings = ["Path", "Due", "Measured loss", "Designed loss", "Mean burst", "Designed burst"];
        reply.Table(headings, figures.Paths.Select(path => (string[])
        [
            path.Path.Name,
            $"{path.Losses?.Sent ?? 0:N0}",
            path.Losses is null ? "-" : Percent(path.Losses.Rate),
            Percent(path.DesignedLoss),
            path.Losses?.MeanBurst is { } burst ? $"{burst:0.0#}" : "-",
            $"{path.DesignedBurst:0.0#}",
        ]));
        FitWords words = section.Words;
        string[] lines = [verdict.Headline, .. Indented(verdict.Details), words.Headline, .. Indented(words.Details)];
        foreach (string line in lines)
        {
            reply.Line(line);
        }

        reply.Line($"Report: {page}");
        return reply.Finish(new JsonObject
        {
            ["name"] = problem.Name,
            ["samples"] = run.Record.JudgedSamples,
            ["gaps"] = run.Samples.Count(sample => sample.Gap != Gap.None),
            [run.Design.CostIsPerSample ? "costPerSample" : "cost"] = Reply.Number(figures.Cost),
            [run.Design.CostIsPerSample ? "predictedCostPerSample" : "predictedCost"] = Reply.Number(run.Design.Cost),
            ["steadyCostPerSample"] = Reply.Number(run.Steady?.Cost),
            ["saturatedSamples"] = figures.SaturatedSamples,
            ["paths"] = new JsonArray([.. figures.Paths.Select(ToJson)]),
            ["verdict"] = verdict.Headline,
            ["concerns"] = new JsonArray([.. verdict.Details.Select(concern => (JsonNode)concern)]),
            ["model"] = ToJson(run.Fit, words),
            ["reportFile"] = page,
        });
    }

    private static IEnumerable<string> Indented(IEnumerable<string> lines) => lines.Select(line => $"  {line}");

    private static JsonObject ToJson(PathFigures path) => new()
    {
        ["name"] = path.Path.Name,
        ["due"] = path.Losses?.Sent ?? 0,
        ["measuredLoss"] = path.Losses?.Rate,
        ["designedLoss"] = path.DesignedLoss,
        ["meanBurst"] = path.Losses?.MeanBurst,
        ["designedBurst"] = Reply.Number(path.DesignedBurst),
    };

    private static JsonObject ToJson(ModelFit? fit, FitWords words) => new()
    {
        ["fits"] = words.Fits,
        ["residualRatio"] = Reply.Number(fit?.ResidualRatio),
        ["inputGains"] = new JsonArray([.. (fit?.InputGains ?? []).Select(gain =>
            new JsonObject { ["value"] = Reply.Number(gain.Value), ["standardError"] = Reply.Number(gain.Error) })]),
        ["findings"] = new JsonArray([.. (fit?.Findings ?? []).Select(finding => new JsonObject
        {
            ["kind"] = FaultText.Key(finding.Kind),
            ["index"] = finding.Kind is Mismatch.Disturbance or Mismatch.Dynamics ? null : finding.Index + 1,
            ["value"] = Reply.Number(finding.Value),
            ["text"] = words.Describe(finding),
        })]),
    };
}
