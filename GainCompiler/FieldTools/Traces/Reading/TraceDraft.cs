using Gainc.Design;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>The rows of one source as a file gave them, and what its reader knows about them.</summary>
internal sealed class TraceDraft(string source)
{
    private const long MaxMissingNumbers = 20_000_000;

    /// <summary>What the file calls the sender or the path; empty if it does not say.</summary>
    public string Source { get; set; } = source;

    /// <summary>The column by which a filter picks this source.</summary>
    public string SourceColumn { get; set; } = "host";

    /// <summary>Numbered so that a duplicate shares its packet's number and no other packet does.</summary>
    public PacketRows Rows { get; } = new();

    public bool GapsAreLosses { get; set; } = true;

    /// <summary>The numbers are the file's own, so those of two sources in it can be compared.</summary>
    public bool KeepsNumbers { get; set; }

    public bool IsRoundTrip { get; set; }

    public bool TimesAreSeconds { get; set; }

    public double? SpacingSeconds { get; set; }

    public double ClockUncertaintyMillis { get; set; }

    public int Restarts { get; set; }

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Puts the packets in the order of sending. Of several copies of a packet, the fastest counts.</summary>
    public Trace Finish(string name, TraceRequest request)
    {
        (long first, int count, bool timed) = Extent(request.File);
        float[] delays = new float[count];
        double[]? times = timed ? new double[count] : null;
        bool[] listed = new bool[count];
        Array.Fill(delays, Trace.Lost);
        times?.AsSpan().Fill(double.NaN);
        float scale = IsRoundTrip && request.HalveRoundTrips ? 0.5f : 1;
        int duplicates = 0;
        int reordered = 0;
        int newest = 0;
        for (int index = 0; index < Rows.Count; index++)
        {
            PacketRow row = Rows[index];
            int slot = (int)(row.Number - first);
            listed[slot] = true;
            if (times is not null && double.IsNaN(times[slot]))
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

        int missing = listed.AsSpan().Count(false);
        if (!GapsAreLosses && missing > 0)
        {
            delays = Listed(delays, listed, count - missing);
            times = times is null ? null : Listed(times, listed, count - missing);
        }

        if (times is not null && !SendingTimes.Complete(times))
        {
            Warnings.Add("The sending times do not rise with the packets, so they were not used. If that column is a delay, "
                + "pick it with --column delay=NAME or --column rtt=NAME.");
            times = null;
        }

        bool hasDelays = Array.Exists(delays, float.IsFinite);
        Describe(missing, duplicates, reordered);
        DescribeDelays(delays, hasDelays, request);
        return new Trace
        {
            Name = name,
            File = request.File,
            DelayMillis = delays,
            HasDelays = hasDelays,
            SentAt = times,
            SentAtIsSeconds = TimesAreSeconds,
            SpacingSeconds = times is not null && TimesAreSeconds ? SendingTimes.Spacing(times) : SpacingSeconds,
            FirstNumber = KeepsNumbers && Restarts == 0 && delays.Length == count ? first : null,
            ClockUncertaintyMillis = ClockUncertaintyMillis,
            Duplicates = duplicates,
            Reordered = reordered,
            Restarts = Restarts,
            Notes = [.. Notes.Distinct()],
            Warnings = [.. Warnings.Distinct()],
        };
    }

    private static T[] Listed<T>(T[] values, bool[] listed, int count)
    {
        var kept = new T[count];
        for (int slot = 0, next = 0; next < count; slot++)
        {
            if (listed[slot])
            {
                kept[next++] = values[slot];
            }
        }

        return kept;
    }

    private (long First, int Count, bool Timed) Extent(string file)
    {
        long first = long.MaxValue;
        long last = long.MinValue;
        bool timed = false;
        for (int index = 0; index < Rows.Count; index++)
        {
            first = Math.Min(first, Rows[index].Number);
            last = Math.Max(last, Rows[index].Number);
            timed |= !double.IsNaN(Rows[index].SentAt);
        }

        return last - first - Rows.Count < MaxMissingNumbers
            ? (first, (int)(last - first + 1), timed)
            : throw new BadInputException($"'{file}': the sequence numbers of {Rows.Count:N0} rows run from {first} to "
                + $"{last}, which "
                + $"leaves over {MaxMissingNumbers:N0} missing. Correct the stray number, or choose the column with "
                + "--column seq=NAME or --column seq=none.");
    }

    private void Describe(int missing, int duplicates, int reordered)
    {
        if (missing > 0)
        {
            Notes.Add(
                $"Sequence numbers with no line: {missing:N0}, {(GapsAreLosses ? "counted as lost" : "left out as not measured")}.");
        }

        if (duplicates + reordered > 0)
        {
            Notes.Add($"Duplicates: {duplicates:N0} (the fastest copy counts). Out of order: {reordered:N0}.");
        }
    }

    private void DescribeDelays(float[] delays, bool hasDelays, TraceRequest request)
    {
        if (hasDelays && IsRoundTrip)
        {
            Notes.Add(request.HalveRoundTrips
                ? "Round trips are halved, which assumes that both directions are alike. A loss in either direction counts."
                : "Round trips are taken whole, as the state's way out plus the command's way back; --round-trip half halves them. "
                    + "A loss in either direction counts.");
        }

        int untimed = delays.AsSpan().Count(Trace.Untimed);
        if (hasDelays && untimed > 0)
        {
            Warnings.Add($"Packets that arrived but have no delay: {untimed:N0}. They count as late for every deadline.");
        }

        if (Array.Exists(delays, delay => delay < -ClockUncertaintyMillis))
        {
            Warnings.Add("Some delays are negative, so the two clocks disagree and every delay is too short. Correct the offset, "
                + "or allow for it with --clock-uncertainty.");
        }
    }
}
