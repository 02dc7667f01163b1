using System.Numerics;
using System.Runtime.InteropServices;
using Gainc.Design;
using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>Gathers the rows of one source in a table, and settles what their sequence numbers mean.</summary>
internal sealed class CsvSource
{
    // Counted in steps of 10 µs, rounded up, to need no memory for each row.
    private readonly Dictionary<double, int> _uncertainties = [];
    private bool _statesALoss;
    private long? _repeated;

    /// <summary>The source's cell in each of <see cref="CsvColumns.Sources"/>.</summary>
    public string[] Names { get; set; } = [];

    public TraceDraft Draft { get; } = new("");

    public NumberSet Numbers { get; } = new();

    private PacketRows Rows => Draft.Rows;

    public void Add(PacketRow packet, double? uncertaintyMillis)
    {
        Rows.Add(packet);
        _repeated ??= Numbers.Contains(packet.Number) ? packet.Number : null;
        Numbers.Add(packet.Number);
        _statesALoss |= float.IsNaN(packet.DelayMillis);
        if (uncertaintyMillis is { } millis && !float.IsNaN(packet.DelayMillis))
        {
            double step = Math.Ceiling((100 * Math.Abs(millis)) - 1e-6) / 100;
            CollectionsMarshal.GetValueRefOrAddDefault(_uncertainties, step, out _)++;
        }
    }

    /// <summary>Makes the draft ready to finish.</summary>
    /// <param name="others">The sequence numbers of the table's other rows.</param>
    public void Number(CsvLayout layout, NumberSet[] others, string file)
    {
        CsvColumns columns = layout.Columns;
        Draft.IsRoundTrip = columns.Has(ColumnRole.Rtt) && columns.Timing == columns[ColumnRole.Rtt];
        Draft.TimesAreSeconds = layout.TimeUnitSeconds is not null;
        Draft.KeepsNumbers = columns.Has(ColumnRole.Seq);

        // Not the greatest: the first packets, sent before the clocks settle, would set the margin for all.
        Draft.ClockUncertaintyMillis =
            Percentile.OfCounts(_uncertainties.Select(step => (step.Key, (long)step.Value)), 0.99) ?? 0;
        if (columns.IsOwnFormat)
        {
            Draft.NamesAPath = _repeated is null ? true : throw new BadInputException(
                $"'{file}' has packet {_repeated} of '{Draft.Source}' twice, so it joins several recordings. Keep each in a file "
                    + "of its own.");
            Draft.GapsAreLosses = false;
            return;
        }

        int stepsBack = Enumerable.Range(1, Rows.Count - 1).Count(index =>
            Draft.KeepsNumbers ? Rows[index].Number < Rows[index - 1].Number : Rows[index].SentAt < Rows[index - 1].SentAt);
        if (stepsBack > Math.Max(1, 0.75 * (Rows.Count - 1)))
        {
            Rows.Reverse();
            Draft.Note("The newest row comes first.");
        }

        if (Draft.KeepsNumbers)
        {
            FollowCounter(layout, others, file);
        }
        else
        {
            for (int index = 0; index < Rows.Count; index++)
            {
                Rows[index].Number = index;
            }

            Draft.Note("There is no sequence number, so each row is one packet.");
        }

        if (!_statesALoss && !columns.Has(ColumnRole.Received) && !columns.Has(ColumnRole.Lost) && Draft.GapsAreLosses)
        {
            Draft.BlindSpot = "Every row is an arrival, as in a receiver's log, which cannot show losses "
                + (Draft.KeepsNumbers ? "before its first row or after its last." : "without sequence numbers.");
        }
    }

    private void FollowCounter(CsvLayout layout, NumberSet[] others, string file)
    {
        Draft.GapsAreLosses = !Numbers.IsInterleavedWith(others);
        var counter = new SequenceCounter(Rows, layout.TimesAreSending);
        counter.Renumber();
        Draft.Restarts = counter.Restarts;
        (long stride, long widest, int leapsBack, int repeats) = (0, 0, counter.Restarts, 0);
        for (int index = 1; index < Rows.Count; index++)
        {
            long step = Rows[index].Number - Rows[index - 1].Number;
            stride = stride == 1 ? 1 : (long)BigInteger.GreatestCommonDivisor(stride, step);
            widest = Math.Max(widest, step);
            leapsBack += step < -32 ? 1 : 0;
            repeats += step == 0 ? 1 : 0;
        }

        string label = layout.Head.Label(layout.Columns[ColumnRole.Seq]);
        if (leapsBack > Math.Max(2, Rows.Count / 8))
        {
            throw new BadInputException($"'{file}': {label} leaps back {leapsBack:N0} times in {Rows.Count:N0} rows, so the file "
                + "mixes several sources or is not in order. Name the column that tells sources apart with --column source=NAME, "
                + "or sort the rows by time.");
        }

        Draft.NoteIf(counter.Wraps > 0, $"Wraps of the sequence number: {counter.Wraps:N0}.");
        Draft.WarnIf(!Draft.GapsAreLosses, "The gaps in the sequence numbers belong to other rows of the file, so no gap counts "
            + $"as a loss.{(layout.Columns.ShowsLosses ? "" : " Nothing else in the file shows a loss.")}");
        Draft.WarnIf(counter.Restarts > 0, $"Restarts of the sequence number: {counter.Restarts:N0}. The runs were joined, and "
            + "packets lost between them are not counted. If they are different sources, separate them with --column "
            + "source=NAME.");
        Draft.WarnIf(repeats > Math.Max(2, 0.4 * Rows.Count), "Most packets have several rows, which were read as duplicates. If "
            + "they are different paths, separate them with --column source=NAME.");
        Draft.WarnIf(Draft.GapsAreLosses && stride > 1 && Rows.Count >= 6, $"{label} only moves in steps of {stride}, and the "
            + "numbers between count as lost. If they were never sent, give --column seq=none.");
        Draft.WarnIf(Draft.GapsAreLosses && widest > Math.Max(Math.Max(100, stride), Rows.Count), $"{label} skips "
            + $"{widest - 1:N0} numbers at once, which count as lost. If that was no outage, cut the trace there with --where.");
    }
}
