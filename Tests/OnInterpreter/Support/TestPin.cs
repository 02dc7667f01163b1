using System;
using Gainc.Firmware.Signals;

namespace Gainc.OnInterpreter.Tests;

/// <summary>A pin of any kind, which remembers what was written to it.</summary>
internal sealed class TestPin : IAnalogPin, IDigitalPin, IPwmPin, IEdgeCounter, IRegisterBlock
{
    public int Counts, Rises;
    public float Duty = -1;
    public bool Opened, High, Broken;

    /// <summary>Some duty other than the first has been written.</summary>
    public bool Moved;

    /// <summary>For PWM: the board, whose clock a duty moves on to the end of the cycle in which the last was written.</summary>
    public TestBoard? Board;

    public long CycleMicros;

    /// <summary>For a counter: the pin whose level gives an edge its sign.</summary>
    public TestPin? Level;

    /// <summary>For a counter: added to the next reading alone.</summary>
    public int Glitch;

    /// <summary>For I2C: the device's registers, or null if it does not answer.</summary>
    public byte[]? Registers;

    private long _busyUntil;
    private float _firstDuty;
    private byte[] _block = new byte[0];
    private int _firstRegister;

    public int Read() => Broken ? throw new InvalidOperationException("The pin is broken.") : Counts;

    long IEdgeCounter.Read()
    {
        long counts = Counts + Glitch;
        Glitch = 0;
        return counts;
    }

    public void Write(bool high)
    {
        Rises += high && !High ? 1 : 0;
        Counts += Level == null || high == High ? 0 : high == Level.High ? 1 : -1;
        High = Broken ? throw new InvalidOperationException("The pin is broken.") : high;
    }

    public void OpenPwm(TestBoard board, int hertz, float duty)
    {
        Board = board;
        CycleMicros = hertz < 1000 ? 1_000_000 / hertz : 0;
        _firstDuty = duty;
    }

    public void Start()
    {
        Board!.PwmStarted = true;
        Duty = _firstDuty;
    }

    public void Write(float duty)
    {
        if (CycleMicros > 0)
        {
            long wait = _busyUntil - Board!.NowMicros();
            Board.ClockOffset += wait > 0 ? wait : 0;
            _busyUntil = ((Board.NowMicros() / CycleMicros) + 1) * CycleMicros;
        }

        Moved |= Duty >= 0 && duty != Duty;
        Duty = Broken ? throw new InvalidOperationException("The pin is broken.") : duty;
    }

    public void OpenI2c(int firstRegister, byte[] block)
    {
        _firstRegister = firstRegister;
        _block = block;
    }

    public bool Refresh()
    {
        if (Registers != null)
        {
            Array.Copy(Registers, _firstRegister, _block, 0, _block.Length);
        }

        return Registers != null;
    }
}
