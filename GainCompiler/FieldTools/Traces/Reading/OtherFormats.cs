using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>
/// Files that look like traces but are not one row for each probe. Read as if they were, most would show no loss.
/// </summary>
internal static partial class OtherFormats
{
    public const string Remedy = "Record each probe instead, with gainc probe, ping, fping -C N or irtt client, or as a CSV file "
        + "with a row for each packet.";

    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.NonBacktracking;

    /// <param name="head">The start of the file.</param>
    /// <param name="numbersAreChosen">The user has named the column of sequence numbers, as a capture may have one.</param>
    /// <returns>What the file is, as the end of a sentence; null if it may be a trace.</returns>
    public static string? Name(string head, bool numbersAreChosen) =>
        Json().IsMatch(head) ? Iperf().IsMatch(head) ? "iperf's totals in JSON" : "JSON, of which gainc reads only irtt's"
        : Mtr().IsMatch(head) ? "a summary by mtr or traceroute, with totals for each hop"
        : Iperf().IsMatch(head) ? "a report by iperf, with totals for each interval"
        : !numbersAreChosen && Capture().IsMatch(head)
            ? "a packet list from Wireshark, tshark or tcpdump, which numbers the frames that it saw and so shows no loss"
        : null;

    [GeneratedRegex(@"^\s*(\{\s*[""'}]|\[\s*([{\[""]|(null|[-0-9.]+)\s*,\s*(null|[-0-9.]+\s*(,|\]\s*$))))", Options)]
    private static partial Regex Json();

    [GeneratedRegex(@"Mtr_Version|Loss%\W+Snt\b|WinMTR|<MTR |traceroute6? to |Tracing route to ", Options)]
    private static partial Regex Mtr();

    // iperf 2's CSV has no headings: a time, two addresses with ports, an id and an interval.
    [GeneratedRegex(
        @"Interval\W+Transfer\W+B(itrate|andwidth)|Lost/Total|bits_per_second|\biperf ?3\b.*"""
            + @"|^[0-9.]{14,},([^,\n]+,){5}[0-9.]+-[0-9.]+,",
        Options)]
    private static partial Regex Iperf();

    [GeneratedRegex(@"No\.\W.*\b(Destination|Protocol|Info)\b|frame\.number|_ws\.col|Echo \(ping\) re|ICMP6?,? \[?.*echo request", Options)]
    private static partial Regex Capture();
}
