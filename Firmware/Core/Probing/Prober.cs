using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Probing;

/// <summary>
/// A controller that measures instead: each sample it sends a timed packet down every path. It never claims a run.
/// </summary>
internal sealed class Prober : Node
{
    // Enough exchanges for a quick one to have narrowed the clock's error.
    private const int SettlingSamples = 10;

    private readonly SyncClient _sync;
    private readonly SampleClock _samples;
    private readonly Packet _probe;
    private readonly int _paths;
    private int _settling = SettlingSamples;
    private uint _sequence;

    public Prober(NodeHost host, NodeSettings settings, TableHeader table)
        : base(Role.Controller, host, settings, table.Id, table.Paths)
    {
        _paths = table.Paths;
        var schedule = new SyncSchedule(table, settings.SyncEvery, offersReceipts: false);
        _sync = new SyncClient(Clock, Channel, Counters, BootId, table, schedule, health: null);
        _samples = _sync.Samples;
        _probe = Channel.Outgoing(PacketKind.Probe, ProbeLayout.Length);
        _probe.PutLong(Frame.RunAt, BootId);
    }

    public override NodeState State => _settling == 0 && Fault == Fault.None ? NodeState.Probing : NodeState.Waiting;

    public override Fault Fault
    {
        get
        {
            if (_sync.ActuatorBoot == 0)
            {
                return Channel.Mismatch != Fault.None ? Channel.Mismatch : Fault.NoPeer;
            }

            return _sync.ActuatorState switch
            {
                NodeState.Running => Fault.RivalController,
                NodeState.Latched => _sync.ActuatorFault,
                _ => Fault.None,
            };
        }
    }

    public override long ClockErrorMicros => _samples.Estimate.ErrorBound(Clock.NowMicros());

    public override int DriftPpb => _samples.Estimate.DriftPpb;

    public override long Poll()
    {
        int length = Channel.Receive();
        long now = Clock.NowMicros();
        long boot = _sync.ActuatorBoot;
        Packet? packet = length < 0 ? null : Channel.Open(length);
        if (packet == _sync.Reply && _sync.Take(packet, now) && boot != _sync.ActuatorBoot)
        {
            _probe.PutLong(ProbeLayout.Boot, _sync.ActuatorBoot);
            _settling = SettlingSamples;
        }

        if (now >= _samples.NextAt)
        {
            BeginSample(now);
        }

        return _samples.NextAt;
    }

    private void BeginSample(long now)
    {
        long lateness = now - _samples.NextAt;
        if (_samples.Advance(now, _samples.NextAt) >= 0 && Fault == Fault.None)
        {
            if (_settling > 0)
            {
                _settling--;
            }
            else
            {
                SendProbes();
                RecordTiming(lateness, Clock.NowMicros() - now);
            }
        }

        if (_settling > 0)
        {
            _sync.SendOnAllPaths();
        }
        else
        {
            _sync.Tick(now, commanded: 0);
        }

        AfterSample(now);
    }

    private void SendProbes()
    {
        _probe.PutCount(ProbeLayout.Sequence, _sequence++);
        _probe.PutMicros(ProbeLayout.ClockErrorMicros, ClockErrorMicros);
        for (int path = 0; path < _paths; path++)
        {
            _probe.Bytes[Frame.PathAt] = (byte)path;
            long now = Clock.NowMicros();
            _probe.PutLong(ProbeLayout.SentAt, now + _samples.Estimate.Offset(now));
            Channel.Send(path, _probe);
            Counters.Add(path, PathCounter.Sent);
        }

        // The copy tells the monitor of probes that no path delivered.
        _probe.Bytes[Frame.PathAt] = ProbeLayout.NoPath;
        Channel.Send(Peer.Monitor, _probe);
    }
}
