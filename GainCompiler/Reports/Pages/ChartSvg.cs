using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Gainc.Reports.Pages;

/// <summary>Draws a chart's plot area and ticks. Titles and legends stay in the HTML, where long names can wrap.</summary>
internal static partial class ChartSvg
{
    public const int MaxRowName = 22;

    /// <param name="chart">What to draw.</param>
    /// <param name="width">In pixels.</param>
    /// <param name="id">Differs for each chart of a page, whose pictures share one space of names.</param>
    public static string Draw(Chart chart, int width, int id)
    {
        int height = chart.Height ?? (chart.Rows.Count > 0 ? 32 + (26 * chart.Rows.Count) : 110 + (width / 5));
        Axis x = NumberAxis(AxisPosition.Bottom, chart.LogX, chart.XRange);
        Axis y = chart.Rows.Count > 0 ? RowAxis(chart.Rows) : NumberAxis(AxisPosition.Left, chart.LogY, chart.YRange);
        var plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica",
            DefaultFontSize = 11,
            TextColor = Palette.Muted,
            PlotAreaBorderColor = Palette.Tint(Palette.Muted, 0.5),
            Padding = new OxyThickness(0),
            PlotMargins = new OxyThickness(RowNameMargin(chart.Rows), 7, 16, 23),
            Axes = { x, y },
        };
        chart.DrawOn(plot, width);
        ((IPlotModel)plot).Update(true);
        LineAnnotation[] rules = [.. plot.Annotations.OfType<LineAnnotation>()];
        Frame(x, rules.Select(rule => rule.X));
        Frame(y, rules.Select(rule => rule.Y));

        string svg = SvgExporter.ExportToString(plot, width, height, isDocument: false);
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"A chart could not be drawn: {failure.Message}", failure);
        }

        string body = Markup().Replace(svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..], tag =>
            LongDecimal().Replace(tag.Value.Trim(), "$1").Replace("\"clipPath", $"\"c{id}-").Replace("#clipPath", $"#c{id}-"));
        return $"<svg viewBox=\"0 0 {width} {height}\" role=\"img\">{body.Trim()}";
    }

    /// <summary>
    /// Text that OxyPlot will not read as a formula and that XML can hold, with the middle cut out if it is too long.
    /// </summary>
    public static string Literal(string text, int maxLength)
    {
        string[] letters = [.. text.EnumerateRunes().Select(rune =>
            Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : $"{rune}")];
        string kept = letters.Length > maxLength
            ? string.Concat([.. letters[..(maxLength / 2)], "…", .. letters[^((maxLength - 1) / 2)..]])
            : string.Concat(letters);
        return kept.Replace("{", "\u200B{");
    }

    private static Axis NumberAxis(AxisPosition position, bool logarithmic, (double Min, double Max)? range)
    {
        Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
        axis.Position = position;
        (axis.Minimum, axis.Maximum) = range ?? (double.NaN, double.NaN);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Palette.Rule;
        axis.TickStyle = TickStyle.None;
        axis.AxisTickToLabelDistance = position == AxisPosition.Left ? 5 : 7;
        axis.IntervalLength = position == AxisPosition.Left ? 30 : 64;
        axis.LabelFormatter = value =>
            (Math.Abs(value) is 0 or (>= 1e-3 and < 1e6) ? $"{value + 0.0:#,0.######}" : $"{value:0.###e0}").Replace('-', '−');
        return axis;
    }

    private static int RowNameMargin(IReadOnlyList<string> rows) =>
        rows.Count == 0 ? 50 : rows.Max(row => row.Length) > 12 ? 160 : 90;

    private static LinearAxis RowAxis(IReadOnlyList<string> rows) => new()
    {
        Position = AxisPosition.Left,
        Minimum = -0.5,
        Maximum = rows.Count - 0.5,
        MajorStep = 1,
        MinorStep = 1,
        TickStyle = TickStyle.None,
        TextColor = Palette.Ink,
        LabelFormatter = row => Literal(rows[rows.Count - 1 - (int)Math.Round(row)], MaxRowName),
    };

    /// <summary>Fixes a free axis around its data and rules, with a margin.</summary>
    private static void Frame(Axis axis, IEnumerable<double> rules)
    {
        bool logarithmic = axis is LogarithmicAxis;
        double[] shown = [.. rules.Append(axis.DataMinimum).Append(axis.DataMaximum)
            .Select(value => logarithmic ? Math.Log10(value) : value).Where(double.IsFinite)];
        if (!double.IsNaN(axis.Minimum) || shown.Length == 0)
        {
            return;
        }

        double least = shown.Min(), greatest = shown.Max(), size = Math.Max(Math.Abs(least), Math.Abs(greatest));
        double margin = greatest - least > Math.Max(1e-9 * size, 1e-100)
            ? 0.05 * (greatest - least)
            : size > 1e-100 ? 0.1 * size : 1;
        axis.Minimum = logarithmic ? Math.Pow(10, least - margin) : least - margin;
        axis.Maximum = logarithmic ? Math.Pow(10, greatest + margin) : greatest + margin;
    }

    [GeneratedRegex(@"(?:\r?\n\s*)?<[^>]*>")]
    private static partial Regex Markup();

    [GeneratedRegex(@"(\d\.\d)\d+")]
    private static partial Regex LongDecimal();
}
