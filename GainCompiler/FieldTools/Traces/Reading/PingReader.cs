using Gainc.Design;
using Gainc.Design.Support;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Reads the output of ping: one run or several, for one host or several.</summary>
internal sealed class PingReader
{
    private const int Modulus = 1 << 16;
    private const int ReorderReach = 4096;

    private readonly string _file;
    private readonly List<TraceDraft> _drafts = [];
    private Run? _run;

    private PingReader(string file) => _file = file;

    public static bool Recognises(IReadOnlyList<string> firstLines)
    {
        PingLine?[] lines = [.. firstLines.Take(200).Select(PingLine.Parse)];
        return lines.Any(
            line => line is PingLine.Packet or PingLine.Start { FirstNumber: not null } or PingLine.Summary { Received: not null })
            || lines.Zip(lines.Skip(1)).Any(pair => pair is (PingLine.Start, PingLine.Sentence));
    }

    /// <returns>A draft for each host.</returns>
    public static List<TraceDraft> Read(TextReader text, TraceRequest request, Job job)
    {
        var reader = new PingReader(request.File);
        while (text.ReadLine() is { } line)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            reader.Take(PingLine.Parse(line));
        }

        reader.EndRun();
        if (request.Filters.FirstOrDefault(
            filter => !filter.Column.Equals("host", StringComparison.OrdinalIgnoreCase)) is { } other)
        {
            throw new BadInputException($"'{request.File}' is ping output, which has no column '{other.Column}'. "
                + "Only --where host=NAME applies to it; put PATH: before a flag that is meant for another trace.");
        }

        return reader._drafts.FindAll(draft => draft.Rows.Count > 0
            && request.Filters.All(filter => filter.Keeps(draft.Source, null)));
    }

    private void Take(PingLine? line)
    {
        switch (line)
        {
            case PingLine.Start start:
                StartRun(start);
                break;
            case PingLine.Packet packet:
                Add(packet);
                break;
            case PingLine.Sentence sentence when _run is not { Numbered: true }
                && (sentence.IsKnownFailure || _run is { Summary: null }):
                Add(new PingLine.Packet(null, Trace.Lost, double.NaN, false));
                break;
            case PingLine.Summary summary:
                (_run ?? StartRun(null)).Summary = summary;
                break;
        }
    }

    private Run StartRun(PingLine.Start? start)
    {
        string host = start?.Host ?? _run?.Draft.Source ?? "";
        EndRun();
        TraceDraft? draft = _drafts.Find(known => known.Source == host);
        if (draft is null)
        {
            _drafts.Add(draft = new TraceDraft(host) { IsRoundTrip = true, TimesAreSeconds = true });
            draft.Notes.Add(host.Length > 0 ? $"Read as the output of ping to {host}." : "Read as the output of ping.");
        }
        else
        {
            draft.Restarts++;
            draft.Notes.Add("Several runs of ping were joined.");
        }

        int? first = start?.FirstNumber;
        return _run = new Run(draft) { First = first, Highest = (first ?? 0) - 1, HasStart = start is not null };
    }

    private void Add(PingLine.Packet packet)
    {
        Run run = _run is null or { Summary.Received: not null } ? StartRun(null) : _run;
        long number = run.Highest + 1;
        if (packet.Number is { } wrapped)
        {
            number = run.First is null ? wrapped : Unwrap(wrapped, run.Highest);
            bool counterWentBack = run.First is not null && wrapped < run.Highest % Modulus;
            bool answeredTwice = run.Answered.Contains(number) && !packet.MarkedDuplicate && !float.IsNaN(packet.RoundTripMillis);
            if (!run.HasStart && counterWentBack && (answeredTwice || number - run.Highest > ReorderReach))
            {
                run = StartRun(null);
                number = wrapped;
            }

            run.First ??= number;
        }

        run.Highest = Math.Max(run.Highest, number);
        run.Summary = null;
        run.Repliers.Add(packet.From);
        run.First = run.Numbered ? Math.Min(run.First ?? 0, number) : null;
        double sentAt = double.IsFinite(packet.SentAt) ? packet.SentAt : double.NaN;
        run.Draft.Rows.Add(new PacketRow(number, sentAt, packet.RoundTripMillis));
        if (!float.IsNaN(packet.RoundTripMillis) && !run.Answered.Contains(number))
        {
            run.Answered.Add(number);
            run.Replies++;
        }
    }

    private static long Unwrap(int number, long highest)
    {
        long ahead = (number - highest) & (Modulus - 1);
        long unwrapped = highest + (ahead > Modulus - ReorderReach ? ahead - Modulus : ahead);
        return unwrapped < 0 ? unwrapped + Modulus : unwrapped;
    }

    private void EndRun()
    {
        if (_run is not { } run)
        {
            return;
        }

        if (run.Repliers.Count(host => host.Length > 0) > 1)
        {
            run.Draft.Warnings.Add("The replies come from several hosts, and the fastest for each packet counts, so this is not "
                + "one path. Ping one host, into a file of its own.");
        }

        long first = run.First ?? 0;
        long count = CountOf(run, run.Highest - first + 1);
        PacketRows rows = run.Draft.Rows;
        long start = run.FirstRow == 0 ? 0 : rows[run.FirstRow - 1].Number + 1;
        for (int index = run.FirstRow; index < rows.Count; index++)
        {
            rows[index].Number += start - first;
        }

        if (count > 0)
        {
            // The first and last packets get rows of their own, since Linux prints nothing for a loss.
            rows.Add(new PacketRow(start, double.NaN, Trace.Lost));
            rows.Add(new PacketRow(start + count - 1, double.NaN, Trace.Lost));
        }
    }

    private long CountOf(Run run, long seen)
    {
        if (run.Summary is not { } summary)
        {
            run.Draft.Notes.Add("There is no summary line, so losses after the last line are not counted.");
            return seen;
        }

        bool linesAreMissing = summary.Received is { } received ? received > run.Replies : summary.Sent > seen + 1;
        if (linesAreMissing)
        {
            throw new BadInputException($"'{_file}': the summary counts {summary.Sent} packets, but lines for some of the "
                + "replies are "
                + "missing, and they would pass for losses. Record again without -q or -f, or delete the summary to use an "
                + "excerpt.");
        }

        if (summary.Sent < seen)
        {
            run.Draft.Warnings.Add($"The summary counts {summary.Sent} packets, but the lines show {seen}. The lines were used.");
        }

        run.Draft.SpacingSeconds ??= summary is { Sent: > 1, Seconds: > 0 } ? summary.Seconds / (summary.Sent - 1) : null;
        return Math.Max(seen, summary.Sent);
    }

    private sealed class Run(TraceDraft draft)
    {
        public TraceDraft Draft { get; } = draft;

        public int FirstRow { get; } = draft.Rows.Count;

        public NumberSet Answered { get; } = new();

        public HashSet<string> Repliers { get; } = [];

        public bool HasStart { get; init; }

        public long? First { get; set; }

        public long Highest { get; set; }

        public int Replies { get; set; }

        public PingLine.Summary? Summary { get; set; }

        public bool Numbered => First is not null;
    }
}
