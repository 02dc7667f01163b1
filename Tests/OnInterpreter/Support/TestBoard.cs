using System;
using System.Collections;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

/// <summary>A pin of any kind, which remembers what was written to it.</summary>
internal sealed class TestPin : IAnalogPin, IDigitalPin, IPwmPin
{
    public int Counts, Rises;
    public float Duty = -1;
    public bool Opened, High, Broken;

    /// <summary>Some duty other than the first has been written.</summary>
    public bool Moved;

    public int Read() => Broken ? throw new InvalidOperationException("The pin is broken.") : Counts;

    public void Write(bool high)
    {
        Rises += high && !High ? 1 : 0;
        High = Broken ? throw new InvalidOperationException("The pin is broken.") : high;
    }

    public void Write(float duty)
    {
        Moved |= Duty >= 0 && duty != Duty;
        Duty = Broken ? throw new InvalidOperationException("The pin is broken.") : duty;
    }
}

/// <summary>The firmware's own <see cref="IBoard"/>, in memory.</summary>
internal sealed class TestBoard : Computer, IBoard, IPanel, ISigner
{
    public readonly ArrayList Lines = new();
    public byte[]? ConfigFile, TableFile;
    public IControlLaw? GeneratedLaw;
    public uint GeneratedFor;
    public string? WifiRefusal;
    public bool WifiChanges, StopPressed, StopBroken;
    public int Collections, StopReads, Joins, FreeHeap = 54321;

    /// <summary>How far the clock moves for each signature, which makes the board slow.</summary>
    public long SignMicros;

    private readonly TestPin?[] _pins = new TestPin[64];
    private readonly PlainSigner _signer = new(1);

    public TestBoard(Network network, int seed)
        : base(network, seed)
    {
    }

    public string Target { get; set; } = "ESP32_REV0";

    public bool NetworkDown { get; set; }

    /// <summary>Stands for a file whose bytes are not given.</summary>
    public IByteSource? OtherFile { get; init; }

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

    public IByteSource? OpenFile(string name) =>
        (name == NodeConfig.FileName ? ConfigFile : TableFile) is { } bytes ? new ArraySource(bytes) : OtherFile;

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
        Open(pin).Write(duty);
        return Pin(pin);
    }

    public IPanel OpenPanel(Wiring wiring) => this;

    public bool EmergencyStopPressed()
    {
        StopReads++;
        return StopBroken ? throw new InvalidOperationException("The pin is broken.") : StopPressed;
    }

    public bool Enabled() => true;

    public void Pulse(bool working)
    {
    }

    public ISigner CreateSigner(byte[] key) => this;

    public byte[] Sign(byte[] message)
    {
        ClockOffset += SignMicros;
        return _signer.Sign(message);
    }

    public bool PrepareWifi(NodeConfig config, WifiConfig wifi, string accessPointPassword) => WifiChanges;

    public string? JoinWifi(WifiConfig wifi)
    {
        Joins++;
        return WifiRefusal;
    }

    public IDatagramPort OpenPort(NodeConfig config) => Port;

    public int CollectGarbage()
    {
        Collections++;
        return FreeHeap;
    }

    public void Rest()
    {
    }

    private TestPin Open(int pin)
    {
        Pin(pin).Write(false);
        Pin(pin).Opened = true;
        return Pin(pin);
    }
}
