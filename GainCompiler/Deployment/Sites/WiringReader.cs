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

    private static readonly string[] OutputKeys = ["range", "deadBand", "stiction"];

    private readonly PinBook _pins = new(board);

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
                .Select(job => (job, _pins.Take(pins.Optional(job)!, job == "led" ? PinUse.Led : PinUse.Digital)))],
            Sensors = fields.Optional("sensors") is { } sensors ? new SensorReader(plant, _pins).Read(sensors) : [],
            Outputs = fields.Optional("outputs") is { } outputs ? ReadOutputs(outputs, hertz) : [],
            PwmHertz = hertz,
        };
    }

    private static (float Low, float High) SignedRange(JsonItem range) =>
        range.Pair(-OutputConfig.MaxValue, OutputConfig.MaxValue, "two values, the lower first, as in [-12, 12]");

    private static float BelowReach(JsonItem? item, SiteOutput output)
    {
        float reach = Math.Max(-output.Reach.Low, output.Reach.High), size = item?.Magnitude() ?? 0;
        return size < reach
            ? size
            : throw item!.Expected(
                $"less than the output's greatest magnitude, {Numeral.Show(reach)}", "It is in the input's units.");
    }

    private SiteOutput[] ReadOutputs(JsonItem list, int hertz)
    {
        IReadOnlyList<JsonItem> items = list.OneEach(plant.InputSignals, "inputs");
        int pwm = items.Count(item => !item.Has("driver"));
        return pwm > board?.PwmOutputs
            ? throw list.Error(
                $"{pwm} inputs need PWM, and {board.Name} has {board.PwmOutputs} PWM outputs. Choose another board.")
            : [.. items.Select(item => ReadOutput(item, hertz))];
    }

    private SiteOutput ReadOutput(JsonItem item, int hertz)
    {
        bool own = item.Has("driver");
        JsonFields fields = item.Fields(
            own ? ["driver", "settings", .. OutputKeys] : ["pin", "directionPin", "duty", "driver", .. OutputKeys]);
        SiteOutput output = own
            ? new DriverOutput(fields.Driver(), SignedRange(fields.Required("range", "the least and the greatest value")))
            : ReadPwm(item, fields, hertz);
        return output with
        {
            DeadBand = BelowReach(fields.Optional("deadBand"), output),
            Stiction = BelowReach(fields.Optional("stiction"), output),
        };
    }

    private PwmPinOutput ReadPwm(JsonItem item, JsonFields fields, int hertz)
    {
        int pin = _pins.Take(fields.Required("pin", "the PWM output's GPIO number, or else 'driver'"));
        int? direction = fields.Optional("directionPin") is { } directionPin ? _pins.Take(directionPin) : null;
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

        return new PwmPinOutput(pin, direction, direction is null
            ? SignedRange(range)
            : range.Pair(0, OutputConfig.MaxValue, "two magnitudes, as in [0, 12]: the direction pin gives the sign"), duty);
    }
}
