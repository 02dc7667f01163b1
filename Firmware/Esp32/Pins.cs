using System.Device.Adc;
using System.Device.Gpio;
using System.Device.Pwm;
using Gainc.Firmware.Signals;

namespace Gainc.Firmware.Esp32;

internal sealed class AnalogPin : IAnalogPin
{
    private readonly AdcChannel _channel;

    public AnalogPin(AdcChannel channel) => _channel = channel;

    public int Read() => _channel.ReadValue();
}

internal sealed class DigitalPin : IDigitalPin
{
    private readonly GpioPin _pin;
    private bool _high;

    /// <param name="pin">Just opened as an output, which the firmware starts low.</param>
    public DigitalPin(GpioPin pin) => _pin = pin;

    public void Write(bool high)
    {
        // Toggle inverts the level last written. It is many times quicker than Write, and makes no object.
        if (high != _high)
        {
            _pin.Toggle();
            _high = high;
        }
    }
}

/// <summary>Never stopped: stopping one channel freezes the duty of all.</summary>
internal sealed class PwmPin : IPwmPin
{
    private readonly PwmChannel _channel;

    public PwmPin(PwmChannel channel)
    {
        _channel = channel;
        _channel.Start();
    }

    public void Write(float duty) => _channel.DutyCycle = duty;
}
