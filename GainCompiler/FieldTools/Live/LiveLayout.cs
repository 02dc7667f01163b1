using Gainc.Deployment.Bundles;
using Gainc.FieldTools.Recording;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Records;

namespace Gainc.FieldTools.Live;

/// <param name="Column">Its place in a row.</param>
internal sealed record LiveTrace(string Name, int Column, string Colour, bool Dashed);

internal sealed record LiveChart(string Title, List<LiveTrace> Traces, float[] Limits);

/// <summary>One of the reference's values, as the page's form asks for it. Null is no limit.</summary>
internal sealed record LiveTarget(string Label, float? Least, float? Most, float Value, int Column);

/// <summary>
/// The live page's charts for one table, and the rows that fill them, in the plant's own units. The page gets it as JSON.
/// </summary>
internal sealed class LiveLayout
{
    public const int MostRows = 3000;

    private const int MostCharts = 48;

    // Okabe and Ito's colours, which colour-blind readers can tell apart, in the order of the reports' paths.
    private const string Ink = "#27323f", Blue = "#0072b2", Red = "#d55e00";
    private static readonly string[] PathColours = [Blue, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", Red, "#6b4fa0", "#8a7a1e"];

    private readonly List<Func<RunSample, double>> _columns = [];
    private readonly List<LiveChart> _charts = [];
    private readonly TableHeader _table;
    private readonly SignalLabels _labels;

    public LiveLayout(IControlLaw law, SignalLabels labels, IReadOnlyList<string> paths)
    {
        TableHeader table = law.Header;
        (_table, _labels) = (table, labels);
        foreach ((int i, string label) in labels.Sensors.Index())
        {
            Add(label, "measured", Blue, row => row.Measured[i] + table.SensorSetPoint[i]);
        }

        foreach ((int i, string label) in table.HasEstimator ? labels.States.Index() : [])
        {
            float[] limits = table.HasStateLimits ? [table.StateMin[i], table.StateMax[i]] : [];
            Add(label, "estimate", PathColours[2], row => row.State[i] + table.SetPoint[i], limits: limits);
        }

        foreach ((int i, string label) in labels.References.Index())
        {
            if (!_charts.Exists(chart => chart.Title == label))
            {
                Add(label, "estimate", Blue, row => Tracked(
                    Compensator.Of(law).SteadyState!, row)[i] + table.ReferenceDefault[i]);
            }

            Add(label, "reference", Red, row => row.Reference[i], dashed: true);
            Targets.Add(new LiveTarget(
                label, Finite(table.ReferenceMin[i]), Finite(table.ReferenceMax[i]), table.ReferenceDefault[i], _columns.Count));
        }

        foreach ((int i, string label) in labels.Inputs.Index())
        {
            Add(label, "output", Ink, row => row.Output[i], limits: [table.InputMin[i], table.InputMax[i]]);
            if (table.HasBias)
            {
                Add(label, "trim + bias", Red, row => row.Bias[i] + table.Trim[i], dashed: true);
            }

            foreach ((int path, string name) in paths.Index())
            {
                Add($"Commands: {label}", name, PathColours[path], row => row.Commands[(path * table.Inputs) + i]);
            }

            if (table.HasLoad)
            {
                Add($"Load on {label}", "estimate", PathColours[2], row => row.Load[i]);
            }
        }
    }

    public string Name => _labels.Name;

    /// <summary>In seconds.</summary>
    public double Period => _table.SamplePeriodMicros / 1e6;

    /// <summary>The widths that a chart can have, in samples.</summary>
    public int[] Spans { get; } = [MostRows / 6, MostRows / 2, MostRows];

    public IEnumerable<LiveChart> Charts => _charts.Take(MostCharts);

    public List<LiveTarget> Targets { get; } = [];

    /// <summary>k, then a value for each trace: null where it is not known.</summary>
    public double?[] Row(RecordedSample sample) =>
        [sample.K, .. _columns.Select(column => column(sample.Signals))
            .Select(value => double.IsFinite(value) ? value : (double?)null)];

    private static float? Finite(float limit) => float.IsFinite(limit) ? limit : null;

    private float[] Tracked(SteadyState steady, RunSample row)
    {
        float[] state = new float[_table.ModelStates], outputs = new float[_table.References];
        Array.ConvertAll(row.State, value => (float)value).CopyTo(state, 0);
        steady.Outputs.Multiply(state, outputs);
        return outputs;
    }

    /// <summary>
    /// Traces with one title share a chart, so a measurement, its estimate and its reference lie over each other.
    /// </summary>
    private void Add(
        string title, string name, string colour, Func<RunSample, double> value, bool dashed = false, float[]? limits = null)
    {
        if (!_charts.Exists(chart => chart.Title == title))
        {
            _charts.Add(new LiveChart(title, [], []));
        }

        _columns.Add(value);
        int at = _charts.FindIndex(chart => chart.Title == title);
        _charts[at].Traces.Add(new LiveTrace(name, _columns.Count, colour, dashed));
        _charts[at] = _charts[at] with { Limits = [.. _charts[at].Limits, .. (limits ?? []).Where(float.IsFinite)] };
    }
}
