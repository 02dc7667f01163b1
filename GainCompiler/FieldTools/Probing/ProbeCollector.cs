using Gainc.FieldTools.Traces;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Probing;

internal enum ProbeEnding
{
    /// <summary>It reached its number of samples, or its time.</summary>
    Complete,

    Interrupted,

    /// <summary>Nothing could be measured for too long.</summary>
    GaveUp,
}

/// <summary>
/// Turns what comes to the monitor's address into a trace: the sender's copies, the actuator's reports and the nodes' telemetry.
/// Like a node it has no thread or socket of its own, and is polled.
/// </summary>
internal sealed class ProbeCollector
{
    // So that a flood cannot hold up the display or the ending.
    private const int MostAtOnce = 256;

    // Time for a report to get through once the last probes are overdue.
    private const long LastReportMicros = 2_000_000;

    // Shorter than a restarted sender takes to settle, so that it is not taken for its own rival.
    private const int RivalSamples = 5;

    private readonly Dictionary<(long Sender, long Actuator), ProbeLedger> _ledgers = [];
    private readonly Dictionary<long, long> _senderHeardAt = [];
    private readonly IClock _clock;
    private readonly Channel _channel;
    private readonly Packet _copy;
    private long? _begunAt;
    private (ProbeEnding Reason, long Deadline)? _closing;

    public ProbeCollector(NodeHost host, byte[] key, ProbePlan plan, TraceWriter trace)
    {
        Plan = plan;
        Log = new ProbeLog(plan, trace);
        Nodes = new TelemetryBook(key);
        _clock = host.Clock;
        StartedAt = _clock.NowMicros();
        _channel = new Channel(host, plan.Table.Id, new Counters(plan.Paths));
        _copy = _channel.Expect(PacketKind.Probe, ProbeLayout.Length);
        _channel.Expect(PacketKind.ProbeReport, ProbeReportLayout.Length);
    }

    /// <summary>The boot id of the only sender to measure, or null for whichever is heard.</summary>
    public long? OnlySender { get; init; }

    public ProbePlan Plan { get; }

    public ProbeLog Log { get; }

    public TelemetryBook Nodes { get; }

    /// <summary>Null until the measurement is over.</summary>
    public ProbeEnding? Ending { get; private set; }

    /// <summary>It takes no new samples, and waits for the probes in flight.</summary>
    public bool IsClosing => _closing is not null;

    public long StartedAt { get; }

    public long NowMicros => _clock.NowMicros();

    /// <summary>Restarts of the sender or the actuator that broke the measurement.</summary>
    public int Restarts => Math.Max(0, _ledgers.Values.Count(ledger => ledger.HasBegun) - 1);

    public bool HearsRivalSenders => _senderHeardAt.Values.Count(at => NowMicros - at < RivalSamples * Plan.PeriodMicros) > 1;

    /// <summary>Arrivals that came after they counted as lost.</summary>
    public long LateOn(int path) => _ledgers.Values.Sum(ledger => ledger.Late[path]);

    /// <summary>Keep polling afterwards: the probes in flight are still measured.</summary>
    public void Interrupt() => Close(ProbeEnding.Interrupted);

    /// <summary>Call whenever a datagram waits, and several times a second.</summary>
    public void Poll()
    {
        for (int taken = 0; Ending is null && taken < MostAtOnce && _channel.Receive() is >= 0 and int length; taken++)
        {
            Take(length);
        }

        if (Ending is not null)
        {
            return;
        }

        long now = NowMicros;
        if (now - _begunAt >= 1e6 * Plan.Seconds)
        {
            Close(ProbeEnding.Complete);
        }

        if (_closing is { } closing)
        {
            if (now >= closing.Deadline || _ledgers.Values.All(ledger => ledger.Unsettled == 0))
            {
                End(closing.Reason);
            }
        }
        else if (now - (Log.MeasuredAt ?? _begunAt + Plan.LostAfterMicros ?? StartedAt) >= 1e6 * Plan.WaitSeconds)
        {
            End(ProbeEnding.GaveUp);
        }
    }

    private void Take(int length)
    {
        if (_channel.Open(length) is not { } packet)
        {
            Nodes.Offer(_channel.Datagram.AsSpan(0, length), NowMicros);
            return;
        }

        byte[] bytes = packet.Bytes;
        long sender = BitConverter.ToInt64(bytes, Frame.RunAt);
        long actuator = BitConverter.ToInt64(bytes, packet == _copy ? ProbeLayout.Boot : ProbeReportLayout.Boot);
        ProbeLedger ledger = LedgerOf(sender, actuator);
        if (packet == _copy)
        {
            ledger.Take(Probe.Read(bytes.AsSpan(ProbeLayout.SentAt)));
            _senderHeardAt[sender] = NowMicros;
        }
        else if (ledger.Take(ProbeReport.Read(bytes), RivalArrivalAt(sender, actuator)))
        {
            _senderHeardAt[sender] = NowMicros;
        }

        _begunAt ??= ledger.HasBegun ? NowMicros : null;
        while (Ending is null && ledger.Settle() is { } sample)
        {
            Log.Add(ledger, sample, NowMicros);
            if (Log.Samples == Plan.Samples)
            {
                End(ProbeEnding.Complete, beyondTheEnd: ledger);
            }
        }
    }

    private long RivalArrivalAt(long sender, long actuator) => _ledgers
        .Where(other => other.Key.Actuator == actuator && other.Key.Sender != sender)
        .Select(other => other.Value.LastArrivalAt).DefaultIfEmpty(long.MinValue).Max();

    private ProbeLedger LedgerOf(long sender, long actuator)
    {
        if (!_ledgers.TryGetValue((sender, actuator), out ProbeLedger? ledger))
        {
            ledger = _ledgers[(sender, actuator)] = new ProbeLedger(Plan);
            if (IsClosing || sender != (OnlySender ?? sender))
            {
                ledger.Close();
            }
        }

        return ledger;
    }

    private void Close(ProbeEnding reason)
    {
        _closing ??= (reason, NowMicros + Plan.LostAfterMicros + Plan.PeriodMicros + LastReportMicros);
        foreach (ProbeLedger ledger in _ledgers.Values)
        {
            ledger.Close();
        }
    }

    private void End(ProbeEnding reason, ProbeLedger? beyondTheEnd = null)
    {
        Log.LeaveOut(_ledgers.Values.Where(ledger => ledger != beyondTheEnd).Sum(ledger => ledger.Unsettled));
        Ending = reason;
    }
}
