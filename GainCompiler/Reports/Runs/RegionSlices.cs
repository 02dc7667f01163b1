using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Reports.Pages;
using OxyPlot;

namespace Gainc.Reports.Runs;

/// <summary>One step's regions on planes through the set point, with every other entry of the augmented state at zero.</summary>
internal sealed class RegionSlices
{
    private const int Width = 440, Height = 300;
    private const int MostStatesTried = 12;
    private const int MostStepsTried = 20;
    private const int Halvings = 10;
    private const int MostColours = 128;

    private readonly RunFigures _figures;
    private readonly IReadOnlyList<Region> _regions;

    public RegionSlices(RunFigures figures)
    {
        _figures = figures;
        IReadOnlyList<IReadOnlyList<Region>> steps = figures.Design.Policy.Steps;
        Step = Enumerable.Range(0, Math.Min(steps.Count, MostStepsTried)).MaxBy(step => (steps[step].Count, step));
        _regions = steps[Step];
    }

    /// <summary>An early step with the most regions. The very first are chosen for the initial state alone.</summary>
    public int Step { get; }

    public int Regions => _regions.Count;

    /// <summary>
    /// The two planes on which the choice of paths varies most. A plant of one state borrows a packet in flight.
    /// </summary>
    public Chart[] Charts()
    {
        int states = Math.Clamp(_figures.Problem.Plant.States, 2, MostStatesTried);
        return [.. Enumerable.Range(0, states).SelectMany(y => Enumerable.Range(0, y).Select(x => BestView(x, y)))
            .OrderByDescending(Variety).Take(2).Select(Draw)];
    }

    /// <summary>Starts as wide as the run went, and closes in: with prices the choice may vary only near the set point.</summary>
    private View BestView(int x, int y) =>
        Enumerable.Range(0, Halvings).Select(halving =>
            new View(x, y, Math.ScaleB(Peak(x), -halving), Math.ScaleB(Peak(y), -halving))).MaxBy(Variety)!;

    private Chart Draw(View view)
    {
        var choices = new RoutingChoices(_figures.Problem);
        int[,] winners = Winners(view, Width, Height);
        int[] shown = [.. winners.Cast<int>().Select(region => _regions[region].Paths).Distinct().Order().Take(MostColours)];
        var picture = new Raster(Width, Height,
            [.. shown.SelectMany(paths => new[] { Fill(paths), Palette.Tint(Fill(paths), 0.55) })]);
        for (int column = 0; column < Width; column++)
        {
            for (int row = 0; row < Height; row++)
            {
                int region = winners[column, row];
                bool border = region != winners[Math.Max(column - 1, 0), row] || region != winners[column, Math.Max(row - 1, 0)];
                picture.Set(column, row, (2 * Math.Max(0, Array.IndexOf(shown, _regions[region].Paths))) + (border ? 1 : 0));
            }
        }

        var chart = new Chart("Sends on", SignalCharts.WithUnit(SignalOf(view.X)), SignalCharts.WithUnit(SignalOf(view.Y)))
        {
            XRange = Range(view.X, view.ReachX),
            YRange = Range(view.Y, view.ReachY),
            Height = Height + 30,
        };
        Array.ForEach(shown, paths => chart.Key(choices.Name(paths), Fill(paths)));
        return chart.Picture(picture);

        OxyColor Fill(int paths) => Palette.Tint(choices.Colour(paths), 0.7);
    }

    private int[,] Winners(View view, int columns, int rows)
    {
        (int x, int y, double reachX, double reachY) = view;
        (double Xx, double Xy, double Yy, double Offset)[] pieces =
            [.. _regions.Select(region => (region.P[x, x], 2 * region.P[x, y], region.P[y, y], region.Offset))];
        int[,] winners = new int[columns, rows];
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                double a = reachX * (((2.0 * column) + 1) / columns - 1), b = reachY * (((2.0 * row) + 1) / rows - 1);
                double least = double.PositiveInfinity;
                for (int region = 0; region < pieces.Length; region++)
                {
                    double cost = (pieces[region].Xx * a * a) + (pieces[region].Xy * a * b) + (pieces[region].Yy * b * b)
                        + pieces[region].Offset;
                    (least, winners[column, row]) = cost < least ? (cost, region) : (least, winners[column, row]);
                }
            }
        }

        return winners;
    }

    /// <summary>The entropy of the choice of paths, and to break ties a little of that of the region.</summary>
    private double Variety(View view)
    {
        // The cells of a square grid would line up along a thin cone on its diagonal.
        int[,] winners = Winners(view, 26, 28);
        return Entropy(region => _regions[region].Paths) + (0.1 * Entropy(region => region));

        double Entropy(Func<int, int> kind) =>
            winners.Cast<int>().CountBy(kind).Select(cells => (double)cells.Value / winners.Length)
                .Sum(share => -share * Math.Log(share));
    }

    private double Peak(int state)
    {
        double peak = state < _figures.Peaks.Length
            ? _figures.Peaks[state]
            : _figures.Samples.Select(sample => Math.Abs(sample.Commands[0])).DefaultIfEmpty().Max();
        return peak > 1e-9 && !_figures.Diverged ? peak : 1;
    }

    private (double, double) Range(int state, double reach)
    {
        double centre = state < _figures.Peaks.Length ? _figures.Problem.Plant.SetPoint[state] : 0;
        return (centre - reach, centre + reach);
    }

    private Signal SignalOf(int state)
    {
        Problem problem = _figures.Problem;
        return state < problem.Plant.States
            ? problem.Plant.StateSignals[state]
            : problem.Plant.InputSignals[0] with
            {
                Name = $"{problem.Plant.InputSignals[0].Name} due on {problem.Paths[0].Name}",
            };
    }

    /// <summary>Two entries of the augmented state, and how far each goes either way.</summary>
    private sealed record View(int X, int Y, double ReachX, double ReachY);
}
