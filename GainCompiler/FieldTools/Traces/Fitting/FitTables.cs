using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>A table of plain text under a title.</summary>
internal sealed record FitTable(string Title, string[] Headings, string[][] Rows);

/// <summary>A fit as tables for a person, the same on the terminal and on the page.</summary>
internal static class FitTables
{
    public static IEnumerable<FitTable> Of(TraceFit fit) =>
        ((FitTable[])[Losses(fit), Delays(fit), Pairs(fit), Deadlines(fit)]).Where(table => table.Rows.Length > 0);

    public static string CostName(FittedProblem design) => design.CostIsPerSample ? "Cost a sample" : "Expected cost";

    public static string Cost(double cost) => double.IsFinite(cost) ? Readable.Number(cost) : "no design";

    public static string Burst(NetworkPath path) => path.Burst is { } burst ? $", burst {Readable.Number(burst)}" : "";

    public static string Check(FittedProblem design) => design.Check?.Summary
        ?? $"The prediction was not checked: that takes {HeldOutCheck.FewestMoments} packets on every path, and a design for "
            + "their first two thirds.";

    public static string Interval(LossStatistics losses) => $"{Readable.Percent(losses.Low)} to {Readable.Percent(losses.High)}";

    private static FitTable Losses(TraceFit fit) => new(
        "Packets that never arrived",
        ["Path", "Sent", "Lost", "Loss", "95% interval", "After a loss", "Longest burst", "Outages"],
        [.. fit.Paths.Select(path => (string[])
        [
            path.Name, $"{path.Losses.Sent:N0}", $"{path.Losses.Lost:N0}", Readable.Percent(path.Losses.Rate),
                Interval(path.Losses),
            path.Losses.LossAfterLoss is { } after ? Readable.Percent(after) : "-", $"{path.Losses.LongestBurst:N0}",
            $"{path.Runs.Outages.Length:N0}",
        ])]);

    private static FitTable Delays(TraceFit fit) => new(
        "Delays in ms",
        ["Path", "Least", "Median", "90%", "99%", "Greatest"],
        [.. fit.Paths.SelectMany(path => path.Delays is { } delays
            ? (string[][])[[path.Name,
                .. ((double[])[0, 0.5, 0.9, 0.99, 1]).Select(share => Readable.Number(delays.Percentile(share)))]]
            : [])]);

    private static FitTable Pairs(TraceFit fit) => new(
        "Losses on two paths at once, paired " + string.Join(", or ", fit.Pairs.Select(pair => pair.Basis).Distinct()),
        ["Paths", "Packets", "Pairs", "Both lost", "If independent", "Correlation"],
        [.. fit.Pairs.SelectMany(pair => (string[][])(pair.Due is { } due
            ? [PairRow(pair, "sent together", pair.Sent), PairRow(pair, "due together", due)]
            : [PairRow(pair, "sent together", pair.Sent)]))]);

    private static string[] PairRow(PairFit pair, string kind, LossCorrelation correlation) =>
    [
        $"{pair.First}, {pair.Second}", kind, $"{correlation.Pairs:N0}", $"{correlation.BothLost:N0}",
            Readable.Number(correlation.Expected),
        correlation.Coefficient is { } coefficient ? $"{coefficient:0.00}" : "-",
    ];

    private static FitTable Deadlines(TraceFit fit) => new(
        "Deadlines, each with the other paths as chosen",
        ["Path", "Delay", "Lost or late", fit.Design is { } design ? CostName(design) : "", ""],
        [.. fit.Paths.Select(path => path.Choice).OfType<DeadlineChoice>()
            .SelectMany(choice => choice.Curve.Select(point => (string[])
        [
            choice.Path.Name, $"{point.Deadline.Delay}", Readable.Percent(point.Deadline.Loss), Cost(point.Cost),
            point.Deadline.Delay == choice.Path.Delay ? "chosen" : "",
        ]))]);
}
