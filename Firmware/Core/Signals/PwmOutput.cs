using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Signals;

/// <summary>The plant's inputs as PWM duties, with their direction pins and the driver's enable.</summary>
internal sealed class PwmOutput : IOutput
{
    private readonly OutputConfig[] _outputs;
    private readonly float[] _safe;
    private readonly IPwmPin[] _pwm;
    private readonly IDigitalPin?[] _direction;
    private readonly IDigitalPin? _driver;

    /// <summary>Every pin starts at its safe level: none passes through another on the way.</summary>
    public PwmOutput(Wiring wiring, float[] safe, IPins pins)
    {
        _outputs = wiring.Outputs;
        _safe = safe;
        _driver = wiring.DriverPin == Wiring.NoPin ? null : pins.OpenDigital(wiring.DriverPin);
        _pwm = new IPwmPin[_outputs.Length];
        _direction = new IDigitalPin[_outputs.Length];
        for (int i = 0; i < _outputs.Length; i++)
        {
            OutputConfig output = _outputs[i];
            _direction[i] = output.DirectionPin == Wiring.NoPin ? null : pins.OpenDigital(output.DirectionPin);
            _direction[i]?.Write(safe[i] < 0);
            _pwm[i] = pins.OpenPwm(output.Pin, wiring.PwmHertz, Duty(output, safe[i]));
        }
    }

    /// <summary>The duty for a finite value. A value past the range gives the nearer end.</summary>
    public static float Duty(OutputConfig output, float value)
    {
        if (output.DirectionPin != Wiring.NoPin)
        {
            // A least duty that overcomes a motor's friction must not turn it when the value is zero.
            if (value == 0)
            {
                return output.DutyAtLow < output.DutyAtHigh ? 0 : 1;
            }

            value = value < 0 ? -value : value;
        }

        if (value <= output.Low || value >= output.High)
        {
            return value <= output.Low ? output.DutyAtLow : output.DutyAtHigh;
        }

        float duty = output.DutyAtLow + ((value - output.Low) / (output.High - output.Low) * (output.DutyAtHigh - output.DutyAtLow));

        // The platform throws for a duty that rounding has put past either end.
        return duty < 0 ? 0 : duty > 1 ? 1 : duty;
    }

    public void Write(float[] values, bool live)
    {
        // The driver goes off before anything else can fail, and comes on only once every duty is right.
        if (!live)
        {
            _driver?.Write(false);
        }

        for (int i = 0; i < _pwm.Length; i++)
        {
            _direction[i]?.Write(values[i] < 0);
            _pwm[i].Write(Duty(_outputs[i], values[i]));
        }

        if (live)
        {
            _driver?.Write(true);
        }
    }

    public void WriteSafe() => Write(_safe, false);

    /// <summary>For after a crash: one pin that fails does not keep the others from going safe.</summary>
    public void ForceSafe()
    {
        for (int i = -1; i < _pwm.Length; i++)
        {
            try
            {
                if (i < 0)
                {
                    _driver?.Write(false);
                    continue;
                }

                _pwm[i].Write(Duty(_outputs[i], _safe[i]));
                _direction[i]?.Write(_safe[i] < 0);
            }
            catch (Exception)
            {
                // Nothing more can be done for this pin, and the board is about to restart.
            }
        }
    }
}
