using System.Text.RegularExpressions;
using Gainc.Design.Text;
using Gainc.Reports.Pages;
using Gainc.Simulation.Records;
using OxyPlot;

namespace Gainc.Reports.Tests;

[TestClass]
public sealed partial class PageTests
{
    private const string Markup = "<script>alert(1.2345)</script>&\"x_{1}\u0001";

    [TestMethod]
    public void Page_MarkupInEveryText_StaysText()
    {
        Chart chart = new Chart(Markup, Markup, Markup).Line(Markup, [0, 1, 2], [1, 3, 2]).Step(Markup, [0, 1, 2], [2, 1, 4])
            .Scatter(Markup, [0.5], [2]).Level(Markup, 5).Label(Markup, 0.5, 2);
        string html = new HtmlPage(Markup, Markup).Verdict(Tone.Good, Markup, Markup).Tiles(new Tile(Markup, Markup, Markup))
            .Section(Markup).Paragraph(Markup).Table([Markup], [[Markup]])
            .Charts(chart, new Chart("", "", "") { Rows = [Markup], XRange = (0, 1) }).ToHtml();

        Assert.DoesNotContain("<script", html);
        Assert.Contains("&lt;script&gt;alert(1.2345)&lt;/script&gt;&amp;\"x_\u200B{1} </text>", html);
    }

    [TestMethod]
    public void Page_SeveralCharts_ShareNoId()
    {
        Chart chart = new Chart("", "", "").Line("", [0, 1], [0, 1]);
        string[] ids = [.. Id().Matches(new HtmlPage("").Charts(chart, chart, chart).ToHtml()).Select(id => id.Value)];

        Assert.IsGreaterThanOrEqualTo(3, ids.Length);
        CollectionAssert.AllItemsAreUnique(ids);
    }

    [TestMethod]
    [DataRow(new double[0])]
    [DataRow(new[] { 0.0 })]
    [DataRow(new[] { 5.0, 5.0 })]
    [DataRow(new[] { 1e-320, -1e-320 })]
    [DataRow(new[] { double.NaN, double.NaN })]
    [DataRow(new[] { 1, -1e140, 1e308, double.NegativeInfinity, double.NaN })]
    public void Chart_AwkwardValues_DrawsFiniteCoordinates(double[] values)
    {
        double[] xs = [.. values.Select((_, i) => (double)i)];
        string html = new HtmlPage("").Charts(
            new Chart("", "", "").Line("", xs, values).Step("", xs, values).Scatter("", xs, values),
            new Chart("", "", "") { LogY = true }.Line("", xs, values),
            new Chart("", "", "") { LogY = true }.Histogram("", Histogram.Of(values.Where(Thinning.CanDraw)))).ToHtml();

        Assert.DoesNotContain("NaN", html);
        Assert.DoesNotContain("Infinity", html);
    }

    [TestMethod]
    public void Thinning_LongLine_KeepsItsSpikesAndEnds()
    {
        double[] xs = [.. Enumerable.Range(0, 100_000).Select(i => (double)i)];
        double[] ys = new double[xs.Length];
        (ys[12_345], ys[12_346]) = (7, -9);

        List<DataPoint> points = Thinning.Extremes(xs, ys, 100);

        Assert.IsLessThanOrEqualTo(202, points.Count);
        CollectionAssert.IsSubsetOf(new DataPoint[] { new(0, 0), new(12_345, 7), new(12_346, -9), new(99_999, 0) }, points);
    }

    [TestMethod]
    public void Histogram_Percentile_IsWithinABin()
    {
        var histogram = Histogram.Of(Enumerable.Range(0, 1001).Select(i => (double)i));

        Assert.AreEqual(1001, histogram.Total);
        Assert.AreEqual(900, histogram.Percentile(0.9), histogram.BinWidth);
    }

    [TestMethod]
    [DataRow(36586.41, "36,586")]
    [DataRow(121.9547, "122")]
    [DataRow(-0.79981, "-0.7998")]
    [DataRow(3.2e-7, "3.2e-7")]
    [DataRow(double.PositiveInfinity, "unbounded")]
    public void Number_IsReadable(double value, string expected) => Assert.AreEqual(expected, Readable.Number(value));

    [GeneratedRegex(" id=\"[^\"]*\"")]
    private static partial Regex Id();
}
