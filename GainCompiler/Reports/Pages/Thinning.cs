using OxyPlot;

namespace Gainc.Reports.Pages;

/// <summary>Keeps a page small however long the run: a line needs no more points than it has pixels.</summary>
internal static class Thinning
{
    /// <summary>The least and the greatest point of each stretch, in order, so that no spike is lost.</summary>
    public static List<DataPoint> Extremes(IReadOnlyList<double> xs, IReadOnlyList<double> ys, int stretches)
    {
        var points = new List<DataPoint>();
        int length = ys.Count <= 2 * stretches ? 1 : (ys.Count + stretches - 1) / stretches;
        for (int first = 0; first < ys.Count; first += length)
        {
            int end = Math.Min(first + length, ys.Count);
            int least = first, greatest = first;
            for (int i = first; i < end; i++)
            {
                least = ys[i] < ys[least] || !CanDraw(ys[least]) ? i : least;
                greatest = ys[i] > ys[greatest] || !CanDraw(ys[greatest]) ? i : greatest;
            }

            int[] kept = [first == 0 ? 0 : -1, least, greatest, end == ys.Count ? end - 1 : -1];
            points.AddRange(kept.Where(i => i >= 0).Distinct().Order()
                .Select(i => CanDraw(xs[i]) && CanDraw(ys[i]) ? new DataPoint(xs[i], ys[i]) : DataPoint.Undefined));
        }

        return points;
    }

    /// <summary>An axis cannot span numbers whose difference overflows.</summary>
    public static bool CanDraw(double value) => Math.Abs(value) < 1e150;
}
