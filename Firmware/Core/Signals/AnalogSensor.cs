using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Signals;

/// <summary>The plant's state from ADC channels and their filtered rates of change.</summary>
internal sealed class AnalogSensor : ISensor
{
    // Linked lists, because the interpreter walks one in half the time of an array.
    // A plain level takes one conversion, and every count is valid.
    private readonly Level? _plainLevels, _checkedLevels;
    private readonly Rate? _rates;

    // Over a much shorter time than a period, a difference is mostly noise.
    private readonly long _shortestMicros;

    // When the rates last took their values, and how many sound readings in a row they have had, up to 2.
    private long _previousAt;
    private int _readings;

    // The shortest interval once the filters have started; until then, never.
    private long _filterAfterMicros = long.MaxValue;

    public AnalogSensor(SensorConfig[] sensors, IPins pins, long periodMicros)
    {
        _shortestMicros = (periodMicros + 1) / 2;
        for (int state = sensors.Length - 1; state >= 0; state--)
        {
            SensorConfig sensor = sensors[state];
            if (sensor.Channel < 0)
            {
                _rates = new Rate(state, sensor, _rates);
            }
            else if (sensor.Average == 1 && sensor.LeastValid == 0 && sensor.MostValid == SensorConfig.MaxCount)
            {
                _plainLevels = new Level(state, sensor, pins.OpenAnalog(sensor.Channel), _plainLevels);
            }
            else
            {
                _checkedLevels = new Level(state, sensor, pins.OpenAnalog(sensor.Channel), _checkedLevels);
            }
        }
    }

    /// <summary>A channel outside its valid counts reads as NaN, which the controller answers with the safe output.</summary>
    public bool Read(long nowMicros, float[] measurement)
    {
        for (Level? level = _plainLevels; level != null; level = level.Next)
        {
            measurement[level.State] = (level.Scale * level.Pin.Read()) + level.Offset;
        }

        if (_checkedLevels != null && !_checkedLevels.TryReadAll(measurement))
        {
            _readings = 0;
            _filterAfterMicros = long.MaxValue;
            return true;
        }

        if (nowMicros - _previousAt < _filterAfterMicros)
        {
            return _rates == null || Settle(nowMicros, measurement);
        }

        // s / (tau s + 1) by backward differences: r(k) = (tau r(k-1) + y(k) - y(k-1)) / (tau + dt).
        float seconds = (nowMicros - _previousAt) * 1e-6f;
        _previousAt = nowMicros;
        for (Rate? rate = _rates; rate != null; rate = rate.Next)
        {
            float value = measurement[rate.Of];
            measurement[rate.State] = rate.Value = ((rate.Tau * rate.Value) + (value - rate.Previous)) / (rate.Tau + seconds);
            rate.Previous = value;
        }

        return true;
    }

    /// <summary>The first two readings, which start the filters, and any reading that comes too soon after the last.</summary>
    /// <returns>False until there are two readings to take a rate from.</returns>
    private bool Settle(long now, float[] measurement)
    {
        bool counts = _readings == 0 || now - _previousAt >= _shortestMicros;
        for (Rate? rate = _rates; rate != null; rate = rate.Next)
        {
            if (counts)
            {
                rate.Value = _readings == 0 ? 0 : (measurement[rate.Of] - rate.Previous) / ((now - _previousAt) * 1e-6f);
                rate.Previous = measurement[rate.Of];
            }

            measurement[rate.State] = rate.Value;
        }

        if (counts)
        {
            _previousAt = now;
            _filterAfterMicros = ++_readings == 2 ? _shortestMicros : long.MaxValue;
        }

        return _readings == 2;
    }

    private sealed class Level
    {
        public readonly int State;
        public readonly IAnalogPin Pin;
        public readonly float Scale, Offset;
        public readonly Level? Next;

        private readonly SensorConfig _sensor;

        public Level(int state, SensorConfig sensor, IAnalogPin pin, Level? next)
        {
            State = state;
            Pin = pin;
            Scale = sensor.Scale;
            Offset = sensor.Offset;
            Next = next;
            _sensor = sensor;
        }

        /// <summary>This level and those after it.</summary>
        public bool TryReadAll(float[] measurement)
        {
            int sum = 0;
            for (int left = _sensor.Average; left > 0; left--)
            {
                int counts = Pin.Read();
                if (counts < _sensor.LeastValid || counts > _sensor.MostValid)
                {
                    measurement[State] = float.NaN;
                    return false;
                }

                sum += counts;
            }

            measurement[State] = (Scale * ((float)sum / _sensor.Average)) + Offset;
            return Next == null || Next.TryReadAll(measurement);
        }
    }

    private sealed class Rate
    {
        public readonly int State, Of;
        public readonly float Tau;
        public readonly Rate? Next;
        public float Value, Previous;

        public Rate(int state, SensorConfig sensor, Rate? next)
        {
            State = state;
            Of = sensor.DerivativeOf;
            Tau = sensor.FilterSeconds;
            Next = next;
        }
    }
}
