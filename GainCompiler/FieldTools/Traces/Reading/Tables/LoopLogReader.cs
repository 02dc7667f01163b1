using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>
/// Reads the rig's log, or a recording by the monitor, as a trace of losses. A row is a sample: it says what was sent then,
/// and whether the packet due then arrived. An empty cell is a gap in the recording, and no loss.
/// </summary>
internal sealed class LoopLogReader(CsvHead head, TraceRequest request)
{
    private const string SentPrefix = "sent_";
    private const int MostRowsSkipped = 10_000_000, ShortestOutage = 10;

    private readonly Dictionary<string, (int Column, List<bool?> Values)> _flags = [];

    public static bool Recognises(CsvHead head) => head.Names[0].Text == "k" && PathsOf(head).Any();

    public List<TraceDraft> Read(TextReader text, Job job)
    {
        string[] wanted =
            ["live", .. PathsOf(head).SelectMany(path => new[] { SentPrefix + path, $"arrived_{path}", $"alive_{path}" })];
        Array.ForEach(wanted, name => _flags[name] = (Array.FindIndex(head.Names, heading => heading.Text == name), []));
        var cells = new Cells(head.Separator == ';');
        double? next = null;
        IEnumerable<TextRow> wholeRows = head.ReadRows(text, request.File).Where(row => row.Cells.Length >= head.Names.Length);
        foreach ((int line, string[] row) in wholeRows)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            double k = cells.Number(row[0]) ?? double.NaN, skipped = k - (next ?? k);
            next = skipped is >= 0 and < MostRowsSkipped ? k + 1 : throw new BadInputException(
                $"'{request.File}', line {line}: k should count up. Keep each log in a file of its own, in the order of k.");
            foreach ((int column, List<bool?> values) in _flags.Values)
            {
                values.AddRange(new bool?[(int)skipped]);
                string cell = RowParser.Cell(row, column);
                values.Add(column < 0 ? true : cell.Length == 0 ? null : cells.Flag(cell) ?? throw new BadInputException(
                    $"'{request.File}', line {line}: {Spelling.Quote(cell)} under {head.Label(column)} should be 1, 0 or "
                        + "empty."));
            }
        }

        return request.Pick(PathsOf(head).Select(DraftOf), "path");
    }

    private static IEnumerable<string> PathsOf(CsvHead head) =>
        from name in head.Names
        where name.Text.StartsWith(SentPrefix, StringComparison.Ordinal)
        let path = name.Text[SentPrefix.Length..]
        where head.Names.Any(other => other.Text == $"arrived_{path}") && head.Names.Any(other => other.Text == $"u_{path}_1")
        select path;

    /// <summary>
    /// When the path would have sent, at its usual rate, had it not been believed dead. A short spell is most likely a false
    /// alarm, which says nothing of the packets that it held back.
    /// </summary>
    private static IEnumerable<int> Withheld(List<bool?> sent, List<bool?> alive)
    {
        int sentAlive = sent.Where((sends, k) => sends == true && alive[k] == true).Count();
        double spacing = sentAlive == 0 ? 1 : (double)alive.Count(believed => believed == true) / sentAlive;
        for (int first = alive.IndexOf(false); first >= 0;)
        {
            int end = alive.IndexOf(true, first) is >= 0 and int back ? back : alive.Count;
            for (double k = first; k < end && end - first >= ShortestOutage * spacing; k += spacing)
            {
                if (alive[(int)k] == false)
                {
                    yield return (int)k;
                }
            }

            first = alive.IndexOf(false, end);
        }
    }

    private TraceDraft DraftOf(string path)
    {
        List<bool?> sent = _flags[SentPrefix + path].Values, arrived = _flags[$"arrived_{path}"].Values;
        List<bool?> alive = _flags[$"alive_{path}"].Values, live = _flags["live"].Values;
        bool Explains(int delay) =>
            !Enumerable.Range(0, Math.Max(0, sent.Count - delay)).Any(k => sent[k] == false && arrived[k + delay] == true);

        // Without the problem, the shortest delay that fits may be too short, so the rows before the first arrival say nothing.
        int? stated = request.Problem?.Paths.FirstOrDefault(known => known.Name == path)?.Delay;
        int delay = stated ?? Enumerable.Range(1, int.MaxValue - 1).First(Explains);
        if (!Explains(delay))
        {
            throw new BadInputException($"'{request.File}' has arrivals on {Spelling.Quote(path)} that were not sent {delay} "
                + "samples before. Give the problem that this loop ran.");
        }

        double? period = request.Problem?.SamplePeriodSeconds;
        var draft = new TraceDraft(path)
        {
            SourceColumn = "path",
            NamesAPath = true,
            GapsAreLosses = false,
            GapsName = "Samples with no command to judge",
        };
        draft.TimesAreSeconds = period is not null;
        draft.Note("Read as a log of the loop. A packet that missed its sample counts as lost, and so do those that "
            + "a long outage kept from being sent. Gaps, and samples with the output safe, are left out.");
        HashSet<int> withheld = [.. Withheld(sent, alive)];
        for (int due = 0, liveFrom = stated is null ? arrived.IndexOf(true) - delay : 0; due < sent.Count; due++)
        {
            int k = due - delay;
            liveFrom = live[due] == false ? Math.Max(liveFrom, due + 1) : liveFrom;
            if (k >= Math.Max(0, liveFrom) && arrived[due] is { } inTime && (sent[k] == true || withheld.Contains(k)))
            {
                draft.Rows.Add(new PacketRow(k, k * (period ?? 1), inTime ? Trace.Untimed : Trace.Lost));
            }
        }

        return draft;
    }
}
