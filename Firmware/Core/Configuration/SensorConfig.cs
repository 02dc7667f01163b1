namespace Gainc.Firmware.Configuration;

internal enum SensorKind
{
    Analog,
    Derivative,
    Encoder,
    As5600,
    Driver,
}

/// <summary>When a sensor that counts takes its position as zero counts.</summary>
internal enum Zeroing
{
    Never,
    AtStart,
    OnCommand,
}

/// <summary>Where one measured value comes from, and how its counts become the plant's units.</summary>
internal sealed class SensorConfig
{
    public const int MaxCount = 4095;
    public const int MaxChannel = 9;
    public const int MaxAverage = 16;
    public const int As5600CountsPerTurn = 4096;

    /// <summary>A float holds every count up to here.</summary>
    public const int MaxCountsPerTurn = 1 << 24;

    // A speed is the rate of a position that wraps here, so that a float holds it to a small part of a count for ever.
    private const int SpeedWrapCounts = 1 << 18;

    /// <summary>A sensor has one of these keys, in the order of <see cref="SensorKind"/>.</summary>
    private const string KindKeys = "channel derivativeOf pinA sda driver";

    public readonly SensorKind Kind;

    /// <summary>The ADC1 channel.</summary>
    public readonly int Channel;

    /// <summary>An encoder's A and B, or an AS5600's SDA and SCL.</summary>
    public readonly int FirstPin, SecondPin;

    /// <summary>Null unless the sensor is the user's own.</summary>
    public readonly DriverConfig? Driver;

    /// <summary>value = Scale * counts + Offset.</summary>
    public readonly float Scale, Offset;

    /// <summary>Conversions averaged in each sample.</summary>
    public readonly int Average = 1;

    /// <summary>A conversion outside these counts means a broken or shorted sensor.</summary>
    public readonly int LeastValid, MostValid = MaxCount;

    public readonly Zeroing Zero;

    /// <summary>0 for an encoder that does not wrap.</summary>
    public readonly int CountsPerTurn;

    /// <summary>The least count of the turn in which an absolute angle starts, and in which a wrapped one stays.</summary>
    public readonly int TurnFrom;

    public readonly bool Wraps;

    /// <summary>The index of the sensor that is differentiated: its own, for an encoder that gives a speed; or -1.</summary>
    public readonly int DerivativeOf = -1;

    /// <summary>The time constant of a derivative's low-pass filter; 0 for none.</summary>
    public readonly float FilterSeconds;

    /// <param name="file">The configuration.</param>
    /// <param name="prefix">Such as "sensor.1.".</param>
    /// <param name="row">This sensor's index.</param>
    /// <param name="sensors">How many sensors there are.</param>
    /// <param name="pins">Keeps two jobs off one pin.</param>
    public SensorConfig(ConfigFile file, string prefix, int row, int sensors, PinLedger pins)
    {
        Kind = (SensorKind)KindAt(file, prefix);
        if (Kind == SensorKind.Derivative)
        {
            DerivativeOf = file.Require(prefix + "derivativeOf").Integer(1, sensors) - 1;
            FilterSeconds = file.Magnitude(prefix + "filter");
            return;
        }

        Scale = file.Require(prefix + "scale").Number();
        Offset = file.Require(prefix + "offset").Number();
        if (Kind == SensorKind.Driver)
        {
            Driver = new DriverConfig(file, prefix);
        }
        else if (Kind == SensorKind.Analog)
        {
            Channel = file.Require(prefix + "channel").Integer(0, MaxChannel);
            Average = file.Integer(prefix + "average", 1, MaxAverage, absent: 1);
            float[]? valid = file.Find(prefix + "validCounts")
                ?.Pair(0, MaxCount, "two counts from 0 to 4095, the lower first", rising: true);
            LeastValid = valid == null ? 0 : (int)valid[0];
            MostValid = valid == null ? MaxCount : (int)valid[1];
        }
        else
        {
            bool absolute = Kind == SensorKind.As5600;
            FirstPin = pins.Claim(file.Require(prefix + (absolute ? "sda" : "pinA")));
            SecondPin = pins.Claim(file.Require(prefix + (absolute ? "scl" : "pinB")));
            Zero = (Zeroing)file.Require(prefix + "zero").Choice("never", "start", "command");
            Wraps = file.Switch(prefix + "wrap");
            TurnFrom = file.Integer(prefix + "turnFrom", -int.MaxValue, int.MaxValue, absent: 0);
            CountsPerTurn = absolute ? As5600CountsPerTurn
                : Wraps ? file.Require(prefix + "countsPerTurn").Integer(2, MaxCountsPerTurn)
                : 0;
            if (file.Switch(prefix + "speed"))
            {
                DerivativeOf = row;
                FilterSeconds = file.Magnitude(prefix + "filter");
                Wraps = true;
                CountsPerTurn = SpeedWrapCounts;
            }
        }
    }

    /// <returns>The sensor's <see cref="SensorKind"/>, or -1 if the file has no such sensor.</returns>
    public static int KindAt(ConfigFile file, string prefix)
    {
        string[] keys = KindKeys.Split(' ');
        for (int kind = 0; kind < keys.Length; kind++)
        {
            if (file.Has(prefix + keys[kind]))
            {
                return kind;
            }
        }

        return -1;
    }
}
