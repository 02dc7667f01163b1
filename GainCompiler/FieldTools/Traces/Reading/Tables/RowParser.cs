using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Reading.Tables;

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

    /// <summary>A cell past the row's end is empty.</summary>
    public static string Cell(string[] row, int column) => (uint)column < (uint)row.Length ? row[column] : "";

    public bool IsKept(string[] row) => _columns.Filters.Length == 0 || _columns.Filters.All(test =>
        (_columns.IsOwnFormat ? TraceFormat.UnguardName(Cell(row, test.Column)) : Cell(row, test.Column)) is var cell
        && test.Filter.Keeps(cell, _cells.Number(cell)));

    /// <summary>The sequence number, if the row has one.</summary>
    public long? NumberOf(string[] row) =>
        _cells.Number(Cell(row, _columns[ColumnRole.Seq])) is { } number && double.IsInteger(number)
            && Math.Abs(number) < MaxNumber
            ? (long)number
            : null;

    public double UncertaintyMillisOf(string[] row)
    {
        int column = _columns[ColumnRole.Uncertainty];
        return 1e3 * Seconds(Cell(row, column), layout.Head.Units[column] ?? layout.DelayUnitSeconds)
            ?? (Cells.IsBlank(Cell(row, column)) ? 0 : throw Unreadable(row, column, "a time"));
    }

    public PacketRow Parse(string[] row)
    {
        long number = !_columns.Has(ColumnRole.Seq) ? 0
            : NumberOf(row) ?? throw Unreadable(row, _columns[ColumnRole.Seq], "a whole number");
        double sentAt = double.NaN;
        if (_columns.Has(ColumnRole.Sent))
        {
            sentAt = TimeOf(Cell(row, _columns[ColumnRole.Sent]), layout.TimeUnitSeconds ?? 1) ?? double.NaN;
            UnreadTimes += double.IsNaN(sentAt) ? 1 : 0;
        }

        bool? received = Received(row);
        if (row.Length == 1 && layout.Head.Names.Length > 1 && _cells.Flag(row[0]) is null && TimeOf(row[0], 1) is null)
        {
            // A lost packet's row may stop short of its empty cells, but a lone remark is no packet.
            throw new FormatException($"{Spelling.Quote(row[0])} is no row of the table. Delete it, or put # in front");
        }

        float delay = received == false ? Trace.Lost
            : _columns.Timing == CsvColumns.None ? Trace.Untimed
            : DelayOf(row, sentAt, flagged: received == true);
        return new PacketRow(number, sentAt, delay);
    }

    private double? Seconds(string cell, double unit) => (_cells.Number(cell) * unit) ?? _cells.Duration(cell);

    private double? TimeOf(string cell, double unit) => Seconds(cell, unit) ?? _cells.Moment(cell);

    private bool? Received(string[] row)
    {
        bool inverted = !_columns.Has(ColumnRole.Received);
        int column = _columns[inverted ? ColumnRole.Lost : ColumnRole.Received];
        string cell = Cell(row, column);
        return column == CsvColumns.None ? null
            : _cells.Flag(cell) is { } flag ? flag != inverted
            : Cells.SaysLost(cell) ? false
            : Cells.IsBlank(cell) ? _columns.Timing == CsvColumns.None ? inverted : null
            : throw Unreadable(row, column, "one packet's flag, such as 1 or 0, ok or lost");
    }

    private float DelayOf(string[] row, double sentAt, bool flagged)
    {
        string cell = Cell(row, _columns.Timing);
        bool isArrival = _columns.Timing == _columns[ColumnRole.Arrived];
        if ((isArrival ? TimeOf(cell, layout.DelayUnitSeconds) : Seconds(cell, layout.DelayUnitSeconds)) is not { } seconds)
        {
            return Cells.IsBlank(cell) || Cells.SaysLost(cell)
                ? flagged ? Trace.Untimed : Trace.Lost
                : throw Unreadable(row, _columns.Timing, "a time, or empty for a loss");
        }

        bool mayBeAMark = !flagged && !_columns.IsOwnFormat && seconds <= 0;
        if (mayBeAMark && (seconds == -layout.DelayUnitSeconds || (isArrival && seconds < sentAt)))
        {
            MinusOnes++;
            return Trace.Lost;
        }

        Zeros += mayBeAMark && seconds == 0 ? 1 : 0;
        return isArrival && double.IsNaN(sentAt) ? Trace.Untimed : (float)(1e3 * (isArrival ? seconds - sentAt : seconds));
    }

    private FormatException Unreadable(string[] row, int column, string expected)
    {
        string cell = Cell(row, column);
        string remedy = cell.AsSpan().ContainsAny(".,") && cell.Any(char.IsAsciiDigit)
            ? "set the decimal mark with --decimal"
            : "pick another column with --column";
        return new FormatException(
            $"{Spelling.Quote(cell)} under {layout.Head.Label(column)} should be {expected}. Correct it, or {remedy}");
    }
}
