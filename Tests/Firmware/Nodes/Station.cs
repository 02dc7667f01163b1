using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Virtual;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>A virtual board with its switches, its sensor and its output in the test's hands.</summary>
internal sealed class Station(VirtualComputer computer) : IPanel, ISensor, IOutput, IDatagramPort
{
    private readonly Queue<byte[]> _slipped = new();

    public event Action<float[], bool>? Written;

    /// <summary>A datagram as the node takes it from the socket.</summary>
    public event Action<byte[]>? Taken;

    public VirtualComputer Computer => computer;

    public Node? Node { get; private set; }

    public bool StopPressed { get; set; }

    public bool SwitchedOn { get; set; } = true;

    /// <summary>Otherwise the state comes in packets.</summary>
    public bool HasSensor { get; set; } = true;

    /// <summary>What the sensor gives for the one plant state; null for no fresh measurement.</summary>
    public float? Reading { get; set; } = 0;

    public float Output { get; private set; } = float.NaN;

    public bool Live { get; private set; }

    public uint Count(Counter counter) => Node!.Counters.Of(counter);

    public void Start(Func<NodeHost, Node> create, ISigner signer)
    {
        Node = create(
            new NodeHost(computer, this, signer, computer) { Panel = this, Sensor = HasSensor ? this : null, Output = this });
        computer.Start(Node.Poll);
    }

    public bool EmergencyStopPressed() => StopPressed;

    public bool Enabled() => SwitchedOn;

    public void Pulse(bool working)
    {
    }

    public bool Read(long nowMicros, float[] measurement)
    {
        measurement[0] = Reading ?? 0;
        return Reading is not null;
    }

    public void Write(float[] values, bool live)
    {
        (Output, Live) = (values[0], live);
        Written?.Invoke(values, live);
    }

    /// <summary>The node reads this next, and <see cref="Taken"/> does not tell of it.</summary>
    public void Slip(byte[] datagram) => _slipped.Enqueue(datagram);

    public int Receive(byte[] buffer)
    {
        if (_slipped.TryDequeue(out byte[]? slipped))
        {
            slipped.CopyTo(buffer, 0);
            return slipped.Length;
        }

        int length = computer.Receive(buffer);
        if (length >= 0)
        {
            Taken?.Invoke(buffer[..length]);
        }

        return length;
    }

    public bool Send(int peer, byte[] datagram, int length) => computer.Send(peer, datagram, length);
}
