using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Sites;

/// <summary>One node's pins, sensors and outputs, checked against its board.</summary>
internal sealed class WiringReader(Plant plant, BoardProfile? board)
{
    // Below this frequency the firmware's 32-bit product of duty and timer range can overflow.
    private const int SlowPwmHertz = 160;
    private const float SlowPwmMaxDuty = 0.8f;

    private readonly Dictionary<int, JsonItem> _taken = [];

    public SiteNode Read(JsonFields fields, SiteNode node)
    {
        string[] jobs = node.Role switch
        {
            Role.Controller => ["stop", "enable", "pulse", "led"],
            Role.Actuator => ["stop", "enable", "pulse", "led", "driver"],
            _ => ["led"],
        };
        JsonFields pins = fields.Section("pins", jobs);
        int hertz = fields.Optional("pwmFrequency")?.Integer(Wiring.MinPwmHertz, Wiring.MaxPwmHertz) ?? node.PwmHertz;
        return node with
        {
            Pins = [.. jobs.Where(job => pins.Optional(job) is not null)
                .Select(job => (job, Pin(pins.Optional(job)!, led: job == "led")))],
            Sensors = fields.Optional("sensors") is { } sensors ? ReadSensors(sensors) : [],
            Outputs = fields.Optional("outputs") is { } outputs ? ReadOutputs(outputs, hertz) : [],
            PwmHertz = hertz,
        };
    }

    private static IReadOnlyList<JsonItem> OneEach(JsonItem list, IReadOnlyList<Signal> signals, string kind) =>
        list.AsList().Count == signals.Count
            ? list.AsList()
            : throw list.Error($"the plant has {signals.Count} {kind} ({string.Join(", ", signals.Select(signal => signal.Name))}), "
                + $"and this list has {list.AsList().Count}. Give one entry for each, in that order.");

    private int Pin(JsonItem item, bool analog = false, bool led = false)
    {
        int pin = item.Integer(0, PinLedger.MaxPin);
        if (!(led && pin == board?.StatusPin) && board?.Objection(pin, analog) is { } objection)
        {
            throw item.Error(objection);
        }

        return _taken.TryAdd(pin, item)
            ? pin
            : throw item.Error($"GPIO {pin} is also {_taken[pin].Key}, on line {_taken[pin].Line}. Give each job its own pin.");
    }

    private SiteSensor[] ReadSensors(JsonItem list)
    {
        IReadOnlyList<JsonItem> items = OneEach(list, plant.StateSignals, "states");
        SiteSensor[] sensors = [.. items.Select(item =>
            item.Items.Any(member => Spelling.Same(member.Name, "derivativeOf"))
                ? ReadDerivative(item)
                : (SiteSensor)ReadAnalog(item))];
        int chained = Array.FindIndex(sensors, sensor => sensor is Derivative rate && sensors[rate.State] is Derivative);
        return chained < 0
            ? sensors
            : throw items[chained].Error("only a state that has a pin can be differentiated. Name one that has.");
    }

    private AnalogInput ReadAnalog(JsonItem item)
    {
        JsonFields fields = item.Fields("pin", "scale", "offset", "average", "validCounts", "derivativeOf");
        JsonItem scale = fields.Required("scale", "the state's change for one ADC count");
        return new AnalogInput(
            Pin(fields.Required("pin", "the sensor's GPIO number, or else 'derivativeOf'"), analog: true),
            scale.Single() != 0
                ? scale.Single()
                : throw scale.Expected("the state's change for one ADC count", "Calibrate the sensor."),
            fields.Optional("offset")?.Single() ?? 0,
            fields.Optional("average")?.Integer(1, SensorConfig.MaxAverage) ?? 1,
            fields.Optional("validCounts")?.Pair(0, SensorConfig.MaxCount, "two counts from 0 to 4095, the lower first"));
    }

    private Derivative ReadDerivative(JsonItem item)
    {
        JsonFields fields = item.Fields("derivativeOf", "filter");
        JsonItem source = fields.Required("derivativeOf", "a state's name or number");
        List<string> names = [.. plant.StateSignals.Select(signal => signal.Name)];
        int state = names.Contains(source.Label()) ? names.IndexOf(source.Label())
            : Numeral.TryParse(source.Text, out _) ? source.Integer(1, names.Count) - 1
            : throw source.Error($"no state is named {Spelling.Quote(source.Text)}. {Spelling.Suggest(source.Text, names)}");
        JsonItem? filter = fields.Optional("filter");
        double seconds = filter is null || (Numeral.TryParse(filter.Text, out double plain) && plain == 0) ? 0 : filter.Seconds();
        return seconds <= 3600 ? new Derivative(state, (float)seconds) : throw filter!.Expected("a time constant of at most an hour");
    }

    private SiteOutput[] ReadOutputs(JsonItem list, int hertz) => plant.Inputs > board?.PwmOutputs
        ? throw list.Error(
            $"the plant has {plant.Inputs} inputs, and {board.Name} has {board.PwmOutputs} PWM outputs. Choose another board.")
        : [.. OneEach(list, plant.InputSignals, "inputs").Select(item => ReadOutput(item, hertz))];

    private SiteOutput ReadOutput(JsonItem item, int hertz)
    {
        JsonFields fields = item.Fields("pin", "directionPin", "range", "duty");
        int pin = Pin(fields.Required("pin", "the PWM output's GPIO number"));
        int? direction = fields.Optional("directionPin") is { } directionPin ? Pin(directionPin) : null;
        JsonItem range = fields.Required("range", "the input's values at the least and the greatest duty");
        (float Low, float High) duty = fields.Optional("duty")?.Pair(0, 1, "two different duties from 0 to 1", rising: false)
            ?? (0, 1);
        if (hertz < SlowPwmHertz && Math.Max(duty.Low, duty.High) > SlowPwmMaxDuty)
        {
            throw item.Error($"below {SlowPwmHertz} Hz the firmware can set a duty over {SlowPwmMaxDuty} wrongly. "
                + "Narrow 'duty', or raise 'pwmFrequency'.");
        }

        if (hertz < SlowPwmHertz && direction is not null && duty.Low > duty.High)
        {
            throw item.Error($"with a direction pin and a falling 'duty', zero is a duty of 1, which below {SlowPwmHertz} Hz "
                + "the firmware can set wrongly. Raise 'pwmFrequency'.");
        }

        return new SiteOutput(pin, direction, direction is null
            ? range.Pair(-OutputConfig.MaxValue, OutputConfig.MaxValue, "two values, the lower first, as in [-12, 12]")
            : range.Pair(0, OutputConfig.MaxValue, "two magnitudes, as in [0, 12]: the direction pin gives the sign"), duty);
    }
}
