using Gainc.Design;

namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>
/// One run of numbered packets to one host, held against its summary and against the lines that were not understood.
/// </summary>
/// <param name="firstNumber">Null if the run's first line is missing.</param>
internal sealed class ProbeRun(TraceDraft draft, string file, long? firstNumber)
{
    private const int Modulus = 1 << 16, ReorderReach = 4096;

    private readonly int _firstRow = draft.Rows.Count;
    private readonly NumberSet _settled = new();
    private long _lowest = firstNumber ?? long.MaxValue, _highest = firstNumber - 1 ?? -1, _replies;
    private ProbeLine.Packet? _newestReply;
    private ProbeLine.Summary? _summary;
    private UnreadLine? _doubt;

    public TraceDraft Draft => draft;

    public bool IsSummed => _summary is not null;

    /// <summary>A line since the last packet. The next packet's number shows whether it can have stood for one.</summary>
    public UnreadLine? Unread { get; set; }

    private long Span => draft.Rows.Count == _firstRow ? 0 : _highest - _lowest + 1;

    /// <summary>Without first lines, only the numbers show where the next run begins.</summary>
    public bool Continues(ProbeLine.Packet packet)
    {
        long number = Unwrap(packet.Number), back = (_newestReply?.Number ?? 0) - number;
        bool repeats = !packet.IsMarked && _settled.Contains(number) && (packet.Arrived || packet.IsFinal || back > 0);
        if (repeats && packet.Arrived && back <= 3 && _newestReply is { } newest && packet.From != newest.From)
        {
            throw new BadInputException($"'{file}' mixes the lines of several pings. Give each ping a file of its own.");
        }

        // A reply that others have overtaken was on its way for longer than they, by the time between them: 10 ms or more each.
        bool tooQuickToBeLate = back > 3 && !packet.IsMarked && packet.Millis < _newestReply?.Millis + (10 * (back - 3));
        bool wentFarBack = packet.Number < _highest % Modulus && number - _highest > ReorderReach;
        return firstNumber is not null || !(repeats || tooQuickToBeLate || wentFarBack);
    }

    public void Add(ProbeLine.Packet packet)
    {
        long number = Unwrap(packet.Number);
        (_doubt, Unread) = (_doubt ?? (number == _highest + 1 ? null : Unread), null);
        (_lowest, _highest) = (Math.Min(_lowest, number), Math.Max(_highest, number));
        bool known = _settled.Contains(number), arrived = packet.Arrived && (known || !packet.IsMarked);
        draft.WarnIf(arrived && packet.From != (_newestReply ?? packet).From, "The replies come from several hosts, and the "
            + "fastest for each packet counts, so this is not one path. Ping one host, into a file of its own.");
        draft.Rows.Add(new PacketRow(number, packet.Stamp - (packet.Millis / 1e3), arrived ? packet.Millis : Trace.Lost));
        if (!known && (arrived || packet.IsFinal))
        {
            _settled.Add(number);
            _replies += arrived ? 1 : 0;
            _newestReply = arrived && !(number < _newestReply?.Number) ? packet with { Number = number } : _newestReply;
        }
    }

    public void Confirm(ProbeLine.Summary summary)
    {
        string counts =
            $"counts {summary.Sent} packets and {summary.Received} replies, but the lines show {Span} and {_replies}.";
        _summary = summary.Received <= _replies ? summary : throw (_doubt ?? Unread)?.Refusal(file) ?? new BadInputException(
            $"'{file}': the summary {counts} Totals say nothing of bursts or delays: record a line for each packet, without -q, "
            + "-Q or -f. For an excerpt of a longer run, leave the summary out.");
        draft.WarnIf(summary.Sent < Span || summary.Received < _replies, $"The summary {counts} The lines were used.");

        // Linux's time runs from the first packet to the last. ESP-IDF's is the sum of its round trips.
        if (summary is { Sent: > 1, Seconds: > 0 } && !(_newestReply?.IsFromEspIdf ?? firstNumber is null))
        {
            draft.SpacingSeconds ??= summary.Seconds / (summary.Sent - 1);
        }
    }

    /// <summary>Numbers the run's packets on from the run before.</summary>
    public void End()
    {
        if (_summary is null && (_doubt ?? (Unread is { IsCut: false } ? Unread : null)) is { } doubt)
        {
            throw doubt.Refusal(file);
        }

        // fping gives each loss a line, unless it is old or those lines were filtered out.
        if (_summary is null && (_replies == draft.Rows.Count - _firstRow || _newestReply?.Tool != ProbeLine.Fping))
        {
            draft.BlindSpot = "There is no summary line, so losses "
                + $"{(firstNumber is null ? "at either end" : "after the last line")} may be missing from the count.";
        }

        long count = Math.Max(Span, _summary?.Sent ?? 0), first = Math.Min(_lowest, Math.Max(_highest - count + 1, 1));
        long shift = _firstRow == 0 ? 0 : draft.Rows[_firstRow - 1].Number + 1 - first;
        for (int row = _firstRow; row < draft.Rows.Count; row++)
        {
            draft.Rows[row].Number += shift;
        }

        if (count > 0)
        {
            // The first and last packets get rows of their own, since Linux prints nothing for a loss.
            draft.Rows.Add(new PacketRow(first + shift, double.NaN, Trace.Lost));
            draft.Rows.Add(new PacketRow(first + shift + count - 1, double.NaN, Trace.Lost));
        }
    }

    private long Unwrap(long printed)
    {
        long ahead = (printed - _highest) & (Modulus - 1);
        long unwrapped = _highest + (ahead > Modulus - ReorderReach ? ahead - Modulus : ahead);
        return Span == 0 || unwrapped < 0 || printed >= Modulus ? printed : unwrapped;
    }
}
