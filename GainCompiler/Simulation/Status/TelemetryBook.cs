using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Simulation.Status;

/// <summary>The nodes heard so far. Only a datagram signed with the key can add one.</summary>
internal sealed class TelemetryBook(byte[] key)
{
    // So that a flood cannot hold up whoever listens.
    private const int MostAtOnce = 64;

    private readonly SortedDictionary<(Role Role, string Name), WatchedNode> _nodes = [];
    private readonly byte[] _datagram = new byte[Frame.MaxBytes + 1];

    /// <summary>Raised for each report that is taken.</summary>
    public event Action<WatchedNode>? Reported;

    /// <summary>The controller, the actuator, then relays by name.</summary>
    public IEnumerable<WatchedNode> Nodes => _nodes.Values;

    /// <summary>Datagrams that were not telemetry under this key.</summary>
    public long Unreadable { get; private set; }

    public WatchedNode? Find(Role role, string name) => _nodes.GetValueOrDefault((role, name));

    /// <summary>Takes what is waiting at the port.</summary>
    public void Listen(IDatagramPort port, long nowMicros)
    {
        for (int taken = 0; taken < MostAtOnce && port.Receive(_datagram) is >= 0 and int length; taken++)
        {
            Offer(_datagram.AsSpan(0, length), nowMicros);
        }
    }

    public void Offer(ReadOnlySpan<byte> datagram, long nowMicros)
    {
        if (Telemetry.Read(datagram, key) is not { } report)
        {
            // Probes come to the same address.
            bool isProbe = datagram is [Frame.Magic, Frame.Version, (byte)PacketKind.Probe or (byte)PacketKind.ProbeReport, ..];
            Unreadable += isProbe ? 0 : 1;
        }
        else if (Find(report.Role, report.Name) is not { } node)
        {
            node = _nodes[(report.Role, report.Name)] = new WatchedNode(report, nowMicros);
            Reported?.Invoke(node);
        }
        else if (node.Offer(report, nowMicros))
        {
            Reported?.Invoke(node);
        }
    }
}
