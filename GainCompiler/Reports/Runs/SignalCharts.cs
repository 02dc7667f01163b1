using Gainc.Design.Problems;
using Gainc.Reports.Pages;
using Gainc.Simulation.Records;

namespace Gainc.Reports.Runs;

/// <summary>A chart for each signal, since signals differ in unit and size. Each is made only when it is asked for.</summary>
internal sealed class SignalCharts(RunFigures figures)
{
    private const int MostLabelLength = 26;
    private const int MostEventsMarked = 12;
    private readonly Plant _plant = figures.Problem.Plant;

    public static string WithUnit(Signal signal) => signal.Unit.Length > 0 ? $"{signal.Name} ({signal.Unit})" : signal.Name;

    public Chart State(int state)
    {
        double setPoint = _plant.SetPoint[state];
        Chart chart = Over(_plant.StateSignals[state].Name, _plant.StateSignals[state]);
        foreach (RunEvent happened in figures.Run.Events.Count <= MostEventsMarked ? figures.Run.Events : [])
        {
            chart.Moment("event", happened.Sample * figures.Problem.SamplePeriodSeconds, Palette.Alarm);
        }

        return (setPoint == 0 ? chart : chart.Level("set point", setPoint))
            .Line("", figures.Seconds, Values(sample => sample.State[state] + setPoint), Palette.Ink);
    }

    /// <param name="command">An index into every path's command, stacked.</param>
    public Chart Command(int command)
    {
        (int path, int input) = Math.DivRem(command, _plant.Inputs);
        Signal signal = _plant.InputSignals[input];
        return Over($"Sent on {figures.Problem.Paths[path].Name}{(_plant.Inputs > 1 ? $": {signal.Name}" : "")}", signal)
            .Step("", figures.Seconds, Values(sample => sample.Commands[command]), Palette.Series(path));
    }

    public Chart Output(int input)
    {
        double[] outputs = Values(sample => sample.Output[input]);
        Chart chart = Over($"Output{(_plant.Inputs > 1 ? $": {_plant.InputSignals[input].Name}" : "")}", _plant.InputSignals[input])
            .Step("", figures.Seconds, outputs, Palette.Ink);

        // A limit far from the signal would flatten it.
        double reach = 3 * outputs.Select(output => Math.Abs(output - _plant.Trim[input])).DefaultIfEmpty().Max();
        double[] limits = [_plant.InputMin[input], _plant.InputMax[input]];
        foreach (double limit in limits.Where(limit => Math.Abs(limit - _plant.Trim[input]) <= reach))
        {
            chart.Level("limit", limit, Palette.Alarm);
        }

        return chart;
    }

    // The title has the name in full, so a long one gives way to its unit.
    private Chart Over(string title, Signal signal) =>
        new(title, "Time (s)", WithUnit(signal).Length > MostLabelLength && signal.Unit.Length > 0 ? signal.Unit : WithUnit(signal))
        {
            XRange = (0, figures.Samples.Count * figures.Problem.SamplePeriodSeconds),
        };

    private double[] Values(Func<RunSample, double> signal) => [.. figures.Samples.Select(signal)];
}
