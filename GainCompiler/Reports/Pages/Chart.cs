using Gainc.Simulation.Records;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace Gainc.Reports.Pages;

/// <summary>
/// A plot with labelled axes. Layers are drawn in the order in which they are added; an empty name has no legend entry.
/// </summary>
internal sealed class Chart(string title, string xLabel, string yLabel)
{
    private const int MaxMarkers = 1500;
    private const int MaxSteps = 1000;
    private readonly List<Action<PlotModel, int>> _layers = [];
    private readonly List<LegendEntry> _legend = [];
    private int _coloursTaken;

    public string Title => title;

    public string XLabel => xLabel;

    public string YLabel => yLabel;

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    public (double Min, double Max)? XRange { get; init; }

    public (double Min, double Max)? YRange { get; init; }

    /// <summary>Names for the rows of a timeline, from the top. They take the place of the y axis.</summary>
    public IReadOnlyList<string> Rows { get; init; } = [];

    /// <summary>In pixels, or null to suit the width.</summary>
    public int? Height { get; init; }

    public IReadOnlyList<LegendEntry> Legend => _legend;

    public Chart Line(string name, IReadOnlyList<double> xs, IReadOnlyList<double> ys, OxyColor? colour = null, bool dashed = false)
    {
        OxyColor stroke = Take(name, colour, dashed ? "dash" : "line");
        return Add((plot, width) =>
        {
            var series = new LineSeries
            {
                Color = stroke,
                LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
                StrokeThickness = ys.Count > 2 * width ? 1 : 1.5,
                LineJoin = LineJoin.Round,
                MinimumSegmentLength = 0.5,
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            };
            series.Points.AddRange(Thinning.Extremes(xs, ys, width));
            plot.Series.Add(series);
        });
    }

    /// <summary>Each value holds until the next. OxyPlot's own staircase takes an element for each step.</summary>
    public Chart Step(string name, IReadOnlyList<double> xs, IReadOnlyList<double> ys, OxyColor? colour = null) => ys.Count > MaxSteps
        ? Line(name, xs, ys, colour)
        : Line(name, [.. xs.SelectMany(x => new[] { x, x }).Skip(1)], [.. ys.SelectMany(y => new[] { y, y }).SkipLast(1)], colour);

    public Chart Scatter(string name, IReadOnlyList<double> xs, IReadOnlyList<double> ys, OxyColor? colour = null)
    {
        OxyColor fill = Take(name, colour, "dot");
        int stride = 1 + (xs.Count / MaxMarkers);
        return Add((plot, _) =>
        {
            var series = new ScatterSeries
            {
                MarkerType = MarkerType.Circle,
                MarkerFill = fill,
                MarkerSize = xs.Count > 100 ? 1.6 : 4,
            };
            series.Points.AddRange(Enumerable.Range(0, xs.Count)
                .Where(i => i % stride == 0 && Thinning.CanDraw(xs[i]) && Thinning.CanDraw(ys[i]))
                .Select(i => new ScatterPoint(xs[i], ys[i])));
            plot.Series.Add(series);
        });
    }

    /// <summary>Shades between two curves.</summary>
    public Chart Band(string name, IReadOnlyList<double> xs, IReadOnlyList<double> low, IReadOnlyList<double> high,
        OxyColor? colour = null)
    {
        OxyColor fill = Take(name, colour ?? Palette.Tint(Palette.Series(_coloursTaken), 0.25), "box");
        return Add((plot, width) =>
        {
            var series = new AreaSeries { Fill = fill, Color = OxyColors.Transparent, Color2 = OxyColors.Transparent };
            series.Points.AddRange(Thinning.Extremes(xs, low, width / 2));
            series.Points2.AddRange(Thinning.Extremes(xs, high, width / 2));
            plot.Series.Add(series);
        });
    }

    public Chart Histogram(string name, Histogram histogram, OxyColor? colour = null)
    {
        OxyColor fill = Take(name, colour, "box");
        return Add((plot, _) =>
        {
            // On a logarithmic axis a bar of one must still show.
            double floor = LogY ? 0.5 : 0;
            var series = new RectangleBarSeries { FillColor = fill, StrokeColor = fill, StrokeThickness = 0.5 };
            int merged = 1 + (histogram.Counts.Count / 200);
            double width = merged * histogram.BinWidth;
            long[] bars = [.. histogram.Counts.Chunk(merged).Select(bins => bins.Sum())];
            foreach ((int bar, long count) in bars.Index().Where(bar => bar.Item > 0))
            {
                double left = histogram.Start + (bar * width);
                series.Items.Add(new RectangleBarItem(left, floor, left + width, count));
            }

            plot.Series.Add(series);
        });
    }

    /// <summary>A dashed horizontal line, such as a limit. The axis grows to show it.</summary>
    public Chart Level(string name, double y, OxyColor? colour = null) =>
        Rule(new DataPoint(double.NaN, y), Take(name, colour ?? Palette.Muted, "dash"));

    /// <summary>A dashed vertical line, such as a deadline. The axis grows to show it.</summary>
    public Chart Moment(string name, double x, OxyColor? colour = null) =>
        Rule(new DataPoint(x, double.NaN), Take(name, colour ?? Palette.Muted, "dash"));

    /// <summary>Text beside a point.</summary>
    public Chart Label(string text, double x, double y) => Add((plot, _) => plot.Annotations.Add(new TextAnnotation
    {
        Text = ChartSvg.Literal(text, 40),
        TextPosition = new DataPoint(x, y),
        Offset = new ScreenVector(4, -2),
        TextHorizontalAlignment = HorizontalAlignment.Left,
        StrokeThickness = 0,
        ClipByXAxis = false,
        ClipByYAxis = false,
    }));

    /// <summary>Fills the plot area, behind the lines. Set both ranges, or the x range and the rows.</summary>
    public Chart Picture(Raster picture) => Add((plot, _) => plot.Annotations.Add(new ImageAnnotation
    {
        ImageSource = new OxyImage(picture.ToPng()),
        X = new PlotLength(0.5, PlotLengthUnit.RelativeToPlotArea),
        Y = new PlotLength(0.5, PlotLengthUnit.RelativeToPlotArea),
        Width = new PlotLength(1, PlotLengthUnit.RelativeToPlotArea),
        Height = new PlotLength(1, PlotLengthUnit.RelativeToPlotArea),
        Layer = AnnotationLayer.BelowSeries,
    }));

    /// <summary>A legend entry for a colour in a picture.</summary>
    public Chart Key(string name, OxyColor colour)
    {
        Take(name, colour, "box");
        return this;
    }

    public void DrawOn(PlotModel plot, int width) => _layers.ForEach(layer => layer(plot, width));

    private Chart Rule(DataPoint at, OxyColor colour) => Add((plot, _) => plot.Annotations.Add(new LineAnnotation
    {
        Type = double.IsNaN(at.X) ? LineAnnotationType.Horizontal : LineAnnotationType.Vertical,
        X = at.X,
        Y = at.Y,
        Color = colour,
        LineStyle = LineStyle.Dash,
    }));

    private Chart Add(Action<PlotModel, int> layer)
    {
        _layers.Add(layer);
        return this;
    }

    private OxyColor Take(string name, OxyColor? wanted, string mark)
    {
        OxyColor colour = wanted ?? Palette.Series(_coloursTaken++);
        if (name.Length > 0 && !_legend.Contains(new LegendEntry(name, colour, mark)))
        {
            _legend.Add(new LegendEntry(name, colour, mark));
        }

        return colour;
    }
}

/// <param name="Name">Plain text.</param>
/// <param name="Colour">The series' colour.</param>
/// <param name="Mark">The style sheet's class for the sample: line, dash, dot or box.</param>
internal sealed record LegendEntry(string Name, OxyColor Colour, string Mark);
