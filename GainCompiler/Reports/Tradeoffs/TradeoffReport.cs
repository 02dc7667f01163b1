using Gainc.Design.Dynamic;
using Gainc.Design.Text;
using Gainc.Reports.Pages;

namespace Gainc.Reports.Tradeoffs;

/// <summary>Control cost against packets a sample, for event-triggered routing and for periodic schedules.</summary>
/// <param name="Name">The problem's.</param>
/// <param name="LeastControlCost">A sample, with free packets on every path.</param>
/// <param name="Points">One for each price, from the lowest.</param>
/// <param name="Schedules">From the fewest packets.</param>
internal sealed record TradeoffReport(
    string Name, double LeastControlCost, IReadOnlyList<PricedDesign> Points, IReadOnlyList<SchedulePoint> Schedules)
{
    public const string Method = "Control cost is the weighted states and commands, without prices. Dynamic routing is simulated, "
        + "with every price on the same losses and noise; ± is one standard error. The schedules' figures are exact. "
        + "Packets are commands; with sync and receipts they are all that goes on the air, at the default syncEvery. "
        + "No input limit is applied.";

    // Sparse schedules near the edge of stability cost orders of magnitude more, and would flatten the rest of the plot.
    private const double TallestSchedule = 3;

    public static string[] PointHeadings { get; } =
        ["Price", "Packets a sample", "With sync and receipts", "Control cost a sample", "Best schedule with no more packets"];

    public static string[] ScheduleHeadings { get; } = ["Schedule", "Packets a sample", "Control cost a sample"];

    /// <summary>The radio budget and the design that meets it, if one was asked for.</summary>
    public (double MaxPackets, PricedDesign Found)? Budget { get; init; }

    public IEnumerable<string[]> PointRows => Points.Select(point => new[]
    {
        Readable.Number(point.Price),
        $"{point.PacketsPerSample:0.000}",
        $"{point.PacketsOnAir:0.00}",
        $"{Readable.Number(point.ControlCost)} ± {Readable.Number(double.Parse($"{point.StandardError:G2}", null))}",
        Schedules.LastOrDefault(schedule => schedule.PacketsPerSample <= point.PacketsPerSample) is { } rival
            ? Readable.Number(rival.ControlCost)
            : "none found",
    });

    public IEnumerable<string[]> ScheduleRows =>
        Schedules.Select(
            schedule => new[] { schedule.Name, $"{schedule.PacketsPerSample:0.000}", Readable.Number(schedule.ControlCost) });

    public HtmlPage ToPage()
    {
        var page = new HtmlPage($"{Name}: control cost against packets", "What each packet buys");
        if (Budget is var (_, found))
        {
            page.Tiles(
                new Tile("Price of a packet", Readable.Number(found.Price), "on every path"),
                new Tile("Packets a sample", $"{found.PacketsPerSample:0.000}", $"budget {Budget.Value.MaxPackets}"),
                new Tile("Control cost a sample", Readable.Number(found.ControlCost),
                    $"{Readable.Number(LeastControlCost)} with free packets"));
        }

        return page.Charts(Plot()).Paragraph(Method)
            .Section("Dynamic routing").Table(PointHeadings, PointRows)
            .Section("Periodic schedules").Table(ScheduleHeadings, ScheduleRows);
    }

    private Chart Plot()
    {
        double ceiling = TallestSchedule * Points.Max(point => point.ControlCost);
        SchedulePoint[] shown = [.. Schedules.Where(schedule => schedule.ControlCost <= ceiling)];
        double[] packets = [.. Points.Select(point => point.PacketsPerSample)];
        double[] costs = [.. Points.Select(point => point.ControlCost)];
        Chart chart = new Chart("Lower and further left is better", "packets a sample", "control cost a sample") { Height = 460 }
            .Line("dynamic routing, labelled by price", packets, costs, Palette.Series(0))
            .Scatter("", packets, costs, Palette.Series(0))
            .Scatter(
                "periodic schedules",
                [.. shown.Select(schedule => schedule.PacketsPerSample)],
                [.. shown.Select(schedule => schedule.ControlCost)],
                Palette.Series(1))
            .Level("free packets on every path", LeastControlCost);
        foreach (PricedDesign point in Points)
        {
            chart.Label(Readable.Number(point.Price), point.PacketsPerSample, point.ControlCost);
        }

        return Budget is var (maxPackets, _) ? chart.Moment("radio budget", maxPackets, Palette.Alarm) : chart;
    }
}
