using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Sites;

/// <summary>A controller's `sensors`: one for each value that the problem measures.</summary>
internal sealed class SensorReader(Plant plant, PinBook pins)
{
    private const double LongestFilterSeconds = 3600;

    // Every kind's own key, so that a misspelt one is suggested.
    private static readonly string[] Kinds = ["pin", "encoder", "as5600", "driver", "derivativeOf"];
    private static readonly string[] Calibration = ["scale", "offset", "noise"];
    private static readonly string[] EncoderKeys = [.. Calibration, "reverse", "zero", "wrap", "speed", "filter"];

    private int _encoders, _buses;

    public SiteSensor[] Read(JsonItem list)
    {
        IReadOnlyList<JsonItem> items = list.OneEach(plant.SensorSignals, plant.C is null ? "states" : "rows of C");
        SiteSensor[] sensors = [.. items.Select(ReadOne)];
        int chained = Array.FindIndex(sensors, sensor =>
            sensor is Derivative rate && sensors[rate.Source] is Derivative or EncoderInput { Speed: not null });
        return chained < 0
            ? sensors
            : throw items[chained].Error("a rate cannot be differentiated again. Name a sensor that has a pin or a driver.");
    }

    private static double? ReadNoise(JsonFields fields) => fields.Optional("noise")?.Magnitude();

    private static float ReadScale(JsonItem scale) =>
        scale.Single() != 0 ? scale.Single() : throw scale.Expected("the value's change for one count", "Calibrate the sensor.");

    private static RateFilter ReadFilter(JsonItem? filter)
    {
        bool bare = Numeral.TryParse(filter?.Text ?? "0", out double seconds);
        if (bare && seconds == 0)
        {
            return new RateFilter(0);
        }

        return filter!.Seconds() <= LongestFilterSeconds
            ? new RateFilter((float)filter.Seconds(), bare ? filter.Locate("") : null)
            : throw filter.Expected("a time constant of at most an hour");
    }

    private static DriverInput ReadDriver(JsonItem item)
    {
        JsonFields fields = item.Fields(["driver", "settings", "range", .. Calibration]);
        return new DriverInput(
            fields.Driver(),
            fields.Optional("scale") is { } scale ? ReadScale(scale) : 1,
            fields.Optional("offset")?.Single() ?? 0,
            fields.Optional("range")?.Pair(-OutputConfig.MaxValue, OutputConfig.MaxValue, "two readings, the lower first"))
        {
            Noise = ReadNoise(fields),
        };
    }

    /// <summary>The first count of the turn whose middle is the set point.</summary>
    private static int TurnFrom(JsonItem item, EncoderInput encoder, double setPoint, int countsPerTurn)
    {
        double from = Math.Round((setPoint - encoder.Offset) / encoder.Scale) - (countsPerTurn / 2);
        return Math.Abs(from) + countsPerTurn < int.MaxValue
            ? (int)from
            : throw item.Error("the set point is over 2e9 counts from this sensor's offset. Check its scale and offset.");
    }

    private SiteSensor ReadOne(JsonItem item, int row) => Kinds.Where(item.Has).ToArray() switch
    {
        [var one, var other, ..] => throw item.Error($"a sensor has '{one}' or '{other}', but not both. Keep one."),
        ["derivativeOf"] => ReadDerivative(item),
        ["driver"] => ReadDriver(item),
        ["encoder"] => ReadEncoder(item, row, SensorKind.Encoder),
        ["as5600"] => ReadEncoder(item, row, SensorKind.As5600),
        _ => ReadAnalog(item),
    };

    private AnalogInput ReadAnalog(JsonItem item)
    {
        JsonFields fields = item.Fields([.. Kinds, .. Calibration, "average", "validCounts"]);
        JsonItem scale = fields.Required("scale", "the value's change for one ADC count");
        return new AnalogInput(
            pins.Take(
                fields.Required("pin", "the ADC's GPIO number, or else 'encoder', 'as5600', 'driver' or 'derivativeOf'"),
                PinUse.Analog),
            ReadScale(scale),
            fields.Optional("offset")?.Single() ?? 0,
            fields.Optional("average")?.Integer(1, SensorConfig.MaxAverage) ?? 1,
            fields.Optional("validCounts")?.Pair(0, SensorConfig.MaxCount, "two counts from 0 to 4095, the lower first"))
        {
            Noise = ReadNoise(fields),
        };
    }

    private Derivative ReadDerivative(JsonItem item)
    {
        JsonFields fields = item.Fields("derivativeOf", "filter");
        JsonItem source = fields.Required("derivativeOf", "a sensor's name or number");
        List<string> names = [.. plant.SensorSignals.Select(signal => signal.Name)];
        int row = names.Contains(source.Label()) ? names.IndexOf(source.Label())
            : Numeral.TryParse(source.Text, out _) ? source.Integer(1, names.Count) - 1
            : throw source.Error($"no sensor is named {Spelling.Quote(source.Text)}. {Spelling.Suggest(source.Text, names)}");
        return new Derivative(row, ReadFilter(fields.Optional("filter")));
    }

    private EncoderInput ReadEncoder(JsonItem item, int row, SensorKind kind)
    {
        bool absolute = kind == SensorKind.As5600;
        JsonFields fields = item.Fields(absolute ? ["as5600", .. EncoderKeys] : ["encoder", "countsPerTurn", .. EncoderKeys]);
        (int, int) wires = absolute ? ReadBus(fields) : ReadCounters(fields);
        JsonItem? perTurn = fields.Optional("countsPerTurn");
        double countsPerTurn = absolute ? SensorConfig.As5600CountsPerTurn : perTurn?.Number() ?? 0;
        if (perTurn is not null && countsPerTurn is < 1 or > 1e12)
        {
            throw perTurn.Expected("the counts in one turn, which are four for each line of the encoder");
        }

        float scale = fields.Optional("scale") is { } given ? ReadScale(given)
            : countsPerTurn > 0 ? (float)(2 * Math.PI / countsPerTurn)
            : throw item.Error("give 'countsPerTurn' (four for each line) for radians, or 'scale' for the change in one count.");
        scale = fields.Optional("reverse")?.Boolean() == true ? -scale : scale;
        var encoder = new EncoderInput(kind, wires, scale, 0, Zeroing.Never) { Noise = ReadNoise(fields) };
        if (fields.Optional("speed")?.Boolean() == true)
        {
            return (fields.Optional("offset") ?? fields.Optional("zero") ?? fields.Optional("wrap")) is { } idle
                ? throw idle.Error("a speed has no offset, zero or wrap. Remove this key.")
                : encoder with { Speed = ReadFilter(fields.Optional("filter")) };
        }

        if (fields.Optional("filter") is { } filter)
        {
            throw filter.Error("only a rate is filtered. Remove this key, or add \"speed\": true.");
        }

        encoder = encoder with
        {
            Offset = fields.Optional("offset")?.Single() ?? 0,
            Wraps = fields.Optional("wrap")?.Boolean() ?? false,
            Zero = fields.Optional("zero")?.Choice(absolute ? ["start", "command", "never"] : ["start", "command"]) switch
            {
                "command" => Zeroing.OnCommand,
                "start" => Zeroing.AtStart,
                _ => absolute ? Zeroing.Never : Zeroing.AtStart,
            },
        };
        if (!absolute && !encoder.Wraps)
        {
            return encoder;
        }

        int turn = absolute
            ? SensorConfig.As5600CountsPerTurn
            : fields.Required("countsPerTurn", "the counts in one turn, at which 'wrap' wraps")
                .Integer(2, SensorConfig.MaxCountsPerTurn);
        return encoder with { Turn = (TurnFrom(item, encoder, plant.SensorSetPoint()[row], turn), turn) };
    }

    private (int A, int B) ReadCounters(JsonFields sensor)
    {
        JsonItem item = sensor.Required("encoder", "its GPIO numbers, as in { \"a\": 32, \"b\": 33 }");
        if (pins.Board is { } board && Chips.Encoders(board.Chip) is var most && ++_encoders > most)
        {
            throw item.Error((most == 0 ? $"{board.Name} has no pulse counter" : $"{board.Name} can count only {most} encoders")
                + ", and the interpreter is too slow to count edges itself. Choose esp32-devkitc, which can count "
                + $"{Chips.Encoders(Chips.Esp32)}, or use an as5600.");
        }

        JsonFields wires = item.Fields("a", "b");
        return (pins.Take(wires.Required("a", "channel A's GPIO number"), PinUse.Input),
            pins.Take(wires.Required("b", "channel B's GPIO number"), PinUse.Input));
    }

    private (int Sda, int Scl) ReadBus(JsonFields sensor)
    {
        JsonItem item = sensor.Required("as5600", "its GPIO numbers, as in { \"sda\": 21, \"scl\": 22 }");
        if (pins.Board is { } board && ++_buses > Chips.I2cBuses(board.Chip))
        {
            throw item.Error($"every AS5600 has the same address and so needs its own I2C bus, and {board.Name} has "
                + $"{Chips.I2cBuses(board.Chip)}. Read this one's analog output with 'pin' instead.");
        }

        JsonFields wires = item.Fields("sda", "scl");
        return (pins.Take(wires.Required("sda", "the data line's GPIO number")),
            pins.Take(wires.Required("scl", "the clock line's GPIO number")));
    }
}
