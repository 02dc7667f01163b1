using Gainc.Firmware.Status;

namespace Gainc.Firmware.Configuration;

/// <summary>What is connected to a node. Pins are GPIO numbers.</summary>
internal sealed class Wiring
{
    public const int NoPin = -1;
    public const int MinPwmHertz = 50;
    public const int MaxPwmHertz = 40_000;
    public const int DefaultPwmHertz = 20_000;

    /// <summary>The chip whose pins these are, as <see cref="Chips"/> names it; empty for a computer's.</summary>
    public readonly string Chip = "";

    public readonly int LedPin;
    public readonly int EnablePin = NoPin, StopPin = NoPin, PulsePin = NoPin;

    /// <summary>High only while the loop drives the plant: the enable input of a motor driver.</summary>
    public readonly int DriverPin = NoPin;

    /// <summary>One for each row of the measurement, or none.</summary>
    public readonly SensorConfig[] Sensors = new SensorConfig[0];

    /// <summary>One for each plant input, or none.</summary>
    public readonly OutputConfig[] Outputs = new OutputConfig[0];

    public readonly int PwmHertz;

    public Wiring(ConfigFile file, Role role)
    {
        ConfigEntry? chip = file.Find("chip");
        if (chip != null)
        {
            chip.Choice(Chips.Esp32, Chips.Esp32S3, Chips.Esp32C3);
            Chip = chip.Text();
        }

        var pins = new PinLedger();
        LedPin = pins.Claim(file.Find("pin.led"));
        if (role == Role.Relay)
        {
            return;
        }

        EnablePin = pins.Claim(file.Find("pin.enable"));
        StopPin = pins.Claim(file.Find("pin.stop"));
        PulsePin = pins.Claim(file.Find("pin.pulse"));
        if (role == Role.Controller)
        {
            Sensors = ReadSensors(file, pins);
            return;
        }

        DriverPin = pins.Claim(file.Find("pin.driver"));
        PwmHertz = file.Integer("pwmFrequency", MinPwmHertz, MaxPwmHertz, DefaultPwmHertz);
        int outputs = 0;
        while (file.Has(Prefix("output", outputs) + "pin") || file.Has(Prefix("output", outputs) + "range"))
        {
            outputs++;
        }

        Outputs = new OutputConfig[outputs];
        for (int i = 0; i < outputs; i++)
        {
            Outputs[i] = new OutputConfig(file, Prefix("output", i), pins);
        }
    }

    public bool HasSwitch => StopPin != NoPin || EnablePin != NoPin;

    public bool HasPanel => HasSwitch || PulsePin != NoPin;

    /// <summary>Sensors and outputs are numbered from 1, with no gap.</summary>
    private static string Prefix(string group, int index) => group + "." + (index + 1) + ".";

    private SensorConfig[] ReadSensors(ConfigFile file, PinLedger pins)
    {
        int count = 0;
        while (SensorConfig.KindAt(file, Prefix("sensor", count)) >= 0)
        {
            count++;
        }

        var sensors = new SensorConfig[count];
        for (int i = 0; i < count; i++)
        {
            sensors[i] = new SensorConfig(file, Prefix("sensor", i), i, count, pins);
        }

        int encoders = 0, buses = 0;
        for (int i = 0; i < count; i++)
        {
            SensorKind kind = sensors[i].Kind;
            if (kind == SensorKind.Derivative && sensors[sensors[i].DerivativeOf].DerivativeOf >= 0)
            {
                throw file.Require(Prefix("sensor", i) + "derivativeOf")
                    .Wrong("the number of a sensor that has a channel, pins or a driver, and is no rate");
            }

            if ((kind == SensorKind.Encoder && ++encoders > Chips.Encoders(Chip))
                || (kind == SensorKind.As5600 && ++buses > Chips.I2cBuses(Chip)))
            {
                throw new ConfigException(
                    "this chip has no pulse counters or I2C bus left for sensor " + (i + 1) + ". Choose another board.");
            }
        }

        return sensors;
    }
}
