using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>A column's heading, taken apart: "RoundTrip (ms)" is the words "round" and "trip" and a unit.</summary>
internal sealed partial class ColumnName
{
    /// <summary>The rank of a name that is a role's by itself, and of one that only hints at it.</summary>
    public const int Certain = 2;
    public const int Hinted = 1;

    private static readonly Dictionary<ColumnRole, (string[] Names, string[] Hints)> Vocabulary = new()
    {
        [ColumnRole.Seq] = Of("seq seqno seqnr seqnum seqnumber seqid sequence sequenceno sequencenum sequencenumber sequenceid "
            + "icmpseq packetid packetno packetnumber pktid fcnt framecounter",
            "packet pkt counter sn index idx sample no n k"),
        [ColumnRole.Sent] = Of("sent sentat senttime sendtime sendingtime timesent sentslot senttick senttimestamp sendtimestamp "
            + "sendts send tx txtime txtimestamp txts ttx tsend tsent",
            "time timestamp ts t datetime epoch unixtime elapsed"),
        [ColumnRole.Arrived] = Of("receivedat receivedtime receivetime recvtime timereceived arrival arrivaltime arrivedat "
            + "rxtime rxtimestamp rxts recvts recvtimestamp receivetimestamp trx trecv",
            ""),
        [ColumnRole.Received] = Of(
            "received isreceived recv rx rxok ok success delivered arrived ack acked applied replyapplied replied",
            "status result outcome"),
        [ColumnRole.Lost] = Of("lost islost loss packetloss packetlost dropped drop timeout timedout missed", ""),
        [ColumnRole.Delay] = Of("delay latency owd oneway onewaydelay onewaylatency", ""),
        [ColumnRole.Rtt] = Of("rtt roundtrip roundtriptime roundtripdelay roundtriplatency ping pingtime responsetime", ""),
        [ColumnRole.Source] = Of("path pathname pathid source sourceid src srcid srcip srcaddr sender senderid node nodeid mote "
            + "moteid device deviceid link linkid host hostname target destination dest dst dstip flow flowid interface",
            ""),
        [ColumnRole.Uncertainty] = Of("clockuncertainty", ""),
    };

    private readonly string[] _words;

    public ColumnName(string text)
    {
        Text = text;
        List<string> words = [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];
        Key = string.Concat(words);
        if (words.Count > 1 && TimeUnit.Seconds(words[^1]) is { } unit)
        {
            UnitSeconds = unit;
            words.RemoveAt(words.Count - 1);
        }

        _words = [.. words];
        Stem = string.Concat(words);
    }

    public string Text { get; }

    /// <summary>The name without case, spaces and punctuation.</summary>
    public string Key { get; }

    /// <summary>The key without the unit.</summary>
    public string Stem { get; }

    public double? UnitSeconds { get; }

    /// <summary>The column sums up many packets, as a loss rate or a mean delay does.</summary>
    public bool IsTotal => Stem is "avg" or "total" or "transmitted" or "packetssent" or "packetstransmitted" or "packetsreceived"
        || (Mentions("loss", "lost", "dropped", "delivery", "success")
            && (Text.Contains('%') || Mentions("percent", "percentage", "pct", "rate", "ratio", "count", "total")))
        || (Mentions("avg", "average", "mean", "median", "min", "max")
            && Mentions("rtt", "trip", "roundtrip", "delay", "latency", "ping", "response"));

    /// <summary>A logger that pings several hosts heads each column with an address.</summary>
    public static bool IsAddress(string cell) => Address().IsMatch(cell);

    /// <summary>How surely the name stands for a role: <see cref="Certain"/>, <see cref="Hinted"/> or 0.</summary>
    public int Rank(ColumnRole role)
    {
        // "received" is a flag, and "received_ms" is a time.
        if (UnitSeconds is not null && Stem is "received" or "recv" or "rx" or "arrived")
        {
            return role == ColumnRole.Arrived ? Certain : 0;
        }

        (string[] names, string[] hints) = Vocabulary[role];
        bool roundTrip = Mentions("rtt") || Stem.Contains("roundtrip", StringComparison.Ordinal);
        bool mentioned = role switch
        {
            ColumnRole.Rtt => roundTrip,
            ColumnRole.Delay => !roundTrip && Mentions("delay", "latency"),
            _ => false,
        };
        bool unitFits = UnitSeconds is null
            || role is not (ColumnRole.Seq or ColumnRole.Lost or ColumnRole.Received or ColumnRole.Source);
        bool named = names.Contains(Stem) || (role == ColumnRole.Rtt && IsAddress(Text));
        return !unitFits ? 0 : named ? Certain : mentioned || hints.Contains(Stem) ? Hinted : 0;
    }

    private bool Mentions(params string[] words) => _words.Intersect(words).Any();

    private static (string[] Names, string[] Hints) Of(string names, string hints) =>
        (names.Split(' '), hints.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"^([0-9]{1,3}(\.[0-9]{1,3}){3}|[0-9a-fA-F:]*::[0-9a-fA-F:]*)$")]
    private static partial Regex Address();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\d+")]
    private static partial Regex Word();
}
