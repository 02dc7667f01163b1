using System.Numerics;
using System.Runtime.InteropServices;
using Gainc.Design;
using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Gathers the rows of one source in a table, and settles what their sequence numbers mean.</summary>
/// <param name="names">The source's cell in each of <see cref="CsvColumns.Sources"/>.</param>
internal sealed class CsvSource(string[] names)
{
    private readonly Dictionary<double, int> _uncertainties = [];

    public string[] Names { get; set; } = names;

    public TraceDraft Draft { get; } = new("");

    public NumberSet Numbers { get; } = new();

    public int Count => Draft.Rows.Count;

    public void Add(PacketRow packet)
    {
        Draft.Rows.Add(packet);
        Numbers.Add(packet.Number);
    }

    /// <summary>Counted in steps of 10 µs, rounded up, to need no memory for each row.</summary>
    public void AddUncertainty(double millis) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_uncertainties, Math.Ceiling((100 * Math.Abs(millis)) - 1e-6) / 100, out _)++;

    /// <summary>Makes the draft ready to finish.</summary>
    /// <param name="layout">The table's.</param>
    /// <param name="others">The sequence numbers of the table's other rows.</param>
    /// <param name="file">For messages.</param>
    public void Number(CsvLayout layout, NumberSet[] others, string file)
    {
        CsvColumns columns = layout.Columns;
        PacketRows rows = Draft.Rows;
        Draft.IsRoundTrip = columns.Has(ColumnRole.Rtt) && columns.Timing == columns[ColumnRole.Rtt];
        Draft.TimesAreSeconds = layout.TimeUnitSeconds is not null;
        Draft.KeepsNumbers = columns.Has(ColumnRole.Seq);
        Draft.ClockUncertaintyMillis = UncertaintyPercentile(0.99);
        if (columns.IsOwnFormat)
        {
            Draft.GapsAreLosses = false;
            RefuseRepeats(file);
            return;
        }

        int stepsBack = Steps((before, row) => Draft.KeepsNumbers ? row.Number < before.Number : row.SentAt < before.SentAt);
        if (stepsBack > Math.Max(1, 0.75 * (Count - 1)))
        {
            rows.Reverse();
            Draft.Notes.Add("The newest row comes first.");
        }

        if (!Draft.KeepsNumbers)
        {
            for (int index = 0; index < Count; index++)
            {
                rows[index].Number = index;
            }

            Draft.Notes.Add("There is no sequence number, so each row is one packet and a packet with no row goes unnoticed.");
            return;
        }

        if (Numbers.IsInterleavedWith(others))
        {
            Draft.GapsAreLosses = false;
            Draft.Warnings.Add("The gaps in the sequence numbers belong to other rows of the file, so no gap counts as a loss."
                + (columns.ShowsLosses ? "" : " Nothing else in the file shows a loss."));
        }

        FollowCounter(layout, file);
    }

    private void FollowCounter(CsvLayout layout, string file)
    {
        var counter = SequenceCounter.Renumber(Draft.Rows, layout.TimesAreSending);
        Draft.Restarts = counter.Restarts;
        int leapsBack = counter.Restarts + Steps((before, row) => row.Number < before.Number - 32);
        string label = layout.Head.Label(layout.Columns[ColumnRole.Seq]);
        if (leapsBack > Math.Max(2, Count / 8))
        {
            throw new BadInputException($"'{file}': {label} leaps back {leapsBack:N0} times in {Count:N0} rows, so the file "
                + "mixes several "
                + "sources or is not in order. Name the column that tells sources apart with --column source=NAME, or sort the "
                + "rows by time.");
        }

        if (counter.Wraps > 0)
        {
            Draft.Notes.Add($"Wraps of the sequence number: {counter.Wraps:N0}.");
        }

        if (counter.Restarts > 0)
        {
            Draft.Warnings.Add($"Restarts of the sequence number: {counter.Restarts:N0}. The runs were joined, and packets "
                + "lost between them are not counted. If they are different sources, separate them with --column source=NAME.");
        }

        if (Steps((before, row) => row.Number == before.Number) > Math.Max(2, 0.4 * Count))
        {
            Draft.Warnings.Add("Most packets have several rows, which were read as duplicates. If they are different paths, "
                + "separate them with --column source=NAME.");
        }

        if (Draft.GapsAreLosses)
        {
            WarnOfOddGaps(label);
        }
    }

    private void WarnOfOddGaps(string label)
    {
        long stride = 0;
        long widest = 0;
        for (int index = 1; index < Count; index++)
        {
            long step = Draft.Rows[index].Number - Draft.Rows[index - 1].Number;
            stride = stride == 1 ? 1 : (long)BigInteger.GreatestCommonDivisor(stride, step);
            widest = Math.Max(widest, step);
        }

        if (stride > 1 && Count >= 6)
        {
            Draft.Warnings.Add($"{label} only moves in steps of {stride}, and the numbers between count as lost. If they were "
                + "never sent, give --column seq=none.");
        }
        else if (widest > Math.Max(100, Count))
        {
            Draft.Warnings.Add($"{label} skips {widest - 1:N0} numbers at once, which count as lost. If that was no outage, cut "
                + "the trace there with --where.");
        }
    }

    private int Steps(Func<PacketRow, PacketRow, bool> counts) =>
        Enumerable.Range(1, Count - 1).Count(index => counts(Draft.Rows[index - 1], Draft.Rows[index]));

    private void RefuseRepeats(string file)
    {
        var seen = new NumberSet();
        for (int index = 0; index < Count; index++)
        {
            long number = Draft.Rows[index].Number;
            if (seen.Contains(number))
            {
                throw new BadInputException($"'{file}' has packet {number} of '{Draft.Source}' twice, so it joins several "
                    + "recordings. Keep each in a file of its own.");
            }

            seen.Add(number);
        }
    }

    // Not the greatest: the first packets, sent before the clocks settle, would set the margin for all.
    private double UncertaintyPercentile(double share) =>
        Percentile.OfCounts(_uncertainties.Select(step => (step.Key, (long)step.Value)), share) ?? 0;
}
