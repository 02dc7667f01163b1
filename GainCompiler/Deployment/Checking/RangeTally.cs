using Gainc.Deployment.Sites;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Text;

namespace Gainc.Deployment.Checking;

/// <summary>Counts the samples in which the linear loop asks a sensor or an output for more than it has.</summary>
internal sealed class RangeTally(Site site, Plant plant)
{
    private readonly Signal[] _sensors =
    [
        .. from sensor in site.Controller.Sensors.Index()
           where sensor.Item is WiredSensor
           select new Signal(sensor.Index, plant.SensorSetPoint()[sensor.Index], ((WiredSensor)sensor.Item).Range),
    ];

    // Friction takes its share of an output's range.
    private readonly Signal[] _outputs = [.. site.Actuator.Outputs.Select((output, i) => new Signal(i, plant.Trim[i], (
        Math.Max(plant.InputMin[i], LessFriction(output.Reach.Low, output)),
        Math.Min(plant.InputMax[i], LessFriction(output.Reach.High, output)))))];

    private long _samples;

    /// <summary>The bias is left out: over a long run a load that drifts passes every limit.</summary>
    public void Count(ScalarStepper loop, LoopBlocks blocks)
    {
        _samples++;
        foreach (Signal sensor in _sensors)
        {
            sensor.Count(loop[blocks.Sensed]);
        }

        foreach (Signal output in _outputs)
        {
            output.Count(loop[blocks.Applied]);
        }
    }

    /// <summary>A warning for each range that was passed in more than this share of the samples.</summary>
    public IEnumerable<string> Passed(double share) =>
    [
        .. _sensors.Where(sensor => sensor.Outside > share * _samples).Select(sensor =>
            $"{Describe(sensor, plant.SensorSignals[sensor.Row].Name, "sensor")} Widen it, or raise its cost.state."),
        .. _outputs.Where(output => output.Outside > share * _samples).Select(output =>
            $"{Describe(output, plant.InputSignals[output.Row].Name, "output")} Widen it, or raise cost.input."),
    ];

    private static double LessFriction(double value, SiteOutput output) =>
        Math.CopySign(Math.Max(0, Math.Abs(value) - output.Stiction), value);

    private string Describe(Signal signal, string name, string kind) =>
        $"The loop takes {Spelling.Quote(name)} outside its {kind}'s range, {Readable.Number(signal.Range.Low)} to "
        + $"{Readable.Number(signal.Range.High)}, in {Readable.Percent((double)signal.Outside / _samples)} of its samples.";

    private sealed record Signal(int Row, double AtRest, (double Low, double High) Range)
    {
        public long Outside { get; private set; }

        public void Count(Span<double> deviations) =>
            Outside += AtRest + deviations[Row] < Range.Low || AtRest + deviations[Row] > Range.High ? 1 : 0;
    }
}
