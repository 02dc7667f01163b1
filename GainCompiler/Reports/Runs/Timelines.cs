using Gainc.Reports.Pages;
using OxyPlot;

namespace Gainc.Reports.Runs;

/// <summary>Strips with a mark for each sample. Where samples share a pixel, a colour's height is its share of them.</summary>
internal sealed class Timelines(RunFigures figures)
{
    private const int MostColumns = 900;
    private const int MostChoices = 9;
    private const int StripHeight = 20, Gap = 3;

    /// <summary>What was sent on each path in the first samples, and what became of it.</summary>
    public Chart Packets(string title, int samples)
    {
        OxyColor applied = Palette.Tint(Palette.Muted, 0.5);
        string[] rows = [.. figures.Problem.Paths.Select(path => path.Name)];
        return Strips(title, "Time of sending (s)", rows, samples, [Palette.Alarm, applied],
                (path, sample) => figures.Applied(path, sample) switch { false => 0, true => 1, null => null })
            .Key("applied", applied).Key("lost or late", Palette.Alarm);
    }

    /// <summary>
    /// A strip for each set of paths that the controller chose, or for each path if the sets would be hard to read.
    /// </summary>
    public Chart Choices(string title, int samples)
    {
        var choices = new RoutingChoices(figures.Problem);
        int[] sets = [.. figures.Samples.Select(sample => sample.Sent).Distinct().Order()];
        bool byPath = sets.Length > MostChoices
            || sets.Any(set => int.PopCount(set) > 1 && choices.Name(set).Length > ChartSvg.MaxRowName);
        int[] rows = byPath ? [.. figures.Problem.Paths.Select((_, path) => 1 << path)] : sets;
        return Strips(title, "Time (s)", [.. rows.Select(choices.Name)], samples, [.. rows.Select(choices.Colour)],
            (row, sample) => figures.Run.IsJudged(sample) && (figures.Samples[sample].Sent & (byPath ? rows[row] : ~0)) == rows[row] ? row : null);
    }

    /// <summary>Which paths the controller believed alive.</summary>
    public Chart Beliefs(string title, int samples)
    {
        OxyColor alive = Palette.Tint(Palette.Series(2), 0.5);
        string[] rows = [.. figures.Problem.Paths.Select(path => path.Name)];
        return Strips(title, "Time (s)", rows, samples, [Palette.Alarm, alive],
                (path, sample) => (figures.Samples[sample].Alive >> path) & 1)
            .Key("believed alive", alive).Key("believed dead", Palette.Alarm);
    }

    private Chart Strips(
        string title, string xLabel, string[] rows, int samples, OxyColor[] colours, Func<int, int, int?> colourAt)
    {
        const int Pitch = StripHeight + (2 * Gap);
        int columns = Math.Min(samples, MostColumns);
        var picture = new Raster(columns, rows.Length * Pitch, [OxyColors.Transparent, .. colours]);
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                int first = (int)((long)column * samples / columns), count = (int)((column + 1L) * samples / columns) - first;
                int?[] marks = [.. Enumerable.Range(first, count).Select(sample => colourAt(row, sample))
                    .OrderBy(mark => mark ?? int.MaxValue)];

                // The first colour starts at the bottom pixel, so a single loss among thousands still shows.
                for (int y = 0; y < StripHeight; y++)
                {
                    picture.Set(column, ((rows.Length - 1 - row) * Pitch) + Gap + y, marks[y * count / StripHeight] + 1 ?? 0);
                }
            }
        }

        double seconds = samples * figures.Problem.SamplePeriodSeconds;
        return new Chart(title, xLabel, "") { Rows = rows, XRange = (0, seconds) }.Picture(picture);
    }
}
