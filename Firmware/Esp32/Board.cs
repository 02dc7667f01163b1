using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Threading;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;
using Gainc.Firmware.Law;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;
using PinFunctions = nanoFramework.Hardware.Esp32.Configuration;

namespace Gainc.Firmware.Esp32;

/// <summary>An ESP32 under nanoFramework. What it opens stays open until the restart.</summary>
#pragma warning disable CA1001 // Disposing a pin would release it, and the outputs must keep their safe level.
internal sealed class Board : IBoard
{
    private const string Drive = "I:\\";

    private readonly GpioController _gpio = new();
    private readonly Random _hardwareRandom = new();
    private AdcController? _adc;
    private IDrivers? _drivers;
    private UdpPort? _port;
    private int _pwmOutputs, _i2cBuses;

    public string Target => SystemInfo.TargetName;

    public bool NetworkDown => _port != null && _port.NetworkDown;

#if BUILT_IN_FILES
    public IFileStore Files { get; } = new BuiltInFiles(new FolderStore(Drive));
#else
    public IFileStore Files { get; } = new FolderStore(Drive);
#endif

    // Made when a sensor or an output first asks, so that a constructor that throws is reported like any other failure.
    public IDrivers? Drivers => _drivers ??= DriverSlot.Open();

    // The other clocks move in 10 ms steps, or jump when the firmware sets the date.
    public long NowMicros() => (long)HighResTimer.GetCurrent();

    public void Log(string line) => Console.WriteLine(line);

    public IControlLaw? OpenGeneratedLaw(IByteSource table) => LawSlot.Open(table);

    public IPanel OpenPanel(Wiring wiring) => new GpioPanel(_gpio, wiring.StopPin, wiring.EnablePin, wiring.PulsePin);

    public IAnalogPin OpenAnalog(int channel) => new AnalogPin((_adc ??= new AdcController()).OpenChannel(channel));

    public IDigitalPin OpenDigital(int pin) => new DigitalPin(_gpio.OpenPin(pin, PinMode.Output));

    public IPwmPin OpenPwm(int pin, int hertz, float duty)
    {
        PinFunctions.SetPinFunction(pin, DeviceFunction.PWM1 + (_pwmOutputs++ * (DeviceFunction.PWM2 - DeviceFunction.PWM1)));
        return new PwmPin(PwmChannel.CreateFromPin(pin, hertz, duty) ?? throw new ArgumentException("GPIO " + pin + " has no PWM."));
    }

    public IEdgeCounter OpenCounter(int edgePin, int levelPin) => new EdgeCounter(edgePin, levelPin);

    public IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block)
    {
        int bus = ++_i2cBuses;
        PinFunctions.SetPinFunction(dataPin, bus == 1 ? DeviceFunction.I2C1_DATA : DeviceFunction.I2C2_DATA);
        PinFunctions.SetPinFunction(clockPin, bus == 1 ? DeviceFunction.I2C1_CLOCK : DeviceFunction.I2C2_CLOCK);
        var device = new I2cDevice(new I2cConnectionSettings(bus, address, I2cBusSpeed.FastMode));
        return new RegisterBlock(device, firstRegister, block);
    }

    public ISigner CreateSigner(byte[] key) => new HmacSigner(key);

    public bool PrepareWifi(NodeConfig config, WifiConfig wifi, string accessPointPassword) =>
        Radio.Prepare(config, wifi, accessPointPassword);

    public string? JoinWifi(WifiConfig wifi) => Radio.Join(wifi);

    // On any address: the station's comes and goes with the link.
    public IDatagramPort OpenPort(NodeConfig config) =>
        _port = new UdpPort(this, new UdpAddress(new byte[4], config.Listen.Port), config.Peers);

    public long RandomBits()
    {
        byte[] bits = new byte[8];
        _hardwareRandom.NextBytes(bits);
        return BitConverter.ToInt64(bits, 0);
    }

    public int CollectGarbage() => (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: false);

    public void Rest() => Thread.Sleep(10);
}
