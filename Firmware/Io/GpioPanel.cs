using System.Device.Gpio;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Io;

/// <summary>
/// The operator's switches and the timing pin. Both switches close to ground against a pull-up, and the emergency stop is
/// normally closed, so a broken wire stops the loop.
/// </summary>
internal sealed class GpioPanel : IPanel
{
    public const int NoPin = -1;

    private readonly GpioController _gpio;
    private readonly GpioPin? _pulse;
    private readonly int _emergencyStopPin, _enablePin;
    private bool _working;

    /// <summary>
    /// Opens the pins, and throws as the platform does for one that is absent or in use. Any may be <see cref="NoPin"/>.
    /// </summary>
    public GpioPanel(GpioController gpio, int emergencyStopPin, int enablePin, int pulsePin)
    {
        _gpio = gpio;
        _emergencyStopPin = emergencyStopPin;
        _enablePin = enablePin;
        Open(emergencyStopPin, PinMode.InputPullUp);
        Open(enablePin, PinMode.InputPullUp);
        _pulse = Open(pulsePin, PinMode.Output);
        _pulse?.Write(PinValue.Low);
    }

    // Through the controller: a board's GpioPin.Read searches for a type by name at every call.
    public bool EmergencyStopPressed() => _emergencyStopPin != NoPin && (bool)_gpio.Read(_emergencyStopPin);

    public bool Enabled() => _enablePin == NoPin || !(bool)_gpio.Read(_enablePin);

    public void Pulse(bool working)
    {
        // On a board Toggle is many times quicker than Write, and makes no object.
        if (working != _working)
        {
            _working = working;
            _pulse?.Toggle();
        }
    }

    private GpioPin? Open(int pin, PinMode mode) => pin == NoPin ? null : _gpio.OpenPin(pin, mode);
}
