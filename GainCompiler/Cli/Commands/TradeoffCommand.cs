using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Dynamic;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Text;
using Gainc.Reports.Tradeoffs;
using Gainc.Simulation.Ensembles;

namespace Gainc.Cli.Commands;

internal sealed class TradeoffCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file. Its prices are replaced." };
    private readonly Option<string> _out = PathOption.OutputFolder(
        "--out", "The folder for tradeoff.html. Default: this one.", "", "tradeoff.html");

    private readonly Option<long?> _seed = NumberOption.Seed("Chooses the simulated losses and noise.");

    private readonly Option<double?> _maxPackets =
        NumberOption.PacketRate("Also find the price at which the loop sends at most this many packets a sample, on average.");

    private readonly Option<string[]> _prices = new("--price")
    {
        HelpName = "PRICE",
        Description = "A price to try; repeat it for more. Default: 0, and round numbers over three decades.",
    };

    public TradeoffCommand()
        : base(
            "tradeoff",
            "Sweep the price of a packet and plot control cost against packets.",
            "gainc tradeoff examples/priced.json --max-packets 0.6")
    {
        Add(_problem);
        Add(_out);
        Add(_maxPackets);
        Add(_prices);
        Add(_seed);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        double[] prices = [.. (arguments.GetValue(_prices) ?? []).Select(ParsePrice).Distinct()];
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        var sweep = new PriceSweep(problem, reply.Job, arguments.GetValue(_seed) ?? 1);
        double Besides(DesignResult design) => Airtime.Of(Designer.Complete(design, reply.Job.Quiet), reply.Job.Quiet).Others;
        (double MaxPackets, PricedDesign Found)? budget = null;
        if (arguments.GetValue(_maxPackets) is { } rate)
        {
            PricedDesign within = PacketBudget.Meet(sweep, rate, reply.Job);
            budget = (rate, within with { PacketsOnAir = within.PacketsPerSample + Besides(within.Design) });
        }

        PricedDesign[] swept = sweep.At(prices.Length > 0 ? prices : sweep.UsefulPrices(), Besides, reply.Job);
        PricedDesign[] points =
            [.. swept.Append(budget?.Found).OfType<PricedDesign>().DistinctBy(point => point.Price).OrderBy(point => point.Price)];
        var report =
            new TradeoffReport(problem.Name, sweep.LeastControlCost, points, sweep.Schedules(reply.Job)) { Budget = budget };
        string file = Path.Combine(arguments.GetValue(_out) ?? "", "tradeoff.html");
        report.ToPage().Save(file);

        foreach (string warning in problem.Warnings.Concat(points.SelectMany(point => point.Design.Warnings)).Distinct())
        {
            reply.Warn(warning);
        }

        if (problem.Plant.HasInputLimits)
        {
            reply.Warn(SimulationWarnings.LimitsAreLeftOut);
        }

        reply.Table(TradeoffReport.PointHeadings, report.PointRows);
        reply.Table(TradeoffReport.ScheduleHeadings, report.ScheduleRows);
        reply.Line(TradeoffReport.Method);
        var answer = new JsonObject
        {
            ["report"] = file,
            ["leastControlCost"] = report.LeastControlCost,
            ["points"] = new JsonArray([.. points.Select(ToJson)]),
            ["schedules"] = new JsonArray([.. report.Schedules.Select(schedule => ToJson(schedule, problem))]),
        };
        if (budget is var (maxPackets, found))
        {
            reply.Line(PacketBudget.Describe(found, maxPackets));
            answer["price"] = found.Price;
            answer["packetsPerSample"] = found.PacketsPerSample;
            answer["packetsOnAir"] = found.PacketsOnAir;
            answer["controlCost"] = Reply.Number(found.ControlCost);
        }

        reply.Line($"Plot: {file}");
        return reply.Finish(answer);
    }

    // A list such as 10,20 must not pass for one price with a decimal comma.
    private static double ParsePrice(string text) =>
        !text.Contains(',') && Numeral.TryParse(text, out double price) && price is >= 0 and <= 1e100
            ? price
            : throw new BadInputException($"--price takes what one packet costs, a number from 0 to 1e100, not '{text}'. "
                + "Write decimals with a point, and repeat --price for more prices.");

    private static JsonObject ToJson(PricedDesign point) => new()
    {
        ["price"] = point.Price,
        ["packetsPerSample"] = point.PacketsPerSample,
        ["packetsOnAir"] = point.PacketsOnAir,
        ["controlCost"] = Reply.Number(point.ControlCost),
        ["standardError"] = Reply.Number(point.StandardError),
    };

    private static JsonObject ToJson(SchedulePoint point, Problem problem) => new()
    {
        ["schedule"] = new JsonArray([.. point.Schedule.Select(paths =>
            new JsonArray([.. problem.Paths.Where((_, path) => LossLaw.Has(paths, path)).Select(path => (JsonNode)path.Name)]))]),
        ["packetsPerSample"] = point.PacketsPerSample,
        ["controlCost"] = point.ControlCost,
    };
}
