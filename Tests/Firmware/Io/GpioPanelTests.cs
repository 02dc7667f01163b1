using System.Device.Gpio;
using Gainc.Firmware.Io;

namespace Gainc.Firmware.Tests.Io;

[TestClass]
public sealed class GpioPanelTests
{
    [TestMethod]
    public void OpenCircuits_StopAndDisableTheLoop()
    {
        var pins = new Pins();
        using var gpio = new GpioController(pins);
        var panel = new GpioPanel(gpio, emergencyStopPin: 1, enablePin: 2, pulsePin: 3);
        Assert.AreEqual((true, false), (panel.EmergencyStopPressed(), panel.Enabled()));
        pins.Levels[1] = pins.Levels[2] = PinValue.Low;
        Assert.AreEqual((false, true), (panel.EmergencyStopPressed(), panel.Enabled()));
        foreach (bool working in new[] { false, true, true, false })
        {
            panel.Pulse(working);
            Assert.AreEqual(working, (bool)pins.Levels[3]);
        }
    }

    [TestMethod]
    public void UnwiredSwitches_LetTheLoopRun()
    {
        using var gpio = new GpioController(new Pins());
        var panel = new GpioPanel(gpio, GpioPanel.NoPin, GpioPanel.NoPin, GpioPanel.NoPin);
        panel.Pulse(true);
        Assert.AreEqual((false, true), (panel.EmergencyStopPressed(), panel.Enabled()));
    }

    /// <summary>Pins with nothing connected.</summary>
    private sealed class Pins : GpioDriver
    {
        private readonly PinMode[] _modes = new PinMode[4];

        public PinValue[] Levels { get; } = new PinValue[4];

        protected override int PinCount => Levels.Length;

        protected override void SetPinMode(int pinNumber, PinMode mode) =>
            (_modes[pinNumber], Levels[pinNumber]) = (mode, mode == PinMode.InputPullUp);

        protected override PinMode GetPinMode(int pinNumber) => _modes[pinNumber];

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinValue Read(int pinNumber) => Levels[pinNumber];

        protected override void Write(int pinNumber, PinValue value) => Levels[pinNumber] = value;

        protected override void OpenPin(int pinNumber)
        {
        }

        protected override void ClosePin(int pinNumber)
        {
        }

        protected override WaitForEventResult WaitForEvent(
            int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
            throw new NotSupportedException();

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
            throw new NotSupportedException();

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            throw new NotSupportedException();
    }
}
