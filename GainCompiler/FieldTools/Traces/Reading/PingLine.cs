using System.Globalization;
using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>What one line of ping's output says. Windows translates its lines, so those are known by their shape.</summary>
internal abstract partial record PingLine
{
    private const string ReplyWords = " bytes from ";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    // Windows may translate the unit, which is then known by the TTL after it. Digits are no unit: "seq=12 ttl=" is not 1 ms.
    private const string Milliseconds = @"(ms\b|мс|[^\s0-9]{1,4} TTL=)";

    public static PingLine? Parse(string text)
    {
        string line = PlainText.Of(text);
        double stamp = double.NaN;
        if (Stamp().Match(line) is { Success: true } prefix)
        {
            stamp = prefix.Groups["epoch"].Success ? ValueOf(prefix, "epoch") : stamp;
            line = line[prefix.Length..];
        }

        int from = line.IndexOf(ReplyWords, StringComparison.Ordinal);
        if ((from >= 0 || line.Contains("icmp_", StringComparison.Ordinal)) && Sequence().Match(line) is { Success: true } numbered)
        {
            bool replied = from >= 0 && !Damaged().IsMatch(line);
            float delay = replied ? RoundTripOf(line) : Trace.Lost;
            return new Packet(
                (int)ValueOf(numbered, "seq"), delay, stamp - (delay / 1e3), line.Contains("DUP!", StringComparison.Ordinal))
            {
                From = replied ? line[(from + ReplyWords.Length)..].Split(' ', 2)[0] : "",
            };
        }

        if (UnixStart().Match(line) is { Success: true } unix)
        {
            // Linux counts from 1; BusyBox and the BSDs, with a colon straight after the address, count from 0.
            return new Start(unix.Groups["host"].Value, unix.Groups["bsd"].Success ? 0 : 1);
        }

        if (UnixSummary().Match(line) is { Success: true } summary)
        {
            double? seconds = summary.Groups["ms"].Success ? ValueOf(summary, "ms") / 1e3 : null;
            return new Summary((int)ValueOf(summary, "sent"), (int)ValueOf(summary, "received"), seconds);
        }

        return ParseWindows(line, stamp);
    }

    private static PingLine? ParseWindows(string line, double stamp)
    {
        if (WindowsReply().IsMatch(line))
        {
            float delay = RoundTripOf(line);
            return new Packet(null, delay, stamp - (delay / 1e3), false);
        }

        if (WindowsSummary().Match(line) is { Success: true } summary)
        {
            return new Summary((int)ValueOf(summary, "sent"), null, null);
        }

        if (WindowsStart().Match(line) is { Success: true } start)
        {
            return new Start(start.Groups["host"].Value, null);
        }

        return line.EndsWith('.') || line.EndsWith('。') ? new Sentence(WindowsFailure().IsMatch(line)) : null;
    }

    private static float RoundTripOf(string line) =>
        RoundTrip().Match(line) is { Success: true } time ? (float)ValueOf(time, "ms") : Trace.Untimed;

    private static double ValueOf(Match match, string group) =>
        double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    // The stamp of ping -D, or a date and time of day that a shell loop put in front.
    [GeneratedRegex(
        @"^(\[(?<epoch>[0-9]{9,11}([.,][0-9]+)?)\]"
            + @"|\[?([0-9./-]{8,10}[ T])?[0-9]{1,2}:[0-9]{2}:[0-9]{2}([.,][0-9]+)?( [AP]M)?\]?( -|:)?)\s+",
        Options)]
    private static partial Regex Stamp();

    [GeneratedRegex(@"[_ ][sr]eq[= ](?<seq>[0-9]{1,9})\b", RegexOptions.ExplicitCapture)]
    private static partial Regex Sequence();

    [GeneratedRegex(@"BAD CHECKSUM|unreachable|exceeded", Options)]
    private static partial Regex Damaged();

    [GeneratedRegex(@"[=<] ?(?<ms>[0-9]{1,9}([.,][0-9]+)?) ?" + Milliseconds, Options)]
    private static partial Regex RoundTrip();

    [GeneratedRegex(
        @"^PING((?<bsd>6)\(.*--> (?<host>\S+)"
            + @"| (?<host>[^\s(]+) ?\(([^)]*\)( from \S+)?(?<bsd>:) [0-9]+ data bytes|.* (bytes of data|data bytes)))",
        Options)]
    private static partial Regex UnixStart();

    [GeneratedRegex(
        @"^(?<sent>[0-9]{1,9}) packets transmitted, (?<received>[0-9]{1,9}) (packets )?received(.*time (?<ms>[0-9]+) ?ms)?",
            Options)]
    private static partial Regex UnixSummary();

    [GeneratedRegex(@"= ?(?<sent>[0-9]{1,9})\D+= ?[0-9]+\D+= ?[0-9]+ *(\(|$)", Options)]
    private static partial Regex WindowsSummary();

    [GeneratedRegex(
        @"[0-9a-f][.:][0-9a-f].*:.*[^\s=<][=<][0-9]{1,9} ?" + Milliseconds + @"|::.*: .*[=<][0-9]{1,9} ?(ms\b|мс)", Options)]
    private static partial Regex WindowsReply();

    [GeneratedRegex(
        @"(?<host>[0-9]{1,3}(\.[0-9]{1,3}){3}|[0-9a-f]*:[0-9a-f]*:[0-9a-f:%]*)\]?\s(.*\s)?[0-9]{1,5}\s?[^\s0-9.:].*[:：]$", Options)]
    private static partial Regex WindowsStart();

    [GeneratedRegex(
        @"timed out|unreachable|failure|transmit failed|expired|no resources|hardware error|needs to be fragmented", Options)]
    private static partial Regex WindowsFailure();

    /// <param name="Host">Only ever text.</param>
    /// <param name="FirstNumber">Null on Windows, which does not number its packets.</param>
    internal sealed record Start(string Host, int? FirstNumber) : PingLine;

    internal sealed record Packet(int? Number, float RoundTripMillis, double SentAt, bool MarkedDuplicate) : PingLine
    {
        /// <summary>Who replied, where the line says.</summary>
        public string From { get; init; } = "";
    }

    /// <summary>In the middle of a run on Windows, any sentence stands for a packet that failed.</summary>
    internal sealed record Sentence(bool IsKnownFailure) : PingLine;

    /// <param name="Sent">The packets of the run so far.</param>
    /// <param name="Received">Null on Windows, which counts an error from a router as a reply.</param>
    /// <param name="Seconds">From the first packet to the last.</param>
    internal sealed record Summary(int Sent, int? Received, double? Seconds) : PingLine;
}
