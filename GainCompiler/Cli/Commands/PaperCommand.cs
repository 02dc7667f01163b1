using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Reports.Paper;

namespace Gainc.Cli.Commands;

internal sealed class PaperCommand : Subcommand
{
    private readonly Option<string> _out = PathOption.OutputFolder(
        "--out", "The folder for paper.html. Default: this one.", "", "paper.html");

    private readonly Option<long?> _seed = NumberOption.Seed("Chooses the losses.");

    private readonly Option<int?> _runs = NumberOption.Whole(
        "--runs", 2, PaperReport.MaxRuns, "Runs of each routing, all of which are drawn. Default: 5000, as in the paper.");

    public PaperCommand()
        : base("paper", "Reproduce the table and the figures of the paper on which gainc is based.", "gainc paper --out figures")
    {
        Add(_out);
        Add(_runs);
        Add(_seed);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        int runs = arguments.GetValue(_runs) ?? PaperReport.PaperRuns;
        var report = new PaperReport(runs, arguments.GetValue(_seed) ?? 1, reply.Job);
        string file = Path.Combine(arguments.GetValue(_out) ?? "", "paper.html");
        report.ToPage().Save(file);

        reply.Line(report.Headline);
        reply.Table(PaperReport.Headings, report.Rows);
        foreach (string finding in report.Findings)
        {
            reply.Line(finding);
        }

        foreach (string warning in report.Warnings)
        {
            reply.Warn(warning);
        }

        reply.Line($"Figures: {file}");
        return reply.Finish(new JsonObject { ["report"] = file, ["rows"] = new JsonArray([.. report.Cases.Select(ToJson)]) });
    }

    private static JsonObject ToJson(PaperCase row) => new()
    {
        ["name"] = row.Name,
        ["paperCostPerSample"] = row.Printed,
        ["expectedCostPerSample"] = row.ExpectedPerSample,
        ["agrees"] = row.Agrees,
        ["expectedCost"] = row.Design.Cost,
        ["meanCost"] = row.Simulated.Total.Mean,
        ["standardError"] = row.Simulated.Total.StandardError,
        ["percentiles"] = SimulateAnswer.PercentilesToJson(row.Simulated.Distribution),
        ["heavyTailed"] = row.HeavyTailed,
    };
}
