using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Sites;

/// <summary>The source of one measured value: a row of C, or a state if the problem has no C.</summary>
internal abstract record SiteSensor;

/// <summary>A first-order filter on a rate of change.</summary>
/// <param name="Seconds">Its time constant; 0 for none.</param>
/// <param name="BareNumber">Where it is written, if it has no unit.</param>
internal sealed record RateFilter(float Seconds, string? BareNumber = null);

/// <param name="Source">The index of the sensor that is differentiated.</param>
internal sealed record Derivative(int Source, RateFilter Filter) : SiteSensor;

/// <summary>A sensor that is read from hardware: value = Scale * counts + Offset.</summary>
internal abstract record WiredSensor(float Scale, float Offset) : SiteSensor
{
    /// <summary>The standard deviation of one reading, in counts; null if the site does not say.</summary>
    public double? Noise { get; init; }

    /// <summary>The least and the greatest value that it can give; infinite where it has no end.</summary>
    public (double Low, double High) Range =>
        Scale > 0 ? (ValueOf(CountRange.Low), ValueOf(CountRange.High)) : (ValueOf(CountRange.High), ValueOf(CountRange.Low));

    protected static (double Low, double High) Endless => (double.NegativeInfinity, double.PositiveInfinity);

    protected abstract (double Low, double High) CountRange { get; }

    private double ValueOf(double counts) => (Scale * counts) + Offset;
}

internal sealed record AnalogInput(int Pin, float Scale, float Offset, int Average, (float Low, float High)? ValidCounts)
    : WiredSensor(Scale, Offset)
{
    protected override (double Low, double High) CountRange => ValidCounts ?? (0, SensorConfig.MaxCount);
}

/// <summary>A quadrature encoder on pins A and B, or an AS5600 on SDA and SCL.</summary>
internal sealed record EncoderInput(SensorKind Kind, (int First, int Second) Pins, float Scale, float Offset, Zeroing Zero)
    : WiredSensor(Scale, Offset)
{
    /// <summary>
    /// The counts of the turn that is centred on the set point. Null for a quadrature encoder that does not wrap.
    /// </summary>
    public (int From, int Counts)? Turn { get; init; }

    public bool Wraps { get; init; }

    /// <summary>Not null if the value is the speed, and not the position.</summary>
    public RateFilter? Speed { get; init; }

    protected override (double Low, double High) CountRange =>
        Wraps && Turn is { } turn ? (turn.From, turn.From + turn.Counts - 1.0) : Endless;
}

/// <summary>A class of the user's own in the image.</summary>
internal sealed record SiteDriver(string Name, IReadOnlyList<float> Settings);

/// <param name="Readings">The least and the greatest that the driver gives, if the site says.</param>
internal sealed record DriverInput(SiteDriver Driver, float Scale, float Offset, (float Low, float High)? Readings)
    : WiredSensor(Scale, Offset)
{
    protected override (double Low, double High) CountRange => Readings ?? Endless;
}

/// <summary>Where one plant input goes.</summary>
/// <param name="Range">As the site gives it.</param>
internal abstract record SiteOutput((float Low, float High) Range)
{
    public float DeadBand { get; init; }

    public float Stiction { get; init; }

    /// <summary>The least and the greatest value that it can give.</summary>
    public virtual (float Low, float High) Reach => Range;
}

/// <param name="Range">The values at the two duties; magnitudes when there is a direction pin.</param>
internal sealed record PwmPinOutput(int Pin, int? DirectionPin, (float Low, float High) Range, (float Low, float High) Duty)
    : SiteOutput(Range)
{
    public override (float Low, float High) Reach => DirectionPin is null ? Range : (-Range.High, Range.High);
}

internal sealed record DriverOutput(SiteDriver Driver, (float Low, float High) Range) : SiteOutput(Range);
