// A sensor and an output of your own, both on I2C. docs/node-configuration.md says how to build them into the image.
using System;
using System.Device.I2c;
using nanoFramework.Hardware.Esp32;
using PinFunctions = nanoFramework.Hardware.Esp32.Configuration;

namespace Gainc.Firmware.Drivers;

internal sealed class OwnDrivers : IDrivers
{
    // { "driver": "ads1115", "settings": [SDA, SCL, input from 0 to 3] }
    public ISensorDriver? OpenSensor(string name, float[] settings) =>
        name == "ads1115" ? new Ads1115(OpenBus(settings, address: 0x48), (int)settings[2]) : null;

    // { "driver": "mcp4725", "settings": [SDA, SCL, the value at full scale] }
    public IOutputDriver? OpenOutput(string name, float[] settings) =>
        name == "mcp4725" ? new Mcp4725(OpenBus(settings, address: 0x60), settings[2]) : null;

    // Bus 1 is free unless the site has an AS5600, which takes it.
    private static I2cDevice OpenBus(float[] settings, int address)
    {
        PinFunctions.SetPinFunction((int)settings[0], DeviceFunction.I2C1_DATA);
        PinFunctions.SetPinFunction((int)settings[1], DeviceFunction.I2C1_CLOCK);
        return new I2cDevice(new I2cConnectionSettings(1, address));
    }
}

/// <summary>One input of a 16-bit ADC, in counts of 125 µV. It converts all the time, so a read never waits.</summary>
internal sealed class Ads1115 : ISensorDriver
{
    private readonly I2cDevice _device;

    // Made once: a sample should allocate as little as it can.
    private readonly byte[] _conversionRegister = { 0 }, _reading = new byte[2];

    public Ads1115(I2cDevice device, int input)
    {
        _device = device;

        // The configuration register: that input against ground, ±4.096 V, continuous, 860 a second, no comparator.
        if (device.Write(new byte[] { 1, (byte)(0x42 | (input << 4)), 0xE3 }).Status != I2cTransferStatus.FullTransfer)
        {
            throw new InvalidOperationException("The ADS1115 does not answer.");
        }
    }

    public bool TryRead(out float value)
    {
        bool answered = _device.WriteRead(_conversionRegister, _reading).Status == I2cTransferStatus.FullTransfer;
        value = (short)((_reading[0] << 8) | _reading[1]);
        return answered;
    }
}

/// <summary>A 12-bit DAC. The site's range must lie between 0 and its full scale.</summary>
internal sealed class Mcp4725 : IOutputDriver
{
    private readonly I2cDevice _device;
    private readonly float _countsPerUnit;
    private readonly byte[] _command = new byte[2];

    public Mcp4725(I2cDevice device, float fullScale)
    {
        _device = device;
        _countsPerUnit = 4095 / fullScale;
    }

    public void Write(float value, bool live)
    {
        int counts = (int)((value * _countsPerUnit) + 0.5f);
        _command[0] = (byte)((counts >> 8) & 0x0F);
        _command[1] = (byte)counts;

        // An output that cannot be set must stop the loop, and throwing does that.
        if (_device.Write(_command).Status != I2cTransferStatus.FullTransfer)
        {
            throw new InvalidOperationException("The MCP4725 does not answer.");
        }
    }
}
