namespace Gainc.Firmware.Configuration;

/// <summary>Where one plant state comes from: an ADC1 channel, or the rate of change of a state that has one.</summary>
internal sealed class SensorConfig
{
    public const int MaxCount = 4095;
    public const int MaxChannel = 9;
    public const int MaxAverage = 16;

    /// <summary>The ADC1 channel, or -1 for a derivative.</summary>
    public readonly int Channel = -1;

    /// <summary>The index of the state that is differentiated, or -1 for a channel.</summary>
    public readonly int DerivativeOf = -1;

    /// <summary>state = Scale * counts + Offset.</summary>
    public readonly float Scale, Offset;

    /// <summary>Conversions averaged in each sample.</summary>
    public readonly int Average = 1;

    /// <summary>A conversion outside these counts means a broken or shorted sensor.</summary>
    public readonly int LeastValid, MostValid = MaxCount;

    /// <summary>The time constant of a derivative's low-pass filter; 0 for none.</summary>
    public readonly float FilterSeconds;

    /// <param name="file">The configuration.</param>
    /// <param name="prefix">Such as "sensor.1.".</param>
    /// <param name="states">How many states there are.</param>
    public SensorConfig(ConfigFile file, string prefix, int states)
    {
        if (file.Find(prefix + "channel") == null)
        {
            DerivativeOf = file.Require(prefix + "derivativeOf").Integer(1, states) - 1;
            ConfigEntry? filter = file.Find(prefix + "filter");
            FilterSeconds = filter == null ? 0 : filter.Number() >= 0 ? filter.Number() : throw filter.Wrong("0 or more seconds");
            return;
        }

        Channel = file.Require(prefix + "channel").Integer(0, MaxChannel);
        Scale = file.Require(prefix + "scale").Number();
        Offset = file.Require(prefix + "offset").Number();
        Average = file.Integer(prefix + "average", 1, MaxAverage, absent: 1);
        ConfigEntry? valid = file.Find(prefix + "validCounts");
        if (valid != null)
        {
            float[] counts = valid.Pair(0, MaxCount, "two counts from 0 to 4095, the lower first", rising: true);
            LeastValid = (int)counts[0];
            MostValid = (int)counts[1];
        }
    }
}
