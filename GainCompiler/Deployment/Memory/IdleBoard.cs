using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;

namespace Gainc.Deployment.Memory;

/// <summary>
/// A board on which a node can start, and on which nothing happens: its clock stands, and every pin reads zero.
/// </summary>
internal sealed class IdleBoard(string target, IFileStore files) : IBoard, IDrivers
{
    private static readonly Part Nothing = new();

    /// <summary>The pins, counters, buses and drivers opened, each of which is some library's objects on a real board.</summary>
    public int Devices { get; private set; }

    public string Target => target;

    public bool NetworkDown => false;

    public IFileStore Files => files;

    public IDrivers Drivers => this;

    public long NowMicros() => 0;

    public long RandomBits() => 1;

    public int CollectGarbage() => 0;

    public void Log(string line)
    {
    }

    public void Rest()
    {
    }

    // A generated law keeps at most what the table's own does.
    public IControlLaw OpenGeneratedLaw(IByteSource table) => TableReader.ReadTable(table);

    public bool PrepareWifi(NodeConfig config, WifiConfig wifi, string accessPointPassword) => false;

    public string? JoinWifi(WifiConfig wifi) => null;

    public ISigner CreateSigner(byte[] key) => Nothing;

    public IDatagramPort OpenPort(NodeConfig config) => Nothing;

    public IPanel OpenPanel(Wiring wiring) =>
        Open(new[] { wiring.StopPin, wiring.EnablePin, wiring.PulsePin }.Count(pin => pin != Wiring.NoPin));

    public IAnalogPin OpenAnalog(int channel) => Open();

    public IDigitalPin OpenDigital(int pin) => Open();

    public IPwmPin OpenPwm(int pin, int hertz, float duty) => Open();

    public IEdgeCounter OpenCounter(int edgePin, int levelPin) => Open();

    public IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block)
    {
        block[0] = As5600.MagnetDetected;
        return Open();
    }

    public ISensorDriver OpenSensor(string name, float[] settings) => Open();

    public IOutputDriver OpenOutput(string name, float[] settings) => Open();

    private Part Open(int devices = 1)
    {
        Devices += devices;
        return Nothing;
    }

    private sealed class Part : ISigner, IDatagramPort, IPanel,
        IAnalogPin, IDigitalPin, IPwmPin, IEdgeCounter, IRegisterBlock, ISensorDriver, IOutputDriver
    {
        public byte[] Sign(byte[] message) => new byte[32];

        public int Receive(byte[] buffer) => -1;

        public bool Send(int peer, byte[] datagram, int length) => true;

        public bool EmergencyStopPressed() => false;

        public bool Enabled() => true;

        public bool Refresh() => true;

        int IAnalogPin.Read() => 0;

        long IEdgeCounter.Read() => 0;

        public bool TryRead(out float value)
        {
            value = 0;
            return true;
        }

        public void Pulse(bool working)
        {
        }

        public void Start()
        {
        }

        public void Write(bool high)
        {
        }

        public void Write(float duty)
        {
        }

        public void Write(float value, bool live)
        {
        }
    }
}
