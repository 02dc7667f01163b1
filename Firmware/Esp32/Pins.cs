using System.Device.Adc;
using System.Device.Gpio;
using System.Device.I2c;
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

    public PwmPin(PwmChannel channel) => _channel = channel;

    // Once any channel has started, the firmware applies a new one's duty before it has set that channel's timers up.
    public void Start() => _channel.Start();

    public void Write(float duty) => _channel.DutyCycle = duty;
}

#pragma warning disable CA1001 // It counts until the restart.
internal sealed class EdgeCounter : IEdgeCounter
{
    // The firmware counts the second pin's edges rightly, but gives both edges of the first the same sign, so that chatter
    // drifts. A polarity that it does not know makes it ignore the first pin's edges.
    private const GpioPulsePolarity NeitherEdge = (GpioPulsePolarity)3;

    private const ushort GlitchNanoseconds = 1000;

    private readonly GpioPulseCounter _counter;

    public EdgeCounter(int edgePin, int levelPin)
    {
        _counter = new GpioPulseCounter(levelPin, edgePin) { Polarity = NeitherEdge, FilterPulses = GlitchNanoseconds };
        _counter.Start();
    }

    public long Read() => _counter.Read().Count;
}
#pragma warning restore CA1001

internal sealed class RegisterBlock : IRegisterBlock
{
    private readonly I2cDevice _device;
    private readonly byte[] _firstRegister, _block;

    public RegisterBlock(I2cDevice device, byte firstRegister, byte[] block)
    {
        _device = device;
        _firstRegister = new[] { firstRegister };
        _block = block;
    }

    public bool Refresh() => _device.WriteRead(_firstRegister, _block).Status == I2cTransferStatus.FullTransfer;
}
