using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Nodes;

/// <summary>
/// Forwards one path's datagrams both ways. The ends check the signatures, so it needs no table and adds no HMAC time.
/// </summary>
internal sealed class Relay : Node
{
    private const long IdleMicros = 1_000_000;

    private readonly IDatagramPort _port;

    public Relay(NodeHost host, NodeSettings settings)
        : base(Role.Relay, host, settings, tableId: 0, paths: 0) => _port = host.Port;

    public override NodeState State => NodeState.Running;

    public override Fault Fault => Channel.Mismatch;

    public override long Poll()
    {
        long now = Clock.NowMicros();
        int length = Channel.Receive();
        if (length >= 0 && Channel.IsFramed(length))
        {
            Forward(length);
            RecordTiming(0, Clock.NowMicros() - now);
        }

        AfterSample(now);
        return TelemetryDue < now + IdleMicros ? TelemetryDue : now + IdleMicros;
    }

    private void Forward(int length)
    {
        byte[] datagram = Channel.Datagram;
        var kind = (PacketKind)datagram[Frame.KindAt];
        bool forward = Frame.TravelsForward(kind);
        if (!forward && !Frame.TravelsBack(kind))
        {
            Counters.Add(Counter.Malformed);
            return;
        }

        bool sent = _port.Send(forward ? Peer.Next : Peer.Previous, datagram, length);
        Counters.Add(sent ? Counter.Forwarded : Counter.SendFailed);
        Channel.Mismatch = Fault.None;
    }
}
