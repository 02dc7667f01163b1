using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>
/// Reads the packet in one row of a table. A cell that makes no sense is a <see cref="FormatException"/> that says why.
/// </summary>
internal sealed class RowParser(CsvLayout layout)
{
    private const double MaxNumber = 1e15;
    private readonly CsvColumns _columns = layout.Columns;
    private readonly Cells _cells = layout.Cells;

    /// <summary>Rows whose delay was −1, the usual stand-in for a loss.</summary>
    public int MinusOnes { get; private set; }

    /// <summary>Rows that count as arrivals only because their delay is 0, which some loggers write for a loss.</summary>
    public int Zeros { get; private set; }

    public int UnreadTimes { get; private set; }

    public bool IsKept(in CsvRow row)
    {
        foreach ((int column, RowFilter filter) in _columns.Filters)
        {
            ReadOnlySpan<char> cell = _columns.IsOwnFormat && row[column].StartsWith('\'') ? row[column][1..] : row[column];
            if (!filter.Keeps(cell, _cells.Number(cell)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The sequence number, if the row has one.</summary>
    public long? NumberOf(in CsvRow row) =>
        _cells.Number(row[_columns[ColumnRole.Seq]]) is { } number && double.IsInteger(number) && Math.Abs(number) < MaxNumber
            ? (long)number
            : null;

    public double UncertaintyMillisOf(in CsvRow row)
    {
        int column = _columns[ColumnRole.Uncertainty];
        return Cells.IsBlank(row[column]) ? 0 : 1e3 * (Seconds(row[column], layout.Head.Units[column] ?? layout.DelayUnitSeconds)
            ?? throw Unreadable(row, column, "a time"));
    }

    public PacketRow Parse(in CsvRow row)
    {
        if (!row.IsEmptyFrom(layout.Head.Names.Length))
        {
            throw new FormatException($"it has more cells than the {layout.Head.Names.Length} columns. Quote any cell that holds "
                + "a separator");
        }

        long number = _columns.Has(ColumnRole.Seq)
            ? NumberOf(row) ?? throw Unreadable(row, _columns[ColumnRole.Seq], "a whole number")
            : 0;
        double sentAt = double.NaN;
        if (_columns.Has(ColumnRole.Sent))
        {
            sentAt = TimeOf(row[_columns[ColumnRole.Sent]], layout.TimeUnitSeconds ?? 1) ?? double.NaN;
            UnreadTimes += double.IsNaN(sentAt) ? 1 : 0;
        }

        bool? received = Received(row);
        return new PacketRow(number, sentAt, received == false ? Trace.Lost : DelayOf(row, sentAt, flagged: received == true));
    }

    private double? Seconds(ReadOnlySpan<char> cell, double unit) => (_cells.Number(cell) * unit) ?? _cells.Duration(cell);

    private double? TimeOf(ReadOnlySpan<char> cell, double unit) => Seconds(cell, unit) ?? _cells.Moment(cell);

    private bool? Received(in CsvRow row)
    {
        bool inverted = !_columns.Has(ColumnRole.Received);
        int column = _columns[inverted ? ColumnRole.Lost : ColumnRole.Received];
        if (column == CsvColumns.None)
        {
            return null;
        }

        ReadOnlySpan<char> cell = row[column];
        return _cells.Flag(cell) is { } flag ? flag != inverted
            : Cells.SaysLost(cell) ? false
            : Cells.IsBlank(cell) ? _columns.Timing == CsvColumns.None ? inverted : null
            : throw Unreadable(row, column, "a flag such as 1 or 0, true or false");
    }

    private float DelayOf(in CsvRow row, double sentAt, bool flagged)
    {
        int column = _columns.Timing;
        if (column == CsvColumns.None)
        {
            return Trace.Untimed;
        }

        ReadOnlySpan<char> cell = row[column];
        bool isArrival = column == _columns[ColumnRole.Arrived];
        if ((isArrival ? TimeOf(cell, layout.DelayUnitSeconds) : Seconds(cell, layout.DelayUnitSeconds)) is not { } seconds)
        {
            return Cells.IsBlank(cell) || Cells.SaysLost(cell)
                ? flagged ? Trace.Untimed : Trace.Lost
                : throw Unreadable(row, column, "a time, or empty for a loss");
        }

        if (!flagged && !_columns.IsOwnFormat && seconds <= 0)
        {
            bool standsForLoss = seconds == -layout.DelayUnitSeconds || (isArrival && seconds < sentAt);
            MinusOnes += standsForLoss ? 1 : 0;
            Zeros += !standsForLoss && seconds == 0 ? 1 : 0;
            if (standsForLoss)
            {
                return Trace.Lost;
            }
        }

        return isArrival && double.IsNaN(sentAt) ? Trace.Untimed : (float)(1e3 * (isArrival ? seconds - sentAt : seconds));
    }

    private FormatException Unreadable(in CsvRow row, int column, string expected)
    {
        ReadOnlySpan<char> cell = row[column];
        string remedy = cell.ContainsAny(".,") && cell.ContainsAnyInRange('0', '9')
            ? "set the decimal mark with --decimal"
            : "pick another column with --column";
        return new FormatException(
            $"{Spelling.Quote(cell.ToString())} under {layout.Head.Label(column)} should be {expected}. Correct it, or {remedy}");
    }
}
