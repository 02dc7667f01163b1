using System;
using Gainc.Firmware.Configuration;

namespace Gainc.Firmware.Signals;

/// <summary>
/// A position in whole counts, with a zero and perhaps a wrap. Both are kept in integers, so no count is ever lost.
/// </summary>
internal abstract class Encoder : Transducer
{
    public readonly bool HasZero;

    /// <summary>It gives no reading until it is zeroed.</summary>
    public bool AwaitsZero;

    /// <summary>The position at the last <see cref="Count"/> that succeeded, before the zero and the wrap.</summary>
    protected long Counts;

    /// <summary>The last count found the sensor faulty.</summary>
    protected bool Broken;

    private readonly long _turnFrom, _countsPerTurn;
    private readonly bool _wraps;
    private long _zero;

    protected Encoder(int row, SensorConfig sensor)
        : base(row, sensor)
    {
        HasZero = sensor.Zero != Zeroing.Never;
        AwaitsZero = sensor.Zero == Zeroing.OnCommand;
        _turnFrom = sensor.TurnFrom;
        _countsPerTurn = sensor.CountsPerTurn;
        _wraps = sensor.Wraps;
    }

    public bool CountsSoundly() => Count() && !Broken;

    public void ZeroAtLastCount()
    {
        _zero = Counts;
        AwaitsZero = false;
    }

    public override bool Read(float[] measurement)
    {
        bool fresh = Count();
        long counts = Counts - _zero;
        measurement[Row] = Broken ? float.NaN : (Scale * (_wraps ? WithinTurn(counts) : counts)) + Offset;
        return fresh && !AwaitsZero;
    }

    protected long WithinTurn(long counts)
    {
        long past = (counts - _turnFrom) % _countsPerTurn;
        return _turnFrom + (past < 0 ? past + _countsPerTurn : past);
    }

    /// <returns>False if the sensor did not answer.</returns>
    protected abstract bool Count();
}

/// <summary>
/// All four edges of a quadrature cycle, positive when A leads B. Each counter takes one pin's edges in both directions, so
/// chatter on an edge adds nothing.
/// </summary>
internal sealed class QuadratureEncoder : Encoder
{
    // The hardware counts to 32,767, and an interrupt carries. A read that meets the carry is out by that much, once.
    private const int SuspectJump = 16_384;

    private readonly IEdgeCounter _edgesOfA, _edgesOfB;

    public QuadratureEncoder(int row, SensorConfig sensor, IPins pins)
        : base(row, sensor)
    {
        _edgesOfA = pins.OpenCounter(sensor.FirstPin, sensor.SecondPin);
        _edgesOfB = pins.OpenCounter(sensor.SecondPin, sensor.FirstPin);
    }

    protected override bool Count()
    {
        long counts = _edgesOfB.Read() - _edgesOfA.Read();
        Counts = counts - Counts is > -SuspectJump and < SuspectJump ? counts : _edgesOfB.Read() - _edgesOfA.Read();
        return true;
    }
}

/// <summary>
/// The AS5600 magnetic angle sensor. Turns are counted, which needs less than half a turn between two readings.
/// </summary>
internal sealed class As5600 : Encoder
{
    public const int Address = 0x36;

    /// <summary>STATUS, which the two bytes of RAW ANGLE follow.</summary>
    public const byte StatusRegister = 0x0B;

    public const int MagnetDetected = 0x20;

    private const int Turn = SensorConfig.As5600CountsPerTurn;

    private readonly IRegisterBlock _device;
    private readonly byte[] _registers = new byte[3];
    private int _angle;

    /// <exception cref="InvalidOperationException">It does not answer, or sees no magnet.</exception>
    public As5600(int row, SensorConfig sensor, IPins pins)
        : base(row, sensor)
    {
        _device = pins.OpenI2c(sensor.FirstPin, sensor.SecondPin, Address, StatusRegister, _registers);
        if (!CountsSoundly())
        {
            throw new InvalidOperationException("The AS5600 on GPIO " + sensor.FirstPin + " and " + sensor.SecondPin
                + (Broken ? " sees no magnet. Check its air gap." : " does not answer. Check its power, SDA and SCL."));
        }

        Counts = WithinTurn(Counts);
        if (sensor.Zero == Zeroing.AtStart)
        {
            ZeroAtLastCount();
        }
    }

    protected override bool Count()
    {
        if (!_device.Refresh())
        {
            return false;
        }

        Broken = (_registers[0] & MagnetDetected) == 0;
        if (!Broken)
        {
            int angle = ((_registers[1] << 8) | _registers[2]) & (Turn - 1);
            Counts += ((angle - _angle + Turn + (Turn / 2)) & (Turn - 1)) - (Turn / 2);
            _angle = angle;
        }

        return true;
    }
}
