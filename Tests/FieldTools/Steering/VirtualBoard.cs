using System.Text;
using Gainc.Design.Support;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Virtual;

namespace Gainc.FieldTools.Tests.Steering;

/// <summary>
/// The image's own program on a board in virtual time, whose power can be cut in the middle of any write to its flash.
/// </summary>
internal sealed class VirtualBoard : IBoard, IFileStore, IPanel, IAnalogPin, IDigitalPin, IPwmPin
{
    public const long BootMicros = 300_000;

    private readonly VirtualWorld _world;
    private BoardProgram? _program;
    private int _openFiles;

    // How long the present turn has taken so far.
    private long _busyMicros;

    public VirtualBoard(VirtualWorld world, SeededRandom random, string config, byte[] table)
    {
        _world = world;
        Computer = new VirtualComputer(world, random);
        Flash.Contents[NodeConfig.FileName] = Encoding.ASCII.GetBytes(config);
        Flash.Contents["table.bin"] = table;
    }

    public VirtualComputer Computer { get; }

    public MemoryFiles Flash { get; } = new();

    /// <summary>Null while the board is off or starting.</summary>
    public Node? Node => _program?.Node;

    public NodeConfig Config => NodeConfig.Parse(Flash.Contents[NodeConfig.FileName]);

    /// <summary>Asked before and half way through each change to the flash. True cuts the power there.</summary>
    public Func<bool> CutsPower { get; set; } = () => false;

    /// <summary>What the flash can hold.</summary>
    public int FlashBytes { get; set; } = int.MaxValue;

    public int UsedBytes => Flash.Contents.Values.Sum(file => file.Length);

    public bool StopPressed { get; set; }

    /// <summary>How long a signature takes, which makes the board slow.</summary>
    public long SignMicros { get; set; }

    /// <summary>How long a write to the output takes.</summary>
    public long WriteMicros { get; set; }

    /// <summary>Of the output's pin. The safe value is a half.</summary>
    public float Duty { get; private set; } = 0.5f;

    public string Target => "ESP32_REV0";

    public bool NetworkDown => false;

    public IFileStore Files => this;

    public IDrivers? Drivers => null;

    public void Restart()
    {
        (_program, _openFiles, Duty) = (null, 0, 0.5f);
        Computer.Stop();
        _world.After(BootMicros, () =>
        {
            Computer.SetClock(0);
            BoardProgram program = _program = new BoardProgram(this);
            Computer.Start(() =>
            {
                if (!program.Turn() && program == _program)
                {
                    Restart();
                }

                Computer.Stall(_busyMicros);
                _busyMicros = 0;
                return Math.Min(program.Node?.NextSampleAt ?? long.MaxValue, NowMicros() + 20_000);
            });
        });
    }

    /// <summary>The present turn takes this much longer.</summary>
    public void Stall(long micros) => _busyMicros += micros;

    public long NowMicros() => Computer.NowMicros() + _busyMicros;

    public long RandomBits() => Computer.RandomBits();

    public IDatagramPort OpenPort(NodeConfig config) => Computer;

    public ISigner CreateSigner(byte[] key) => new SlowSigner(this, key);

    public IControlLaw? OpenGeneratedLaw(IByteSource table) => ControlTable.Load(table);

    public IPanel OpenPanel(Wiring wiring) => this;

    public bool PrepareWifi(NodeConfig config, WifiConfig wifi, string accessPointPassword) => false;

    public string? JoinWifi(WifiConfig wifi) => null;

    public int CollectGarbage() => 1000;

    public IAnalogPin OpenAnalog(int channel) => this;

    public IDigitalPin OpenDigital(int pin) => this;

    public IPwmPin OpenPwm(int pin, int hertz, float duty) => this;

    public IEdgeCounter OpenCounter(int edgePin, int levelPin) => throw new NotSupportedException();

    public IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block) =>
        throw new NotSupportedException();

    public bool EmergencyStopPressed() => StopPressed;

    public bool Enabled() => true;

    public int Read() => 2050;

    public void Write(float duty)
    {
        Duty = duty;
        _busyMicros += WriteMicros;
    }

    public void Write(bool high)
    {
    }

    public void Start()
    {
    }

    public void Pulse(bool working)
    {
    }

    public void Log(string line)
    {
    }

    public void Rest()
    {
    }

    public bool Exists(string name) => Flash.Exists(name);

    public IStoredFile? Open(string name) => Flash.Open(name) is { } file ? new CountedFile(this, file) : null;

    public void Append(string name, byte[] bytes, int offset, int count) => Change(
        () => Flash.Append(
            name, bytes, offset, count > FlashBytes - UsedBytes ? throw new IOException("The flash is full.") : count / 2),
        () => Flash.Append(name, bytes, offset + (count / 2), count - (count / 2)));

    public void Delete(string name) => Change(() => Flash.Delete(name));

    // At its worst, as the platform does it when it cannot rename: a copy, then a delete.
    public void Move(string name, string newName) => Change(
        () => Flash.Contents.Add(newName, Flash.Contents[name][..(Flash.Contents[name].Length / 2)]),
        () => Flash.Contents[newName] = Flash.Contents[name],
        () => Flash.Delete(name));

    private void Change(params Action[] steps)
    {
        foreach (Action step in steps)
        {
            if (_program is not null && CutsPower())
            {
                Restart();
            }

            // The program runs on to the end of its turn, but with no power it can neither write nor send.
            if (_program is null || _openFiles > 0 || Duty != 0.5f)
            {
                throw new IOException(_program is null ? "There is no power." : "A file is open, or the output is live.");
            }

            step();
        }
    }

    private sealed class SlowSigner(VirtualBoard board, byte[] key) : ISigner
    {
        public byte[] Sign(byte[] message)
        {
            board._busyMicros += board.SignMicros;
            return System.Security.Cryptography.HMACSHA256.HashData(key, message);
        }
    }

    private sealed class CountedFile : IStoredFile
    {
        private readonly VirtualBoard _board;
        private readonly IStoredFile _file;

        public CountedFile(VirtualBoard board, IStoredFile file) =>
            (_board, _file, board._openFiles) = (board, file, board._openFiles + 1);

        public long Length => _file.Length;

        public int Read(byte[] buffer, int offset, int count) => _file.Read(buffer, offset, count);

        public void Close() => _board._openFiles--;
    }
}
