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

        double[] values = Values(sample => sample.State[state] + setPoint);
        MarkLimits(chart, values, setPoint, _plant.StateMin?[state], _plant.StateMax?[state]);
        chart = setPoint == 0 ? chart : chart.Level("set point", setPoint);
        return figures.Samples[0].Estimate.Length == 0
            ? chart.Line("", figures.Seconds, values, Palette.Ink)
            : AgainstEstimate(chart, values, Values(sample => sample.Estimate[state] + setPoint));
    }

    /// <summary>The root mean square of the estimate's distance from the true state.</summary>
    public double EstimateError(int state) =>
        Math.Sqrt(figures.Samples.Average(sample => Math.Pow(sample.Estimate[state] - sample.State[state], 2)));

    /// <summary>One of the outputs that follow the reference.</summary>
    public Chart Tracked(int output) => Over(_plant.TrackedSignals[output].Name, _plant.TrackedSignals[output])
        .Step("reference", figures.Seconds, Values(sample => sample.Reference[output]), Palette.Series(1))
        .Line("plant", figures.Seconds, TrackedValues(output), Palette.Ink);

    /// <summary>
    /// The root mean square of a tracked output's distance from its reference, over the last quarter of the run.
    /// </summary>
    public double LateTrackingError(int output) => Math.Sqrt(TrackedValues(output)
        .Zip(figures.Samples, (value, sample) => Math.Pow(value - sample.Reference[output], 2))
        .Skip(figures.Samples.Count * 3 / 4).Where(square => !double.IsNaN(square)).DefaultIfEmpty(double.NaN).Average());

    public Chart Load(int input)
    {
        Chart chart = Over($"Load{InputSuffix(input)}", _plant.InputSignals[input]);
        double[] load = figures.Samples[0].Load.Length == 0 ? [] : Values(sample => sample.Load[input]);
        return figures.Samples[0].Estimate.Length > _plant.States
            ? AgainstEstimate(chart, load, Values(sample => sample.Estimate[_plant.States + input]))
            : chart.Step("", figures.Seconds, load, Palette.Ink);
    }

    public Chart Bias(int input) => Over($"Bias{InputSuffix(input)}", _plant.InputSignals[input])
        .Step("", figures.Seconds, Values(sample => sample.Bias[input]), Palette.Ink);

    /// <param name="command">An index into every path's command, stacked.</param>
    public Chart Command(int command)
    {
        (int path, int input) = Math.DivRem(command, _plant.Inputs);
        Signal signal = _plant.InputSignals[input];
        return Over($"Sent on {figures.Problem.Paths[path].Name}{InputSuffix(input)}", signal)
            .Step("", figures.Seconds, Values(sample => sample.Commands[command]), Palette.Series(path));
    }

    public Chart Output(int input)
    {
        double[] outputs = Values(sample => sample.Output[input]);
        Chart chart = Over($"Output{InputSuffix(input)}", _plant.InputSignals[input])
            .Step("", figures.Seconds, outputs, Palette.Ink);
        MarkLimits(chart, outputs, _plant.Trim[input], _plant.InputMin[input], _plant.InputMax[input]);
        return chart;
    }

    // A limit far from the signal would flatten it.
    private static void MarkLimits(Chart chart, double[] values, double centre, params double?[] limits)
    {
        double reach = 3 * values.Select(value => Math.Abs(value - centre)).DefaultIfEmpty().Max();
        foreach (double limit in limits.OfType<double>().Where(limit => Math.Abs(limit - centre) <= reach))
        {
            chart.Level("limit", limit, Palette.Alarm);
        }
    }

    /// <param name="truth">Empty where it is not known.</param>
    private Chart AgainstEstimate(Chart chart, double[] truth, double[] estimate)
    {
        chart.Line("estimate", figures.Seconds, estimate, Palette.Series(4));
        return truth.Length == 0 || truth.SequenceEqual(estimate)
            ? chart
            : chart.Line("true", figures.Seconds, truth, Palette.Ink);
    }

    private string InputSuffix(int input) => _plant.Inputs > 1 ? $": {_plant.InputSignals[input].Name}" : "";

    private double[] TrackedValues(int output)
    {
        Vector row = _plant.Tracked!.Row(output);
        return Values(sample => row * (Vector.Build.Dense(sample.State) + _plant.SetPoint));
    }

    // The title has the name in full, so a long one gives way to its unit.
    private static string Label(Signal signal) =>
        WithUnit(signal).Length > MostLabelLength && signal.Unit.Length > 0 ? signal.Unit : WithUnit(signal);

    private Chart Over(string title, Signal signal) =>
        new(title, "Time (s)", Label(signal)) { XRange = (0, figures.Samples.Count * figures.Problem.SamplePeriodSeconds) };

    private double[] Values(Func<RunSample, double> signal) => [.. figures.Samples.Select(signal)];
}
