using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;

namespace Gainc.Firmware.Signals;

/// <summary>One plant input as a PWM duty, with its direction pin.</summary>
internal sealed class PwmOutput : IOutputDriver
{
    public readonly IPwmPin Pin;

    private readonly OutputConfig _output;
    private readonly IDigitalPin? _direction;

    /// <summary>Each pin starts at its safe level, and passes through no other on the way.</summary>
    public PwmOutput(OutputConfig output, int hertz, float safe, IPins pins)
    {
        _output = output;
        _direction = output.DirectionPin == Wiring.NoPin ? null : pins.OpenDigital(output.DirectionPin);
        _direction?.Write(safe < 0);
        Pin = pins.OpenPwm(output.Pin, hertz, Duty(output, safe));
    }

    /// <summary>The duty for a value that is not NaN. A value past the range gives the nearer end.</summary>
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

    // The duty comes first, so that a direction pin that fails cannot keep the power on.
    public void Write(float value, bool live)
    {
        Pin.Write(Duty(_output, value));
        _direction?.Write(value < 0);
    }
}
