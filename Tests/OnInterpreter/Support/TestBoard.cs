using System;
using System.Collections;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

/// <summary>The firmware's own <see cref="IBoard"/>, in memory.</summary>
internal sealed class TestBoard : Computer, IBoard, IPanel, ISigner
{
    public readonly ArrayList Lines = new();
    public IControlLaw? GeneratedLaw;
    public uint GeneratedFor;
    public string? WifiRefusal;
    public bool WifiChanges, StopPressed, StopBroken, SwitchedOff, PwmStarted, HeapFull;
    public int Collections, StopReads, Joins, FreeHeap = 54321;

    /// <summary>How far the clock moves for each signature, each read of a switch and each rest.</summary>
    public long SignMicros, SwitchMicros, RestMicros;

    private IFileStore? _files;
    private readonly TestPin?[] _pins = new TestPin[64];
    private readonly PlainSigner _signer = new(1);
    private int _pwmOutputs;

    public TestBoard(Network network, int seed)
        : base(network, seed)
    {
    }

    public string Target { get; set; } = "ESP32_REV0";

    public bool NetworkDown { get; set; }

    public IDrivers? Drivers { get; set; }

    public IDatagramPort? OtherPort { get; set; }

    public ISigner? OtherSigner { get; set; }

    /// <summary>Give it to another board to stand for this one after a power cut.</summary>
    public TestFiles Flash { get; init; } = new();

    /// <summary>The flash, unless something is put over it.</summary>
    public IFileStore Files
    {
        get => _files ?? Flash;
        set => _files = value;
    }

    public byte[]? ConfigFile
    {
        get => Flash.Get(NodeConfig.FileName);
        set => Flash.Put(NodeConfig.FileName, value);
    }

    public byte[]? TableFile
    {
        get => Flash.Get("table.bin");
        set => Flash.Put("table.bin", value);
    }

    /// <summary>Stands for a file whose bytes are not given.</summary>
    public IByteSource? OtherFile
    {
        get => Flash.Other;
        init => Flash.Other = value;
    }

    public TestPin Pin(int number) => _pins[number] ??= new TestPin();

    /// <summary>Channels are kept apart from pins.</summary>
    public TestPin Channel(int number) => Pin(50 + number);

    public bool Said(string text)
    {
        foreach (string line in Lines)
        {
            if (line.IndexOf(text) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    public void Log(string line) => Lines.Add(line);

    public IControlLaw? OpenGeneratedLaw(IByteSource table)
    {
        if (GeneratedLaw != null)
        {
            TableException.RequireId(TableReader.ReadHeader(table), GeneratedFor);
        }

        return GeneratedLaw;
    }

    public IAnalogPin OpenAnalog(int channel) => Channel(channel);

    public IDigitalPin OpenDigital(int pin) => Open(pin);

    public IPwmPin OpenPwm(int pin, int hertz, float duty)
    {
        if (++_pwmOutputs == 9 && PwmStarted)
        {
            throw new ArgumentException("The firmware cannot open a ninth PWM output once another has started.");
        }

        Open(pin).OpenPwm(this, hertz, duty);
        return Pin(pin);
    }

    public IEdgeCounter OpenCounter(int edgePin, int levelPin)
    {
        Pin(edgePin).Level = Pin(levelPin);
        return Pin(edgePin);
    }

    /// <summary>The device is the data pin's.</summary>
    public IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block)
    {
        Pin(dataPin).OpenI2c(firstRegister, block);
        return address == 0x36 ? Pin(dataPin) : new TestPin();
    }

    public IPanel OpenPanel(Wiring wiring) => this;

    public bool EmergencyStopPressed()
    {
        StopReads++;
        ClockOffset += SwitchMicros;
        return StopBroken ? throw new InvalidOperationException("The pin is broken.") : StopPressed;
    }

    public bool Enabled()
    {
        ClockOffset += SwitchMicros;
        return !SwitchedOff;
    }

    public void Pulse(bool working)
    {
    }

    public ISigner CreateSigner(byte[] key) => OtherSigner ?? this;

    public byte[] Sign(byte[] message)
    {
        ClockOffset += SignMicros;
        if (HeapFull)
        {
#pragma warning disable CA2201 // It stands for the runtime.
            throw new OutOfMemoryException();
#pragma warning restore CA2201
        }

        return _signer.Sign(message);
    }

    public bool PrepareWifi(NodeConfig config, WifiConfig wifi, string accessPointPassword) => WifiChanges;

    public string? JoinWifi(WifiConfig wifi)
    {
        Joins++;
        return WifiRefusal;
    }

    public IDatagramPort OpenPort(NodeConfig config) => OtherPort ?? Port;

    public int CollectGarbage()
    {
        Collections++;
        return FreeHeap;
    }

    public void Rest() => ClockOffset += RestMicros;

    private TestPin Open(int pin)
    {
        Pin(pin).Write(false);
        Pin(pin).Opened = true;
        return Pin(pin);
    }
}
