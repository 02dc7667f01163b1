namespace Gainc.Firmware.Configuration;

/// <summary>How one plant input reaches a PWM pin, or a driver of the user's own.</summary>
internal sealed class OutputConfig
{
    /// <summary>Far past any real signal, and small enough that the width of a range is finite.</summary>
    public const float MaxValue = 1e30f;

    /// <summary>Null for PWM.</summary>
    public readonly DriverConfig? Driver;

    public readonly int Pin = Wiring.NoPin;

    /// <summary>High for a negative value, whose magnitude then sets the duty. <see cref="Wiring.NoPin"/> for plain PWM.</summary>
    public readonly int DirectionPin = Wiring.NoPin;

    /// <summary>The ends of the range, where the duty is <see cref="DutyAtLow"/> and <see cref="DutyAtHigh"/>.</summary>
    public readonly float Low, High;

    public readonly float DutyAtLow, DutyAtHigh = 1;

    /// <summary>A live value of this magnitude or less is output as zero.</summary>
    public readonly float DeadBand;

    /// <summary>Added to the magnitude of every other live value, to overcome friction.</summary>
    public readonly float Stiction;

    /// <param name="file">The configuration.</param>
    /// <param name="prefix">Such as "output.1.".</param>
    /// <param name="pins">Keeps two jobs off one pin.</param>
    public OutputConfig(ConfigFile file, string prefix, PinLedger pins)
    {
        if (file.Has(prefix + "driver"))
        {
            Driver = new DriverConfig(file, prefix);
        }
        else
        {
            Pin = pins.Claim(file.Require(prefix + "pin"));
            DirectionPin = pins.Claim(file.Find(prefix + "directionPin"));
            float[]? duty = file.Find(prefix + "duty")?.Pair(0, 1, "two different duties from 0 to 1", rising: false);
            if (duty != null)
            {
                DutyAtLow = duty[0];
                DutyAtHigh = duty[1];
            }
        }

        ConfigEntry entry = file.Require(prefix + "range");
        float[] range = DirectionPin == Wiring.NoPin
            ? entry.Pair(-MaxValue, MaxValue, "two values, the lower first", rising: true)
            : entry.Pair(0, MaxValue, "two magnitudes, the lower first, as in 0 12", rising: true);
        Low = range[0];
        High = range[1];
        DeadBand = file.Magnitude(prefix + "deadBand");
        Stiction = file.Magnitude(prefix + "stiction");
    }
}
