namespace Gainc.FieldTools.Probing;

/// <summary>
/// The fate of the probes between one boot of the sender and one boot of the actuator. Times are on the actuator's clock.
/// A sample is known only if the reports account for every arrival from its sending until its probes count as lost. That test
/// ignores what did arrive: keeping the lucky probes of a doubtful stretch would understate loss and delay.
/// </summary>
internal sealed class ProbeLedger(ProbePlan plan)
{
    private readonly SortedList<long, ProbedSample> _open = [];

    // Stretches of time in which arrivals may have gone unreported, oldest first.
    private readonly Queue<(long From, long To)> _blind = new();

    private ProbeReport? _report;
    private ProbedSample? _previous;
    private long? _first, _newest;
    private long _next, _last = long.MaxValue, _firstReportAt;

    /// <summary>Whether the sender has been heard at work. An actuator goes on reporting an earlier sender for a while.</summary>
    public bool HasBegun => _first is not null;

    /// <summary>Samples that were sent and are not yet settled.</summary>
    public long Unsettled => HasBegun ? Math.Min(_last, _newest!.Value) + 1 - _next : 0;

    public long LastArrivalAt => _report?.Latest[^1].At ?? long.MinValue;

    /// <summary>For each path, the arrivals that came after they counted as lost.</summary>
    public long[] Late { get; } = new long[plan.Paths];

    /// <summary>Ignores the samples that have not been heard of by now.</summary>
    public void Close() => _last = Math.Min(_last, HasBegun ? _newest!.Value : long.MinValue);

    public void Take(Probe copy) => Find(copy, begins: true);

    /// <param name="report">Any report, in any order.</param>
    /// <param name="rivalAt">When another sender's probe last reached this actuator, which then counts from zero again.</param>
    /// <returns>Whether it told of arrivals since the last report.</returns>
    public bool Take(ProbeReport report, long rivalAt)
    {
        if (report.Latest.Length == 0 || report.At <= _report?.At)
        {
            return false;
        }

        int repeated = 0;
        if (_report is null)
        {
            _firstReportAt = report.At;
            if (report.Count > report.Latest.Length || (_open.Count > 0 && rivalAt >= _open.Values[0].SentAt))
            {
                _blind.Enqueue((long.MinValue, report.Latest[0].At));
            }
        }
        else if ((repeated = Repeated(_report, report)) == 0)
        {
            _blind.Enqueue((_report.At, report.Latest[0].At));
        }

        bool isNews = _report is not null && repeated < report.Latest.Length;
        _report = report;
        foreach (Arrival arrival in report.Latest.Skip(repeated).Where(arrival => arrival.Path < plan.Paths))
        {
            ProbedSample? sample = Find(arrival.Probe, begins: arrival.Probe.SentAt > _firstReportAt);
            if (arrival.Delay <= plan.LostAfterMicros)
            {
                sample?.Arrive(arrival.Path, arrival.Delay);
            }
            else if (Unwrap(arrival.Probe) is var sequence && sequence >= _first && sequence <= _last)
            {
                Late[arrival.Path]++;
            }
        }

        return isNews;
    }

    /// <returns>The next sample in order, or null while its probes may still arrive.</returns>
    public ProbedSample? Settle()
    {
        if (Unsettled == 0 || _report is null)
        {
            return null;
        }

        // The sender's copy and every probe of a sample can all be lost. Its neighbours then show that it was sent, and when.
        ProbedSample heard = _previous is null ? _open[_next] : _open.Values[0], before = _previous ?? heard;
        long clockError = Math.Max(before.ClockError, heard.ClockError);
        long earliest = before.SentAt + ((_next - before.Sequence - 1) * plan.PeriodMicros) - clockError;
        long latest = heard.SentAt - (Math.Max(0, heard.Sequence - _next - 1) * plan.PeriodMicros);
        if (_report.At < latest + plan.LostAfterMicros)
        {
            return null;
        }

        ProbedSample sample = heard;
        if (heard.Sequence == _next)
        {
            _previous = heard;
            while (_open.Count > 0 && _open.Keys[0] <= _next)
            {
                _open.RemoveAt(0);
            }
        }
        else
        {
            double share = (double)(_next - before.Sequence) / (heard.Sequence - before.Sequence);
            sample =
                new ProbedSample(_next, before.SentAt + (long)(share * (heard.SentAt - before.SentAt)), clockError, plan.Paths);
        }

        while (_blind.Count > 0 && _blind.Peek().To < earliest)
        {
            _blind.Dequeue();
        }

        sample.IsKnown = _blind.Count == 0 || _blind.Peek().From >= latest + plan.LostAfterMicros;
        _next++;
        return sample;
    }

    /// <returns>How many of the later report's arrivals the earlier one covers; 0 if any may lie between the two.</returns>
    private static int Repeated(ProbeReport earlier, ProbeReport later)
    {
        long overlap = later.Latest.Length - (later.Count - earlier.Count);
        return overlap > 0 && overlap <= later.Latest.Length && later.Latest[overlap - 1] == earlier.Latest[^1]
            ? (int)overlap
            : 0;
    }

    private long Unwrap(Probe probe) =>
        _newest is { } near ? near + unchecked((int)(probe.Sequence - (uint)near)) : probe.Sequence;

    /// <param name="probe">A copy or an arrival.</param>
    /// <param name="begins">It is fresh, so the measurement may begin with it.</param>
    /// <returns>Null if the sample is settled, or lies outside the measurement.</returns>
    private ProbedSample? Find(Probe probe, bool begins)
    {
        long sequence = Unwrap(probe);
        if (sequence > _last || (_previous is not null && sequence < _next))
        {
            return null;
        }

        _newest = Math.Max(_newest ?? sequence, sequence);
        if (begins && sequence < (_first ?? long.MaxValue))
        {
            _first = _next = sequence;
        }

        return _open.GetValueOrDefault(sequence)
            ?? (_open[sequence] = new ProbedSample(sequence, probe.SentAt, probe.ClockError, plan.Paths));
    }
}
