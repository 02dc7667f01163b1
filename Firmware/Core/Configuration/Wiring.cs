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

    /// <summary>One for each plant state, or none.</summary>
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
            Sensors = ReadSensors(file);
            return;
        }

        DriverPin = pins.Claim(file.Find("pin.driver"));
        PwmHertz = file.Integer("pwmFrequency", MinPwmHertz, MaxPwmHertz, DefaultPwmHertz);
        Outputs = new OutputConfig[Count(file, "output.", ".pin", ".range")];
        for (int i = 0; i < Outputs.Length; i++)
        {
            Outputs[i] = new OutputConfig(file, "output." + (i + 1) + ".", pins);
        }
    }

    private static SensorConfig[] ReadSensors(ConfigFile file)
    {
        var sensors = new SensorConfig[Count(file, "sensor.", ".channel", ".derivativeOf")];
        for (int i = 0; i < sensors.Length; i++)
        {
            sensors[i] = new SensorConfig(file, "sensor." + (i + 1) + ".", sensors.Length);
        }

        for (int i = 0; i < sensors.Length; i++)
        {
            if (sensors[i].Channel < 0 && sensors[sensors[i].DerivativeOf].Channel < 0)
            {
                throw file.Require("sensor." + (i + 1) + ".derivativeOf").Wrong("the number of a state that has a channel");
            }
        }

        return sensors;
    }

    /// <summary>How many groups, numbered from 1 with no gap, have either key.</summary>
    private static int Count(ConfigFile file, string group, string key, string otherKey)
    {
        int count = 0;
        while (file.Has(group + (count + 1) + key) || file.Has(group + (count + 1) + otherKey))
        {
            count++;
        }

        return count;
    }
}
