using Gainc.FieldTools.Traces;

namespace Gainc.FieldTools.Probing;

/// <summary>Writes settled samples to the trace, on one numbering and one clock whatever reboots, and keeps the totals.</summary>
internal sealed class ProbeLog(ProbePlan plan, TraceWriter trace)
{
    private ProbeLedger? _source;
    private long _number = -1, _sentAt, _clockShift, _addedAt;

    public IReadOnlyList<PathTally> Paths { get; } = [.. plan.Names.Select(name => new PathTally(name))];

    /// <summary>Samples in the trace: each has a row for every path.</summary>
    public long Samples => Paths[0].Sent;

    /// <summary>Samples that were sent but have no rows, because their fate is unknown.</summary>
    public long LeftOut { get; private set; }

    /// <summary>The largest uncertainty of any delay.</summary>
    public long WorstClockErrorMicros { get; private set; }

    /// <summary>When the last row was written, on the collector's clock.</summary>
    public long? MeasuredAt { get; private set; }

    public void LeaveOut(long samples) => LeftOut += samples;

    public void Add(ProbeLedger source, ProbedSample sample, long now)
    {
        if (source != _source)
        {
            // A reboot starts the numbers or the clock afresh. The numbers skipped keep the two sides from making one burst.
            long skipped = _source is null ? 0 : Math.Max(2, (now - _addedAt) / plan.PeriodMicros);
            _number += Math.Max(0, skipped - 1);
            _clockShift = _sentAt + (skipped * plan.PeriodMicros) - sample.SentAt;
            _source = source;
        }

        (_number, _sentAt, _addedAt) = (_number + 1, sample.SentAt + _clockShift, now);
        if (!sample.IsKnown)
        {
            LeaveOut(1);
            return;
        }

        foreach ((int index, PathTally path) in Paths.Index())
        {
            trace.Write(path.Name, _number, _sentAt / 1e6, sample.Delays[index] / 1e6, sample.ClockError / 1e6);
            path.Add(sample.Delays[index], sample.Duplicates[index]);
            WorstClockErrorMicros = Math.Max(WorstClockErrorMicros, sample.Delays[index] is null ? 0 : sample.ClockError);
        }

        MeasuredAt = now;
    }
}
