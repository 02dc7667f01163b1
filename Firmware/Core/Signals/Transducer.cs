using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;

namespace Gainc.Firmware.Signals;

/// <summary>One sensor that is read from hardware.</summary>
internal abstract class Transducer
{
    /// <summary>Its place in the measurement.</summary>
    public readonly int Row;

    public readonly float Scale, Offset;

    /// <summary>The interpreter walks a linked list in half the time of an array.</summary>
    public Transducer? Next;

    protected Transducer(int row, SensorConfig sensor)
    {
        Row = row;
        Scale = sensor.Scale;
        Offset = sensor.Offset;
    }

    /// <summary>Writes its row, with NaN if the sensor is broken.</summary>
    /// <returns>False if there is no fresh reading.</returns>
    public abstract bool Read(float[] measurement);
}

/// <summary>An ADC channel that is converted once, and whose every count is valid.</summary>
internal sealed class AnalogTransducer : Transducer
{
    private readonly IAnalogPin _pin;

    public AnalogTransducer(int row, SensorConfig sensor, IPins pins)
        : base(row, sensor) => _pin = pins.OpenAnalog(sensor.Channel);

    public override bool Read(float[] measurement)
    {
        measurement[Row] = (Scale * _pin.Read()) + Offset;
        return true;
    }
}

/// <summary>An ADC channel, averaged. A conversion outside the valid counts means a broken or shorted sensor.</summary>
internal sealed class AveragingTransducer : Transducer
{
    private readonly IAnalogPin _pin;
    private readonly int _average, _leastValid, _mostValid;

    public AveragingTransducer(int row, SensorConfig sensor, IPins pins)
        : base(row, sensor)
    {
        _pin = pins.OpenAnalog(sensor.Channel);
        _average = sensor.Average;
        _leastValid = sensor.LeastValid;
        _mostValid = sensor.MostValid;
    }

    public override bool Read(float[] measurement)
    {
        int sum = 0;
        for (int left = _average; left > 0; left--)
        {
            int counts = _pin.Read();
            if (counts < _leastValid || counts > _mostValid)
            {
                measurement[Row] = float.NaN;
                return true;
            }

            sum += counts;
        }

        measurement[Row] = (Scale * ((float)sum / _average)) + Offset;
        return true;
    }
}

/// <summary>A sensor of the user's own.</summary>
internal sealed class DriverTransducer : Transducer
{
    private readonly ISensorDriver _driver;

    /// <exception cref="ConfigException">The image has no such driver.</exception>
    public DriverTransducer(int row, SensorConfig sensor, IPins pins)
        : base(row, sensor)
    {
        DriverConfig named = sensor.Driver!;
        _driver = pins.Drivers?.OpenSensor(named.Name, named.Settings) ?? throw named.NotInImage();
    }

    public override bool Read(float[] measurement)
    {
        bool fresh = _driver.TryRead(out float value);
        measurement[Row] = (Scale * value) + Offset;
        return fresh;
    }
}
