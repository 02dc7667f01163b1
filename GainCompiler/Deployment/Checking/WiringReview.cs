using Gainc.Deployment.Sites;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Checking;

/// <summary>
/// What is wrong with a real plant's sensors, outputs and switches, as far as that shows without running the loop.
/// </summary>
internal sealed class WiringReview(Site site, Problem problem)
{
    // A filter this slow is useless for control, so a number without a unit was probably meant in milliseconds.
    private const double SuspectFilterSeconds = 1, SuspectFilterPeriods = 10;

    private readonly Plant _plant = problem.Plant;

    public IEnumerable<string> Warnings() =>
    [
        .. SafetyWarnings(),
        .. site.Controller.Sensors.SelectMany(SensorWarnings),
        .. site.Actuator.Outputs.SelectMany(OutputWarnings),
    ];

    private static string Show((double Low, double High) range) =>
        $"{Readable.Number(range.Low)} to {Readable.Number(range.High)}";

    private static bool IsOutside(double value, (double Low, double High) range) => value < range.Low || value > range.High;

    private IEnumerable<string> SafetyWarnings()
    {
        SiteNode actuator = site.Actuator;
        if (!actuator.Pins.Any(pin => pin.Job == "stop"))
        {
            yield return "The actuator drives a real plant and has no emergency stop. Give actuator.pins.stop.";
        }

        if (_plant.HasBias && site.Loop.MaxSaturationMillis == 0)
        {
            yield return "This loop holds a bias, so a jammed plant or a frozen sensor would keep the output at its limit "
                + "for ever. Give loop.maxSaturation, such as \"5 s\""
                + (_plant.HasInputLimits ? "." : ", with plant.inputMin and inputMax.");
        }
        else if (site.Loop.MaxSaturationMillis > 0 && !_plant.HasInputLimits)
        {
            yield return "loop.maxSaturation does nothing, as the problem has no plant.inputMin or plant.inputMax.";
        }

        if (site.Loop.RestartAfterMillis > 0 && (site.Loop.Latch || (_plant.StateMin ?? _plant.StateMax) is null))
        {
            yield return "loop.restartAfter does nothing, as "
                + (site.Loop.Latch ? "loop.latch is on." : "the problem has no plant.stateMin or plant.stateMax.");
        }

        if (actuator.Outputs.OfType<PwmPinOutput>().Any() && actuator.PwmHertz * problem.SamplePeriodSeconds < 1)
        {
            yield return $"Samples come faster than the {actuator.PwmHertz} Hz PWM can follow"
                + (actuator.Board?.Chip == Chips.Esp32 ? ", and this chip waits for it, which gives fault 6" : "")
                + ". Raise pwmFrequency, or lengthen the problem's samplePeriod.";
        }
    }

    private IEnumerable<string> SensorWarnings(SiteSensor sensor, int row)
    {
        string name = Spelling.Quote(_plant.SensorSignals[row].Name);
        double setPoint = _plant.SensorSetPoint()[row];
        if (((sensor as Derivative)?.Filter ?? (sensor as EncoderInput)?.Speed) is { BareNumber: { } place } filter
            && filter.Seconds >= Math.Min(SuspectFilterSeconds, SuspectFilterPeriods * problem.SamplePeriodSeconds))
        {
            string number = Readable.Number(filter.Seconds);
            yield return $"{place}a bare {number} means {number} s. For milliseconds write \"{number} ms\", "
                + $"or write \"{number} s\" if that is meant.";
        }

        if (sensor is Derivative && setPoint != 0)
        {
            yield return $"The set point of {name} is {Readable.Number(setPoint)}, but it is the rate of a value that is "
                + "held still. Set it to 0, or measure it with its own sensor, such as an encoder with \"speed\": true.";
        }

        if (sensor is not WiredSensor { Range: var range } wired)
        {
            yield break;
        }

        const string Remedy = "Check its scale and offset: the set point is taken off after them.";
        Vector measures = _plant.C?.Row(row) ?? Vector.Build.Dense(_plant.States, state => state == row ? 1 : 0);
        if (IsOutside(setPoint, range))
        {
            yield return $"The set point of {name}, {Readable.Number(setPoint)}, is outside its sensor's range, {Show(range)}, "
                + $"so the loop can never reach it. {Remedy}";
            yield break;
        }

        // An angle that wraps is merely read a turn out.
        if (wired is not EncoderInput && setPoint + (measures * problem.InitialState) is var start && IsOutside(start, range))
        {
            yield return $"At the problem's initialState {name} is {Readable.Number(start)}, "
                + $"outside its sensor's range, {Show(range)}.";
        }

        foreach ((string key, double limit) in LimitsOf(measures).Where(limit => IsOutside(limit.Value, range)))
        {
            yield return $"{key} of {name}, {Readable.Number(limit)}, is outside its sensor's range, {Show(range)}, "
                + "so the controller cannot see it. Narrow that limit.";
        }
    }

    /// <summary>The finite limits on the states and the references that a sensor measures on their own.</summary>
    private IEnumerable<(string Key, double Value)> LimitsOf(Vector measures)
    {
        Matrix states = Matrix.Build.DenseIdentity(_plant.States);
        (string Key, Matrix? Rows, Vector? Limits)[] kinds =
        [
            ("plant.stateMin", states, _plant.StateMin), ("plant.stateMax", states, _plant.StateMax),
            ("plant.referenceMin", _plant.Tracked, _plant.ReferenceMin),
            ("plant.referenceMax", _plant.Tracked, _plant.ReferenceMax),
        ];
        return from kind in kinds
               from limit in kind.Limits?.EnumerateIndexed() ?? []
               where double.IsFinite(limit.Item2) && kind.Rows!.Row(limit.Item1).Equals(measures)
               select (kind.Key, limit.Item2);
    }

    private IEnumerable<string> OutputWarnings(SiteOutput output, int i)
    {
        string input = Spelling.Quote(_plant.InputSignals[i].Name);
        (float least, float most) = output.Reach;
        float safe = site.Loop.SafeOutput[i];
        if (safe < least || safe > most)
        {
            yield return $"The safe output of {input}, {Numeral.Show(safe)}, is outside its range, so the pin will give "
                + $"{Numeral.Show(Math.Clamp(safe, least, most))}. Change loop.safeOutput or the range.";
        }

        if (IsOutside((float)_plant.Trim[i], output.Reach))
        {
            yield return $"The trim of {input}, {Readable.Number(_plant.Trim[i])}, is outside its output's range, "
                + $"{Show(output.Reach)}, so the loop can never hold its set point. Change plant.trim or the range.";
        }

        if ((float)_plant.InputMin[i] < least || (float)_plant.InputMax[i] > most)
        {
            string remedy = double.IsFinite(_plant.InputMin[i]) || double.IsFinite(_plant.InputMax[i])
                ? $"inside the problem's limits of {Numeral.Show(_plant.InputMin[i])} and {Numeral.Show(_plant.InputMax[i])}. "
                    + "Widen the output's range, or narrow those limits to it"
                : "which the problem does not know. Give plant.inputMin and plant.inputMax";
            yield return $"The pin of {input} stops at {Numeral.Show(least)} and {Numeral.Show(most)}, {remedy}, "
                + "so that the simulator clamps where the pin does and the actuator counts it.";
        }

        bool safeWhenLow = output is not PwmPinOutput pwm
            || (pwm.Duty.Low < pwm.Duty.High && (pwm.DirectionPin is null ? safe <= least : safe == 0));
        if (!safeWhenLow && !site.Actuator.Pins.Any(pin => pin.Job == "driver"))
        {
            yield return $"While the board starts, its pins are idle, and an idle pin is not the safe output of {input}. "
                + "Wire the driver's enable to actuator.pins.driver, with a pull-down.";
        }
    }
}
