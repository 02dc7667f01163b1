using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>
/// Times each probe's arrival at the actuator and reports it to the monitor. Arrivals are numbered and repeated, so a lost
/// report is never mistaken for a lost probe.
/// </summary>
internal sealed class ProbeRecorder
{
    public readonly Packet Probe;

    // A probe older than this is a recording, and after this much silence the probing is over.
    private const long ShortestTimeoutMicros = 10_000_000;
    private const int TimeoutSamples = 100;

    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly RunLease _lease;
    private readonly Packet _report;
    private readonly long _boot, _timeoutMicros;
    private long _prober, _arrivals, _lastArrivalAt;

    public ProbeRecorder(Channel channel, Counters counters, RunLease lease, long boot, long periodMicros)
    {
        _channel = channel;
        _counters = counters;
        _lease = lease;
        _boot = boot;
        long bySamples = periodMicros * TimeoutSamples;
        _timeoutMicros = bySamples > ShortestTimeoutMicros ? bySamples : ShortestTimeoutMicros;
        Probe = channel.Expect(PacketKind.Probe, ProbeLayout.Length);
        _report = channel.Outgoing(PacketKind.ProbeReport, ProbeReportLayout.Length);
        _report.PutLong(ProbeReportLayout.Boot, boot);
    }

    /// <summary>Takes the authentic probe that is now in <see cref="Probe"/>.</summary>
    public void Record(long now)
    {
        byte[] probe = Probe.Bytes;
        long sentAt = BitConverter.ToInt64(probe, ProbeLayout.SentAt);
        if (BitConverter.ToInt64(probe, ProbeLayout.Boot) != _boot || sentAt < now - _timeoutMicros)
        {
            _counters.Add(Counter.Replay);
            return;
        }

        if (!_lease.BeginProbing())
        {
            _counters.Add(Counter.RivalController);
            return;
        }

        long prober = BitConverter.ToInt64(probe, Frame.RunAt);
        if (prober != _prober)
        {
            _report.PutLong(Frame.RunAt, _prober = prober);
            _arrivals = 0;
        }

        int entry =
            ProbeReportLayout.Entries + ((int)(_arrivals++ % ProbeReportLayout.EntryCount) * ProbeReportLayout.EntryBytes);
        Array.Copy(probe, ProbeLayout.SentAt, _report.Bytes, entry, ProbeReportLayout.DelayMicros);
        _report.PutMicros(entry + ProbeReportLayout.DelayMicros, now - sentAt);
        _report.Bytes[entry + ProbeReportLayout.Path] = probe[Frame.PathAt];
        _lastArrivalAt = now;
    }

    /// <summary>Call once a sample while probing.</summary>
    public void Report(long now)
    {
        _report.PutLong(ProbeReportLayout.ActuatorTime, now);
        _report.PutLong(ProbeReportLayout.Arrivals, _arrivals);
        _channel.Send(Peer.Monitor, _report);
        if (now - _lastArrivalAt > _timeoutMicros)
        {
            _lease.EndProbing();
        }
    }
}
