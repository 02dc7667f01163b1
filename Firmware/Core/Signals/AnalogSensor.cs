using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Signals;

/// <summary>The plant's state from ADC channels and their filtered rates of change.</summary>
internal sealed class AnalogSensor : ISensor
{
    private readonly SensorConfig[] _sensors;

    // By state: the pin of a channel; the last value of a derivative, and of what it differentiates.
    private readonly IAnalogPin?[] _pins;
    private readonly float[] _rates, _previous;

    private readonly long _periodMicros;
    private readonly bool _hasRates;

    // When _previous was taken, or -1 when it holds nothing sound.
    private long _previousAt = -1;
    private bool _ratesKnown;

    public AnalogSensor(SensorConfig[] sensors, IPins pins, long periodMicros)
    {
        _sensors = sensors;
        _periodMicros = periodMicros;
        _pins = new IAnalogPin[sensors.Length];
        _rates = new float[sensors.Length];
        _previous = new float[sensors.Length];
        for (int i = 0; i < sensors.Length; i++)
        {
            _pins[i] = sensors[i].Channel < 0 ? null : pins.OpenAnalog(sensors[i].Channel);
            _hasRates |= _pins[i] == null;
        }
    }

    /// <summary>A channel outside its valid counts reads as NaN, which the controller answers with the safe output.</summary>
    public bool Read(long nowMicros, float[] measurement)
    {
        for (int i = 0; i < _pins.Length; i++)
        {
            IAnalogPin? pin = _pins[i];
            if (pin != null && !TryConvert(pin, _sensors[i], out measurement[i]))
            {
                _previousAt = -1;
                _ratesKnown = false;
                return true;
            }
        }

        return !_hasRates || Differentiate(nowMicros, measurement);
    }

    private static bool TryConvert(IAnalogPin pin, SensorConfig sensor, out float value)
    {
        int sum = 0;
        for (int left = sensor.Average; left > 0; left--)
        {
            int counts = pin.Read();
            if (counts < sensor.LeastValid || counts > sensor.MostValid)
            {
                value = float.NaN;
                return false;
            }

            sum += counts;
        }

        value = (sensor.Scale * ((float)sum / sensor.Average)) + sensor.Offset;
        return true;
    }

    /// <returns>False until there are two readings to take a rate from.</returns>
    private bool Differentiate(long now, float[] measurement)
    {
        // Over a much shorter time than a period, a difference is mostly noise.
        bool first = _previousAt < 0, moved = !first && 2 * (now - _previousAt) >= _periodMicros;
        float seconds = (now - _previousAt) * 1e-6f;
        for (int i = 0; i < _pins.Length; i++)
        {
            SensorConfig sensor = _sensors[i];
            if (sensor.Channel >= 0)
            {
                continue;
            }

            float value = measurement[sensor.DerivativeOf];
            if (moved)
            {
                // s / (tau s + 1) by backward differences: r(k) = (tau r(k-1) + y(k) - y(k-1)) / (tau + dt).
                float tau = _ratesKnown ? sensor.FilterSeconds : 0;
                _rates[i] = ((_ratesKnown ? tau * _rates[i] : 0) + (value - _previous[i])) / (tau + seconds);
            }

            _previous[i] = first || moved ? value : _previous[i];
            measurement[i] = _rates[i];
        }

        _previousAt = first || moved ? now : _previousAt;
        _ratesKnown |= moved;
        return _ratesKnown;
    }
}
