using System.Text.RegularExpressions;
using static Gainc.FieldTools.Traces.Reading.Probes.ProbeText;

namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>What one line says, from a probe that numbers its packets.</summary>
internal abstract partial record ProbeLine
{
    public const string Ping = "ping", Fping = "fping", Irtt = "irtt";

    private const string FpingHost = @"(?<!\S)(?<host>\S+)( \(\S+\))? +:";

    public string Tool { get; init; } = Ping;

    /// <summary>Whom the line is about, where it says. Only ever text.</summary>
    public string? Host { get; init; }

    /// <param name="irttField">The delay to take from irtt's line: rtt, sd or rd.</param>
    /// <returns>Null for a line that is not understood.</returns>
    public static ProbeLine? Parse(string text, string irttField = "rtt") => text.Length > LongestLine
        ? ListOfDelays(text)
        : PingPacket(text, irttField) ?? FpingPacket(text) ?? Frame(text) ?? ListOfDelays(text);

    private static Packet? PingPacket(string text, string irttField)
    {
        if (Sequence().Match(text) is not { Success: true } seq)
        {
            return null;
        }

        string head = text[..seq.Index], rest = text[(seq.Index + seq.Length)..];
        var packet = new Packet(seq.Count("seq"), Trace.Lost, StampIn(head));
        if (rest.Contains(" ipdv=", StringComparison.Ordinal) || head.EndsWith("DUP! ", StringComparison.Ordinal))
        {
            // The sign for micro is the only unit that a code page can garble.
            Match? field = IrttField().Matches(rest).FirstOrDefault(found => found.Groups["name"].Value == irttField);
            return packet with { Tool = Irtt, Millis = MillisIn(field ?? Match.Empty, 1e-6), IsMarked = rest.Length == 0 };
        }

        // A bare number may be a logger's own, in front of a line from Windows.
        bool isIcmp = !seq.Groups["bare"].Success;
        if (!isIcmp && !text.Contains("ttl=", StringComparison.Ordinal))
        {
            return null;
        }

        Match time = RoundTrip().Match(rest);
        if (time.Success || UntimedReply().IsMatch(rest))
        {
            return packet with
            {
                Millis = MillisIn(time, 1e-3),
                IsMarked = time.Groups["mark"].Success,
                From = LastAddressIn(head),
                IsFromEspIdf = head is [.., not (':' or ','), ' '],
            };
        }

        bool failed = isIcmp && !HopLimit().IsMatch(text) && !rest.Contains(" ms", StringComparison.Ordinal);
        return failed ? packet with { IsFinal = rest == " timeout" } : null;
    }

    private static Packet? FpingPacket(string text) => FpingResult().Match(text) is { Success: true } found
        ? new Packet(found.Count("seq"), (float?)found.Number("ms") ?? Trace.Lost, StampIn(text))
        { Tool = Fping, Host = found.Groups["host"].Value, IsFinal = true, IsMarked = found.Groups["again"].Success }
        : null;

    private static ProbeLine? Frame(string text)
    {
        if (Totals().Match(text) is { Success: true } totals)
        {
            var summary = new Summary(totals.Count("sent"), totals.Count("received"), totals.Number("ms") / 1e3);
            double percent = 100.0 * (summary.Sent - summary.Received) / summary.Sent;
            return totals.Groups["host"].Success ? summary with { Tool = Fping, Host = totals.Groups["host"].Value }
                : Math.Abs(percent - (totals.Number("percent") ?? percent)) > 1 ? null
                : summary;
        }

        Match start = FirstLine().Match(text);
        return !start.Success ? Remarks().IsMatch(text) ? new Remark() : null
            : start.Groups["irtt"].Success ? new Start(0) { Tool = Irtt, Host = start.Groups["host"].Value }
            : new Start(start.Groups["bsd"].Success ? 0 : 1) { Host = start.Groups["host"].Value };
    }

    private static Summary? ListOfDelays(string text)
    {
        Match list = FpingList().Match(text);
        float[] millis = [.. list.Groups["ms"].Captures.Select(ms => ms.Value == "-" ? Trace.Lost : float.Parse(ms.Value, null))];
        var summary = new Summary(millis.Length, millis.Count(float.IsFinite)) { Millis = millis };
        return list.Success ? summary with { Tool = Fping, Host = list.Groups["host"].Value } : null;
    }

    private static float MillisIn(Match field, double otherUnit) =>
        (float?)(1e3 * field.Number("time") * (TimeUnit.Seconds(field.Groups["unit"].Value) ?? otherUnit)) ?? Trace.Untimed;

    // Only Czech translates the name of the number, and Georgian misspells it.
    [GeneratedRegex(
        $@"(icmp?_[sr]e?q\w?|(?<bare>\bseq)|po\S\S?ad\S\S?) ?[= ](?<seq>{Whole})",
        RegexOptions.ExplicitCapture | RegexOptions.RightToLeft)]
    private static partial Regex Sequence();

    [GeneratedRegex(" (ttl|hlim) ?=", Options)]
    private static partial Regex HopLimit();

    // The last field that has a unit, in any language. A bracket after it marks a duplicate or a bad checksum.
    [GeneratedRegex(
        $@"^.*(?<!(ttl|hlim) ?)[=<](?<time>{Real})\s*(?<unit>(?>[^\s0-9=<().,][^\s0-9=(（]*))(?! ?=)"
            + @"(?<mark>[^(（0-9]*(（|\((?!DIFFERENT)[^)]*(!|[^ -~])))?",
        Options)]
    private static partial Regex RoundTrip();

    [GeneratedRegex(@" (ttl|hlim) ?=[0-9]+( \(.*\))?$", Options)]
    private static partial Regex UntimedReply();

    [GeneratedRegex($@" (?<name>\w+)=(?<time>-?{Real})(?<unit>[^\s0-9]{{0,3}}s)\b", Options)]
    private static partial Regex IrttField();

    [GeneratedRegex(
        $@"{FpingHost} (?<again>duplicate for )?\[(?<seq>{Whole})\], (timed out|[0-9]+ bytes, (?<ms>{Real}) ms)", Options)]
    private static partial Regex FpingResult();

    [GeneratedRegex($@"{FpingHost}( (?<ms>-|[0-9]{{1,2}}\.[0-9]{{1,3}}|[0-9]{{3,6}})){{2,}}$", Options)]
    private static partial Regex FpingList();

    // The third is Linux in any language: sent, received, perhaps +duplicates and +errors, the percentage lost, the time.
    [GeneratedRegex(
        $@"{FpingHost} xmt/rcv/%\w+ = (?<sent>{Whole})/(?<received>{Whole})"
            + $"|packets sent/received: (?<sent>{Whole})/(?<received>{Whole})"
            + $@"|(?<![0-9.:+])(?<sent>{Whole})[^0-9+%]{{2,}}(?<received>{Whole})([^0-9+%]+\+[0-9]+)*[^0-9+%.]+"
            + $"((?<percent>{Real}) ?%|%(?<percent>{Real}))([^0-9]+(?<ms>{Whole}))?|(?<sent>{Whole}) packets transmitted, "
            + $"(?<received>{Whole}) (packets )?received",
        Options)]
    private static partial Regex Totals();

    // Linux counts from 1. BusyBox and the BSDs, with a colon straight after the address, count from 0.
    [GeneratedRegex(
        $@"(PING|[^ -~]) (?<host>[^\s(]+) ?\((\S+ \()?{Address}(%\S+?)?\)(( from \S+)?(?<bsd>:) [0-9]+ data bytes|.* [0-9]+)"
            + @"|PING(?<bsd>6)\(.*--> (?<host>\S+)|(?<irtt>\[Connecting\]) connecting to (?<host>\S+)",
        Options)]
    private static partial Regex FirstLine();

    // The summary's heading and its times, ping's own complaints, and macOS's dump of a packet that bounced.
    [GeneratedRegex(
        @"-- .* --|= [0-9.,]+/[0-9.,]+/|\bpipe [0-9]|\bping6?: |PATTERN: |WARNING: |Unreachable|Vr HL TOS|4 +5 +\w\w \w{4} ",
        Options)]
    private static partial Regex Remarks();

    internal sealed record Start(int FirstNumber) : ProbeLine;

    /// <param name="Stamp">When the line was printed, in seconds; NaN if it does not say.</param>
    internal sealed record Packet(long Number, float Millis, double Stamp) : ProbeLine
    {
        /// <summary>A duplicate, or else a damaged reply.</summary>
        public bool IsMarked { get; init; }

        /// <summary>No late reply can follow this failure.</summary>
        public bool IsFinal { get; init; }

        public bool IsFromEspIdf { get; init; }

        public string From { get; init; } = "";

        public bool Arrived => !float.IsNaN(Millis);
    }

    internal sealed record Summary(long Sent, long Received, double? Seconds = null) : ProbeLine
    {
        /// <summary>Every packet's delay, as fping -C lists them.</summary>
        public float[] Millis { get; init; } = [];
    }

    /// <summary>A line that is understood, and says nothing of any packet.</summary>
    internal sealed record Remark : ProbeLine;
}
