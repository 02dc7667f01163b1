using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Signals;

/// <summary>The measurement, from a controller's sensors and their filtered rates of change.</summary>
internal sealed class SensorBank : ISensor, IZeroable
{
    private readonly Transducer? _transducers;
    private readonly Rate? _rates;

    // Over a much shorter time than a period, a difference is mostly noise.
    private readonly long _shortestMicros;

    // When the rates last took their values, and how many sound readings in a row they have had, up to 2.
    private long _previousAt;
    private int _readings;

    /// <exception cref="ConfigException">The image lacks a driver that a sensor names.</exception>
    public SensorBank(SensorConfig[] sensors, IPins pins, long periodMicros)
    {
        _shortestMicros = (periodMicros + 1) / 2;
        Transducer? last = null;
        for (int row = 0; row < sensors.Length; row++)
        {
            SensorConfig sensor = sensors[row];
            if (sensor.DerivativeOf >= 0)
            {
                _rates = new Rate(row, sensor, sensors[sensor.DerivativeOf], _rates);
            }

            if (sensor.Kind != SensorKind.Derivative)
            {
                last = last == null ? _transducers = Open(row, sensor, pins) : last.Next = Open(row, sensor, pins);
            }
        }
    }

    public bool AwaitsZero
    {
        get
        {
            Transducer? transducer = _transducers;
            while (transducer is not (null or Encoder { AwaitsZero: true }))
            {
                transducer = transducer.Next;
            }

            return transducer != null;
        }
    }

    /// <summary>A broken sensor reads as NaN, which the controller answers with the safe output.</summary>
    public bool Read(long nowMicros, float[] measurement)
    {
        // Every sensor is read even if one fails, so that none loses count of its turns.
        bool fresh = true;
        for (Transducer? transducer = _transducers; transducer != null; transducer = transducer.Next)
        {
            fresh &= transducer.Read(measurement);
        }

        if (_rates == null || !fresh)
        {
            return fresh;
        }

        long micros = nowMicros - _previousAt;
        if (_readings < 2 || micros < _shortestMicros)
        {
            return Settle(nowMicros, measurement);
        }

        // s / (tau s + 1) by backward differences: r(k) = (tau r(k-1) + y(k) - y(k-1)) / (tau + dt).
        float seconds = micros * 1e-6f;
        _previousAt = nowMicros;
        for (Rate? rate = _rates; rate != null; rate = rate.Next)
        {
            float value = measurement[rate.Of], change = value - rate.Previous;
            change = rate.Turn == 0 ? change : rate.ShorterWayRound(change);
            measurement[rate.Row] = rate.Value = ((rate.Tau * rate.Value) + change) / (rate.Tau + seconds);
            rate.Previous = value;
            if (change * 0 != 0)
            {
                // NaN or infinity would stay in the filter for ever.
                _readings = 0;
            }
        }

        return true;
    }

    public bool Zero()
    {
        bool found = false, sound = true;
        for (Transducer? transducer = _transducers; transducer != null; transducer = transducer.Next)
        {
            if (transducer is Encoder { HasZero: true } encoder)
            {
                found = true;
                sound &= encoder.CountsSoundly();
            }
        }

        if (!found || !sound)
        {
            return false;
        }

        for (Transducer? transducer = _transducers; transducer != null; transducer = transducer.Next)
        {
            if (transducer is Encoder { HasZero: true } encoder)
            {
                encoder.ZeroAtLastCount();
            }
        }

        // The jump to the new zero is no motion.
        _readings = 0;
        return true;
    }

    private static Transducer Open(int row, SensorConfig sensor, IPins pins) => sensor.Kind switch
    {
        SensorKind.Analog => sensor is { Average: 1, LeastValid: 0, MostValid: SensorConfig.MaxCount }
            ? new AnalogTransducer(row, sensor, pins)
            : new AveragingTransducer(row, sensor, pins),
        SensorKind.Encoder => new QuadratureEncoder(row, sensor, pins),
        SensorKind.As5600 => new As5600(row, sensor, pins),
        _ => new DriverTransducer(row, sensor, pins),
    };

    /// <summary>The first two readings, which start the filters, and any reading that comes too soon after the last.</summary>
    /// <returns>False until there are two readings to take a rate from, unless one is broken.</returns>
    private bool Settle(long now, float[] measurement)
    {
        for (Transducer? transducer = _transducers; transducer != null; transducer = transducer.Next)
        {
            if (measurement[transducer.Row] * 0 != 0)
            {
                _readings = 0;
                return true;
            }
        }

        bool counts = _readings == 0 || now - _previousAt >= _shortestMicros;
        for (Rate? rate = _rates; rate != null; rate = rate.Next)
        {
            if (counts)
            {
                float value = measurement[rate.Of];
                rate.Value = _readings == 0 ? 0 : rate.ShorterWayRound(value - rate.Previous) / ((now - _previousAt) * 1e-6f);
                rate.Previous = value;
            }

            measurement[rate.Row] = rate.Value;
        }

        if (counts)
        {
            _previousAt = now;
            _readings++;
        }

        return _readings == 2;
    }

    private sealed class Rate
    {
        public readonly int Row, Of;

        /// <summary>The filter's time constant; and the span of a source that wraps, or 0.</summary>
        public readonly float Tau, Turn;

        public readonly Rate? Next;
        public float Value, Previous;

        public Rate(int row, SensorConfig sensor, SensorConfig source, Rate? next)
        {
            Row = row;
            Of = sensor.DerivativeOf;
            Tau = sensor.FilterSeconds;
            Turn = source.Wraps ? source.CountsPerTurn * (source.Scale < 0 ? -source.Scale : source.Scale) : 0;
            Next = next;
        }

        public float ShorterWayRound(float change) =>
            change > Turn / 2 ? change - Turn : change < -Turn / 2 ? change + Turn : change;
    }
}
