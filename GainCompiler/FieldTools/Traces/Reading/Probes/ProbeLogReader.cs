using System.Text.RegularExpressions;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>A line that was not understood.</summary>
/// <param name="IsCut">It is the beginning of a packet's line, which is harmless at the very end of a run.</param>
internal sealed record UnreadLine(int Number, string Text, bool IsCut)
{
    public BadInputException Refusal(string file) => new($"'{file}', line {Number}: {Spelling.Quote(Text)} is not understood, "
        + "and could change the count. Delete it if it is no packet, or record with nothing else writing to the file.");
}

/// <summary>
/// Reads what a probe printed, and accounts for every line. Lines are known by their numbers and marks, wherever in the line
/// those stand: the words may be translated or garbled by a code page, and a logger may have put anything in front.
/// </summary>
internal abstract partial class ProbeLogReader(TraceRequest request)
{
    private readonly Dictionary<string, TraceDraft> _drafts = [];

    protected TraceRequest Request => request;

    /// <summary>The latest line that reported a packet's arrival.</summary>
    protected string LastReply { get; set; } = "";

    /// <returns>Null if these lines are not a probe's.</returns>
    public static ProbeLogReader? For(string[] firstLines, TraceRequest request)
    {
        string[] texts = [.. firstLines.Select(PlainText.Of).Where(text => text.Length > 0)];
        string[] brief = Array.FindAll(texts, text => text.Length <= ProbeText.LongestLine);
        ProbeLine?[] lines = [.. texts.Select(text => ProbeLine.Parse(text))];

        // A table may quote ping's first line or its summary in a comment.
        lines = [.. lines.Where((line, index) => line is ProbeLine.Packet || texts[index][0] != '#' || texts[^1][0] == '#')];
        return lines.Any(line => line is ProbeLine.Packet or ProbeLine.Start) ? new NumberedProbeReader(request)
            : WindowsPingReader.Recognises(brief) ? new WindowsPingReader(request, brief)
            : lines.OfType<ProbeLine.Summary>().Any(summary => summary.Millis.Length == 0 || !lines.Contains(null))
                ? new NumberedProbeReader(request)
            : null;
    }

    /// <returns>A draft for each host.</returns>
    public List<TraceDraft> Read(TextReader file, Job job)
    {
        (int number, int unread, int firstUnread, string before) = (0, 0, 0, "");
        for (string? text = Next(), after; text is not null; (before, text) = (text, after))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            (after, number) = (Next(), number + 1);
            if (TakeReply(text))
            {
                LastReply = text;
                continue;
            }

            // A logger's prefix with nothing after it looks like the beginning of its neighbours, whatever the prefix is.
            string shape = ShapeOf(text);
            bool isBeginning = new[] { LastReply, before, after ?? "" }.Select(ShapeOf)
                .Any(whole => whole.Length > shape.Length && whole.StartsWith(shape, StringComparison.Ordinal));
            if (isBeginning ? ProbeText.HasFiguresOrAddress(text) : !TakeOther(text) && !IsRemark(text))
            {
                firstUnread = unread++ == 0 ? number : firstUnread;
                Doubt(new UnreadLine(number, text, isBeginning));
            }
        }

        End();
        foreach (TraceDraft draft in _drafts.Values)
        {
            draft.UnreadLines = unread;
            draft.Note(unread == 0
                ? "Every line was understood."
                : $"Lines not understood: {unread:N0}, from line {firstUnread}. They do not change the count.");
        }

        return request.Pick(_drafts.Values, "host");

        string? Next() => file.ReadLine() is { } line ? PlainText.Of(line) : null;
    }

    protected static string ShapeOf(string text) => NumbersAndSpaces().Replace(text, "0");

    /// <returns>False if the line is no whole reply.</returns>
    protected abstract bool TakeReply(string text);

    /// <returns>False if the line is not understood.</returns>
    protected abstract bool TakeOther(string text);

    protected abstract void Doubt(UnreadLine line);

    protected abstract void End();

    /// <summary>The host's draft, for a new run to add to.</summary>
    protected TraceDraft DraftFor(string host, string tool)
    {
        bool oneWay = tool == ProbeLine.Irtt && request.OneWay is not null;
        TraceDraft draft = _drafts[host] = _drafts.GetValueOrDefault(host)
            ?? new TraceDraft(host) { IsRoundTrip = !oneWay, IsOneWayOfIrtt = oneWay, TimesAreSeconds = true };
        draft.Restarts += draft.Rows.Count > 0 ? 1 : 0;
        draft.Note(draft.Rows.Count > 0
            ? $"Several runs of {tool} were joined."
            : $"Read as the output of {tool}{(host.Length > 0 ? $" to {host}" : "")}.");
        return draft;
    }

    private bool IsRemark(string text) => Remark().IsMatch(text) || (text[0] == '#' && LastReply is not ['#', ..]);

    [GeneratedRegex(@"[\s0-9]+")]
    private static partial Regex NumbersAndSpaces();

    // A blank line, Ctrl+C, a shell's prompt, a Markdown fence.
    [GeneratedRegex(@"^$|\^C$|(Control|Ctrl|Strg)[-+]\w+$|[>$#]( ?(f?ping|irtt) .*)?$|^```", RegexOptions.IgnoreCase)]
    private static partial Regex Remark();
}
