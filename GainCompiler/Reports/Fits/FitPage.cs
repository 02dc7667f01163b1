using Gainc.Design.Text;
using Gainc.FieldTools.Traces.Fitting;
using Gainc.Reports.Pages;

namespace Gainc.Reports.Fits;

/// <summary>A fit as one HTML page, with its curves.</summary>
internal static class FitPage
{
    private const int CurvePoints = 300;

    public static HtmlPage Of(TraceFit fit, IReadOnlyList<string> warnings)
    {
        var page = new HtmlPage("Paths fitted from traces", fit.Design?.Problem.Name ?? "");
        if (warnings.Count > 0)
        {
            page.Verdict(Tone.Caution, "Read these before you rely on the figures.", warnings);
        }

        if (fit.Design is { } design)
        {
            page.Tiles(
            [
                .. fit.Paths.Select(path => path.Choice).OfType<DeadlineChoice>().Select(choice => new Tile(
                    choice.Path.Name,
                    $"delay {choice.Path.Delay}, loss {Readable.Percent(choice.Path.Loss)}",
                    $"95%: {FitTables.Interval(choice.Misses)}{FitTables.Burst(choice.Path)}")),
                new Tile(
                    FitTables.CostName(design),
                    FitTables.Cost(design.Cost),
                    $"At the intervals' upper ends: {FitTables.Cost(design.CostAtHighLoss)}"),
            ]);
            page.Paragraph(FitTables.Check(design));
        }

        page.Section("Curves").Charts([.. ((Chart?[])[LossCurves(fit), CostCurves(fit), LossInTime(fit)]).OfType<Chart>()]);
        foreach (FitTable table in FitTables.Of(fit))
        {
            page.Section(table.Title).Table(table.Headings, table.Rows);
        }

        return page.Section("How the files were read").Bullets(
            fit.Paths.Select(
                path => $"{path.Name}, from {Path.GetFileName(path.Trace.File)}: {string.Join(' ', path.Trace.Notes)}"));
    }

    private static Chart? LossCurves(TraceFit fit)
    {
        var chart = new Chart("A longer wait loses less", "time left to the network (ms)", "lost or late (%)") { LogY = true };
        foreach ((int index, PathFit path) in fit.Paths.Index())
        {
            if (path.Delays is not { } delays)
            {
                continue;
            }

            double longest = Math.Max(delays.Percentile(0.999), 1.1 * path.Choice?.BudgetMillis ?? 0);
            double[] waits = [.. Enumerable.Range(0, CurvePoints + 1).Select(point => longest * point / CurvePoints)];
            double[] losses = [.. waits.Select(wait => 100 * LossStatistics.Estimate(delays.Missing((float)wait), delays.Sent))];
            chart.Line(path.Name, waits, losses, Palette.Series(index));
            if (path.Choice is { } choice)
            {
                chart.Scatter("", [choice.BudgetMillis], [100 * choice.Path.Loss], Palette.Series(index));
            }
        }

        return fit.Paths.Any(path => path.Delays is not null) ? chart : null;
    }

    private static Chart? CostCurves(TraceFit fit)
    {
        if (fit.Design is not { Cost: > 0 } design)
        {
            return null;
        }

        bool steep = fit.Paths.SelectMany(path => path.Choice?.Curve ?? [])
            .Any(point => double.IsFinite(point.Cost) && point.Cost > 10 * design.Cost);
        var chart = new Chart(
            "The cost of each deadline", "delay (samples)", FitTables.CostName(design).ToLowerInvariant())
        { LogY = steep };
        foreach ((int index, PathFit path) in fit.Paths.Index())
        {
            DeadlineCost[] points = [.. (path.Choice?.Curve ?? []).Where(point => double.IsFinite(point.Cost))];
            double[] delays = [.. points.Select(point => (double)point.Deadline.Delay)];
            double[] costs = [.. points.Select(point => point.Cost)];
            chart.Line(path.Name, delays, costs, Palette.Series(index)).Scatter("", delays, costs, Palette.Series(index));
        }

        return chart.Level("chosen", design.Cost);
    }

    private static Chart LossInTime(TraceFit fit)
    {
        var chart = new Chart("Loss along the trace", "packet", "lost (%)");
        foreach ((int index, PathFit path) in fit.Paths.Index())
        {
            bool[] arrived = path.Trace.Arrived();
            int length = Math.Max(1, arrived.Length / 40);
            int[] starts = [.. Enumerable.Range(0, arrived.Length / length).Select(part => part * length)];
            double[] rates = [.. starts.Select(start => 100.0 * arrived.AsSpan(start, length).Count(false) / length)];
            chart.Line(path.Name, [.. starts.Select(start => start + (length / 2.0))], rates, Palette.Series(index));
        }

        return chart;
    }
}
