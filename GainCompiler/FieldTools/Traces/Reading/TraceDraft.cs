using Gainc.Design;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>The rows of one source as a file gave them, and what its reader knows about them.</summary>
internal sealed class TraceDraft(string source)
{
    private const long MaxMissingNumbers = 20_000_000;

    private readonly List<string> _notes = [], _warnings = [];

    /// <summary>What the file calls the sender or the path; empty if it does not say.</summary>
    public string Source { get; set; } = source;

    /// <summary>The column by which a filter picks this source.</summary>
    public string SourceColumn { get; set; } = "host";

    /// <summary>The source is a path of a problem, so a request for another name is a mistake.</summary>
    public bool NamesAPath { get; set; }

    /// <summary>Numbered so that a duplicate shares its packet's number and no other packet does.</summary>
    public PacketRows Rows { get; } = new();

    public bool GapsAreLosses { get; set; } = true;

    /// <summary>How a note speaks of the numbers that no row has.</summary>
    public string GapsName { get; init; } = "Sequence numbers with no line";

    /// <summary>The numbers are the file's own, so those of two sources in it can be compared.</summary>
    public bool KeepsNumbers { get; set; }

    public bool IsRoundTrip { get; set; }

    public bool IsOneWayOfIrtt { get; init; }

    public bool TimesAreSeconds { get; set; }

    public double? SpacingSeconds { get; set; }

    public double ClockUncertaintyMillis { get; set; }

    public int Restarts { get; set; }

    public int UnreadLines { get; set; }

    /// <summary>Which losses the file cannot show, as a sentence; null if it accounts for every packet sent.</summary>
    public string? BlindSpot { get; set; }

    public void Note(string sentence) => NoteIf(true, sentence);

    public void NoteIf(bool applies, string sentence) => _notes.AddRange(applies ? [sentence] : []);

    public void WarnIf(bool applies, string sentence) =>
        _warnings.AddRange(applies && !_warnings.Contains(sentence) ? [sentence] : []);

    /// <summary>Puts the packets in the order of sending. Of several copies of a packet, the fastest counts.</summary>
    public Trace Finish(string name, TraceRequest request)
    {
        (long first, int count, bool timed) = Extent(request);
        float[] delays = new float[count];
        double[] times = new double[timed ? count : 0];
        bool[] listed = new bool[count];
        Array.Fill(delays, Trace.Lost);
        Array.Fill(times, double.NaN);
        float scale = IsRoundTrip && request.HalveRoundTrips ? 0.5f : 1;
        int duplicates = 0, reordered = 0, newest = 0;
        for (int index = 0; index < Rows.Count; index++)
        {
            PacketRow row = Rows[index];
            int slot = (int)(row.Number - first);
            listed[slot] = true;
            if (timed && double.IsNaN(times[slot]))
            {
                times[slot] = row.SentAt;
            }

            if (!float.IsNaN(row.DelayMillis))
            {
                bool repeated = !float.IsNaN(delays[slot]);
                duplicates += repeated ? 1 : 0;
                reordered += !repeated && slot < newest ? 1 : 0;
                newest = Math.Max(newest, slot);
                delays[slot] = float.MinNumber(delays[slot], scale * row.DelayMillis);
            }
        }

        Rows.Release();
        int missing = listed.AsSpan().Count(false);
        if (!GapsAreLosses && missing > 0)
        {
            (delays, times) = (Listed(delays, listed), Listed(times, listed));
        }

        bool usesTimes = timed && SendingTimes.Complete(times), hasDelays = Array.Exists(delays, float.IsFinite);
        NoteIf(missing > 0,
            $"{GapsName}: {missing:N0}, {(GapsAreLosses ? "counted as lost" : "left out as not measured")}.");
        NoteIf(duplicates + reordered > 0, $"Duplicates: {duplicates:N0} (the fastest counts). Out of order: {reordered:N0}.");
        WarnIf(BlindSpot is not null, $"{BlindSpot} Give the number of packets that were sent with --sent N.");
        WarnIf(timed && !usesTimes, "The sending times do not rise with the packets, so they were not used. If that column is a "
            + "delay, pick it with --column delay=NAME or --column rtt=NAME.");
        DescribeDelays(delays, hasDelays, request);
        return new Trace
        {
            Name = name,
            File = request.File,
            DelayMillis = delays,
            HasDelays = hasDelays,
            SentAt = usesTimes ? times : null,
            SentAtIsSeconds = TimesAreSeconds,
            SpacingSeconds = usesTimes && TimesAreSeconds ? SendingTimes.Spacing(times) : SpacingSeconds,
            FirstNumber = KeepsNumbers && Restarts == 0 && delays.Length == count ? first : null,
            ClockUncertaintyMillis = ClockUncertaintyMillis,
            Duplicates = duplicates,
            Reordered = reordered,
            Restarts = Restarts,
            UnreadLines = UnreadLines,
            MayHideLosses = BlindSpot is not null,
            Notes = [.. _notes.Distinct()],
            Warnings = _warnings,
        };
    }

    private static T[] Listed<T>(T[] values, bool[] listed)
    {
        int kept = 0;
        for (int slot = 0; slot < values.Length; slot++)
        {
            values[kept] = values[slot];
            kept += listed[slot] ? 1 : 0;
        }

        return values[..kept];
    }

    private void DescribeDelays(float[] delays, bool hasDelays, TraceRequest request)
    {
        int untimed = delays.AsSpan().Count(Trace.Untimed);
        if (request.OneWay is not null && !(IsOneWayOfIrtt && (hasDelays || untimed == 0)))
        {
            throw new BadInputException($"'{request.File}' has no one-way delays of irtt for --one-way to take. Leave the flag "
                + "out, or record with irtt's wall clocks in step and its server's time stamps on.");
        }

        string meaning = !IsRoundTrip ? "The delays are one way, and as true as the two clocks agree."
            : request.HalveRoundTrips ? "Round trips are halved, which assumes that both directions are alike."
            : "Round trips are taken whole, as the state's way out plus the command's way back; --round-trip half halves them.";
        NoteIf(hasDelays && (IsRoundTrip || IsOneWayOfIrtt), $"{meaning} A loss in either direction counts.");
        WarnIf(hasDelays && untimed > 0, $"Packets that arrived but have no delay: {untimed:N0}. They miss every deadline.");
        WarnIf(Array.Exists(delays, delay => delay < -ClockUncertaintyMillis), "Some delays are negative, so the two clocks "
            + "disagree and every delay is too short. Correct the offset, or allow for it with --clock-uncertainty.");
    }

    private (long First, int Count, bool Timed) Extent(TraceRequest request)
    {
        (long first, long last, bool timed) = (long.MaxValue, long.MinValue, false);
        for (int index = 0; index < Rows.Count; index++)
        {
            (first, last) = (Math.Min(first, Rows[index].Number), Math.Max(last, Rows[index].Number));
            timed |= !double.IsNaN(Rows[index].SentAt);
        }

        if (request.Sent is { } sent)
        {
            long unseen = sent - (last - first + 1);
            if (unseen < 0 || !GapsAreLosses)
            {
                throw new BadInputException($"--sent {sent} does not fit '{request.File}', " + (GapsAreLosses
                    ? $"which spans {last - first + 1} packets. Give the number that the sender sent to this receiver, losses "
                        + "included."
                    : "in which a packet with no row was not measured. Leave the flag out."));
            }

            // A counter that fits within the number sent began at 0 or 1. Of any other, nothing says where it began.
            long before = last <= sent ? Math.Clamp(first - 1, 0, unseen) : 0;
            (first, last, BlindSpot) = (first - before, last + unseen - before, null);
            Note($"Of the {sent:N0} packets sent, {before:N0} count as lost before the first row and {unseen - before:N0} after "
                + "the last.");
        }

        return last - first - Rows.Count < MaxMissingNumbers
            ? (first, (int)(last - first + 1), timed)
            : throw new BadInputException($"'{request.File}': the sequence numbers of {Rows.Count:N0} rows run from {first} to "
                + $"{last}, which leaves over {MaxMissingNumbers:N0} missing. Correct the stray number, or choose the column "
                + "with --column seq=NAME or --column seq=none.");
    }
}
