using System.Text.RegularExpressions;
using Gainc.Design;
using static Gainc.FieldTools.Traces.Reading.Probes.ProbeText;

namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>
/// Windows numbers no packet, but gives each one line: a reply, or else a sentence that says why there was none.
/// </summary>
/// <param name="firstLines">They show whether the file begins in mid-run, where a sentence is a failure and no title.</param>
internal sealed partial class WindowsPingReader(TraceRequest request, string[] firstLines) : ProbeLogReader(request)
{
    private readonly HashSet<string> _failureShapes = [];

    // The same shape heads a run and its summary, and what follows tells which.
    private string? _heading = Array.Find(firstLines, text => Reply().IsMatch(text) || Heading().IsMatch(text)) is { } first
        && Reply().IsMatch(first) ? "" : null;

    private Run? _run;

    // A run with no reply at all is known by its heading and the sentences below it.
    public static bool Recognises(string[] lines) => lines.Any(Reply().IsMatch)
        || lines.Zip(lines.Skip(1), lines.Skip(2).Append(".")).Any(next => Heading().IsMatch(next.First)
            && Sentence().IsMatch(next.Second) && (Sentence().IsMatch(next.Third) || lines.Any(Totals().IsMatch)));

    protected override bool TakeReply(string text)
    {
        if (text.Length > LongestLine || Reply().Match(text) is not { Success: true } reply)
        {
            return false;
        }

        Add(reply.Count("ms"), StampIn(text)).Replies++;
        return true;
    }

    protected override bool TakeOther(string text)
    {
        if (text.Length > LongestLine)
        {
            return false;
        }

        // The least, greatest and mean time follow the counts in the same shape, but do not add up.
        if (Totals().Match(text) is { Success: true } totals && totals.Count("sent") is > 0 and var sent
            && sent == totals.Count("received") + totals.Count("lost"))
        {
            Confirm(_run ?? new Run(DraftFor("", ProbeLine.Ping)), sent, totals.Count("received"));
            return true;
        }

        if (Heading().Match(text) is { Success: true } heading)
        {
            _heading = heading.Groups["host"].Value;
            return true;
        }

        bool isEnglish = EnglishFailure().IsMatch(text), isInRun = _heading is not null || _run is { Sent: null };
        bool mayBeForeign = Sentence().IsMatch(text) && !LastReply.Contains("Reply from", StringComparison.Ordinal);
        if (SummaryText().IsMatch(text) || !(isEnglish || (isInRun && mayBeForeign) || _failureShapes.Contains(ShapeOf(text))))
        {
            return SummaryText().IsMatch(text) || (!isInRun && Totals().IsMatch(text));
        }

        _failureShapes.Add(ShapeOf(text));
        Run run = Add(Trace.Lost, double.NaN);
        run.HasGuessed |= !isEnglish;
        run.RouterErrors += LastAddressIn(text).Length > 0 ? 1 : 0;
        return true;
    }

    protected override void Doubt(UnreadLine line)
    {
        if (_heading is { Length: > 0 } && _run is null or { Sent: not null })
        {
            Begin();
        }

        _run?.Unread ??= line;
    }

    protected override void End()
    {
        if (_run is not { Draft: var draft } run)
        {
            return;
        }

        if (run.Sent is null && (run.Doubt ?? (run.Unread is { IsCut: false } ? run.Unread : null)) is { } doubt)
        {
            throw doubt.Refusal(Request.File);
        }

        if (run.Sent > run.Lines)
        {
            draft.Rows.Add(new PacketRow(draft.Rows.Count, double.NaN, Trace.Lost));
        }

        draft.BlindSpot ??= run.Sent is null && run.Replies == run.Lines
            ? "There is no summary line and no failure, so failures would go unseen if their lines were filtered out."
            : null;
        draft.WarnIf(run is { Sent: null, HasGuessed: true }, "With no summary to confirm it, each sentence among the replies "
            + "was taken for a failed packet. Check that the file holds no other sentences.");
    }

    [GeneratedRegex(
        $"[=<] ?(?<ms>{Whole})[^0-9=]{{2,9}}TTL ?= ?[0-9]"
            + $@"|(::|:\w+:\w+:\w+:\w+:)[^=<]*: [^=<]*[=<] ?(?<ms>{Whole}) ?[^0-9=.,]{{1,5}}$",
        Options)]
    private static partial Regex Reply();

    [GeneratedRegex($"= ?(?<sent>{Whole})[^0-9=]+= ?(?<received>{Whole})[^0-9=]+= ?(?<lost>{Whole})[^=]*$", Options)]
    private static partial Regex Totals();

    [GeneratedRegex($"(?<host>{Address}).*[:：]$", Options)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[:：]$|\([^()]*%[^()]*\)\D{0,3}$", Options)]
    private static partial Regex SummaryText();

    [GeneratedRegex(@"(timed out|unreachable|failure|failed|expired|resources|error|be fragmented)[^.]*\.$", Options)]
    private static partial Regex EnglishFailure();

    // The full stop of Chinese and Japanese may be garbled, in Shift JIS into a control character and a B.
    [GeneratedRegex(@"(\.|\?\?|[^ -~].?|[^ -~].* B)$", RegexOptions.ExplicitCapture)]
    private static partial Regex Sentence();

    private Run Begin()
    {
        End();
        (_run, _heading) = (new Run(DraftFor(_heading ?? "", ProbeLine.Ping)), null);
        return _run;
    }

    // Ctrl+Break prints a summary in mid-run, so packets may follow one.
    private Run Add(float millis, double stamp)
    {
        Run run = _heading is null && _run is not null ? _run : Begin();
        run.Draft.Rows.Add(new PacketRow(run.Draft.Rows.Count, stamp - (millis / 1e3), millis));
        (run.Lines, run.Sent, run.Doubt, run.Unread) = (run.Lines + 1, null, run.Doubt ?? run.Unread, null);
        return run;
    }

    // Windows counts a router's error as received, and a packet that Ctrl+C cut off, which has no line, as lost.
    private void Confirm(Run run, long sent, long received)
    {
        bool wasCutOff = sent == run.Lines + 1 && received <= run.Replies + run.RouterErrors && run.Doubt is null;
        if ((sent != run.Lines && !wasCutOff) || received < run.Replies)
        {
            throw (run.Doubt ?? run.Unread)?.Refusal(Request.File) ?? new BadInputException(
                $"'{Request.File}': the summary counts {sent} packets and {received} replies, but the lines show {run.Lines} and "
                + $"{run.Replies}. Record again, and keep every line that ping prints and no other.");
        }

        (_heading, run.Sent, run.Doubt, run.Unread) = (null, sent, null, null);
    }

    private sealed record Run(TraceDraft Draft)
    {
        public long Lines, Replies, RouterErrors;

        /// <summary>From the summary, if no packet has followed it.</summary>
        public long? Sent;

        public bool HasGuessed;

        /// <summary>An unread line since the last packet, and one between packets.</summary>
        public UnreadLine? Unread, Doubt;
    }
}
