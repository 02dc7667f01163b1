using Gainc.Design.Policies;
using Gainc.Design.Problems;
using Gainc.Lab.Reports.Pages;
using OxyPlot;

namespace Gainc.Lab.Reports.Runs;

/// <summary>One step's regions on planes through the set point, with every other entry of the augmented state at zero.</summary>
internal sealed class RegionSlices
{
    private const int Width = 440, Height = 300;
    private const int MostStatesTried = 12;
    private const int MostStepsTried = 20;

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

    /// <summary>The two planes on which the choice of paths varies most. A plant of one state borrows a packet in flight.</summary>
    public Chart[] Charts()
    {
        int states = Math.Clamp(_figures.Problem.Plant.States, 2, MostStatesTried);
        return [.. Enumerable.Range(0, states).SelectMany(y => Enumerable.Range(0, y).Select(x => (X: x, Y: y)))
            .OrderByDescending(plane => Variety(Winners(plane.X, plane.Y, 32, 32))).Take(2).Select(plane => Draw(plane.X, plane.Y))];
    }

    private Chart Draw(int x, int y)
    {
        var choices = new RoutingChoices(_figures.Problem);
        int[,] winners = Winners(x, y, Width, Height);
        int[] shown = [.. winners.Cast<int>().Select(region => _regions[region].Paths).Distinct().Order().Take(byte.MaxValue)];
        var picture = new Raster(Width, Height, [OxyColors.White, .. shown.Select(Fill)]);
        for (int column = 0; column < Width; column++)
        {
            for (int row = 0; row < Height; row++)
            {
                int region = winners[column, row];
                bool border = region != winners[Math.Max(column - 1, 0), row] || region != winners[column, Math.Max(row - 1, 0)];
                picture.Set(column, row, border ? 0 : 1 + Array.IndexOf(shown, _regions[region].Paths));
            }
        }

        (Signal across, Signal up) = (SignalOf(x), SignalOf(y));
        var chart = new Chart("Sends on", SignalCharts.WithUnit(across), SignalCharts.WithUnit(up)) { XRange = Range(x), YRange = Range(y), Height = Height + 30 };
        Array.ForEach(shown, paths => chart.Key(choices.Name(paths), Fill(paths)));
        return chart.Picture(picture);

        OxyColor Fill(int paths) => Palette.Tint(choices.Colour(paths), 0.7);
    }

    private int[,] Winners(int x, int y, int columns, int rows)
    {
        (double Xx, double Xy, double Yy, double Offset)[] pieces =
            [.. _regions.Select(region => (region.P[x, x], 2 * region.P[x, y], region.P[y, y], region.Offset))];
        (double reachX, double reachY) = (Reach(x), Reach(y));
        int[,] winners = new int[columns, rows];
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                double a = reachX * (((2.0 * column) + 1) / columns - 1), b = reachY * (((2.0 * row) + 1) / rows - 1);
                double least = double.PositiveInfinity;
                for (int region = 0; region < pieces.Length; region++)
                {
                    double cost = (pieces[region].Xx * a * a) + (pieces[region].Xy * a * b) + (pieces[region].Yy * b * b) + pieces[region].Offset;
                    (least, winners[column, row]) = cost < least ? (cost, region) : (least, winners[column, row]);
                }
            }
        }

        return winners;
    }

    /// <summary>The entropy of the choice of paths, and to break ties a little of that of the region.</summary>
    private double Variety(int[,] winners)
    {
        return Entropy(region => _regions[region].Paths) + (0.1 * Entropy(region => region));

        double Entropy(Func<int, int> kind) =>
            winners.Cast<int>().CountBy(kind).Select(cells => (double)cells.Value / winners.Length).Sum(share => -share * Math.Log(share));
    }

    /// <summary>As far as the run went, so that the picture is at the scale that matters.</summary>
    private double Reach(int state)
    {
        double peak = state < _figures.Peaks.Length
            ? _figures.Peaks[state]
            : _figures.Samples.Select(sample => Math.Abs(sample.Commands[0])).DefaultIfEmpty().Max();
        return peak > 1e-9 && !_figures.Diverged ? peak : 1;
    }

    private (double, double) Range(int state)
    {
        double centre = state < _figures.Peaks.Length ? _figures.Problem.Plant.SetPoint[state] : 0;
        return (centre - Reach(state), centre + Reach(state));
    }

    private Signal SignalOf(int state)
    {
        Problem problem = _figures.Problem;
        return state < problem.Plant.States
            ? problem.Plant.StateSignals[state]
            : problem.Plant.InputSignals[0] with { Name = $"{problem.Plant.InputSignals[0].Name} due on {problem.Paths[0].Name}" };
    }
}
