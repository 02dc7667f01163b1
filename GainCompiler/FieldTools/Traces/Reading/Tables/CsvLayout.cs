using Gainc.Design;
using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>All that the top of a table settles about reading its rows: columns, decimal mark and units.</summary>
internal sealed class CsvLayout
{
    private readonly TraceRequest _request;

    public CsvLayout(CsvHead head, TraceRequest request)
    {
        _request = request;
        Head = head;
        Columns = new CsvColumns(head, request);
        Cells = new Cells(request.DecimalComma ?? UsesDecimalComma(), PutsDayFirst());
        int sent = Columns[ColumnRole.Sent];
        TimeUnitSeconds = sent == CsvColumns.None ? null : request.TimeUnitSeconds ?? head.Units[sent] ?? UnitShownByTimes(sent);
        DelayUnitSeconds = Columns.Timing == CsvColumns.None ? 1 : DelayUnit(Columns.Timing);
        RefuseHiddenSources();
    }

    public CsvHead Head { get; }

    public CsvColumns Columns { get; }

    public Cells Cells { get; }

    /// <summary>The unit of the sending times, or null where nothing says.</summary>
    public double? TimeUnitSeconds { get; }

    /// <summary>The unit of <see cref="CsvColumns.Timing"/>.</summary>
    public double DelayUnitSeconds { get; }

    /// <summary>Set if the unit of the delays is a guess.</summary>
    public string? Warning { get; private set; }

    /// <summary>The heading or the user says that the times are of sending, where a plain "time" might be of arrival.</summary>
    public bool TimesAreSending => Columns.Has(ColumnRole.Sent) && (_request.Columns.ContainsKey(ColumnRole.Sent)
        || Head.Names[Columns[ColumnRole.Sent]].Rank(ColumnRole.Sent) == ColumnName.Certain);

    public string Describe()
    {
        if (Columns.IsOwnFormat)
        {
            return $"Read as a gainc trace, version {TraceFormat.Version}: one-way delays.";
        }

        string delayUnit = $"in {TimeUnit.Describe(DelayUnitSeconds)} (empty is a loss)";
        string timeUnit = TimeUnitSeconds is { } unit ? $"in {TimeUnit.Describe(unit)}" : "in an unknown unit (see --time-unit)";
        (ColumnRole Role, string Meaning)[] meanings =
        [
            (ColumnRole.Seq, "the sequence number"), (ColumnRole.Sent, $"the sending time {timeUnit}"),
            (ColumnRole.Received, "the received flag"), (ColumnRole.Lost, "the lost flag"),
            (ColumnRole.Delay, $"the one-way delay {delayUnit}"), (ColumnRole.Rtt, $"the round trip {delayUnit}"),
            (ColumnRole.Arrived, $"the time of arrival {delayUnit}"), (ColumnRole.Uncertainty, "the clock uncertainty"),
        ];
        IEnumerable<string> used = meanings.Where(meaning => Columns.Has(meaning.Role))
            .Select(meaning => $"{Head.Label(Columns[meaning.Role])} is {meaning.Meaning}")
            .Concat(Columns.Sources.Select(column => $"{Head.Label(column)} is the source"));
        string unused = string.Join(", ", Columns.Unused.Take(12).Select(Head.Label));
        return $"Read as a table with {Head.SeparatorName}{(Cells.DecimalComma ? " and decimal commas" : "")}: "
            + $"{string.Join("; ", used)}."
            + (unused.Length > 0 ? $" Not used: {unused}." : "");
    }

    private IEnumerable<string> CellsOf(int column) => column == CsvColumns.None ? [] : Head.CellsOf(column);

    private bool UsesDecimalComma()
    {
        Cells point = new(false);
        Cells comma = new(true);
        string[] numbers = [.. CellsOf(Columns.Timing), .. CellsOf(Columns[ColumnRole.Sent]),
            .. CellsOf(Columns[ColumnRole.Uncertainty])];
        int Readable(Cells cells) => numbers.Count(cell => (cells.Number(cell) ?? cells.Duration(cell)) is not null)
            + CellsOf(Columns[ColumnRole.Seq]).Count(cell => cells.Number(cell) is { } number && double.IsInteger(number));
        if (Readable(point) != Readable(comma))
        {
            return Readable(comma) > Readable(point);
        }

        // What is left reads both ways. 15.188 is taken as it stands; 15,188 is a fraction only where semicolons separate.
        string? doubtful = Array.Find(numbers, cell => cell.Contains(',') && comma.Number(cell) != point.Number(cell));
        return doubtful is not null && (Head.Separator == ';' ? true : throw new BadInputException(
            $"'{_request.File}': the comma in '{doubtful}' could mark decimals or thousands. Say which with --decimal comma or "
                + "--decimal point."));
    }

    private bool PutsDayFirst() => CellsOf(Columns[ColumnRole.Sent])
        .Any(cell => Cells.HasYearLast(cell, out int first) && (first > 12 || !cell.Contains('/')));

    private bool CellsCarryUnit(int column) =>
        Head.CellsOf(column).Any(cell => (Cells.Duration(cell) ?? Cells.Moment(cell)) is not null);

    // Only one unit puts a count from 1970 between the years 2001 and 2096. A spreadsheet counts days from 1900, in steps
    // that would be under a millisecond if they were seconds.
    private double? UnitShownByTimes(int column)
    {
        double[] times = [.. Head.CellsOf(column).Select(Cells.Number).OfType<double>()];
        return CellsCarryUnit(column) ? 1
            : times is [> 36_526 and < 73_051, _, ..] && (times.Max() - times.Min()) / (times.Length - 1) is > 0 and < 0.0009
                ? 86_400
            : ((double?[])[1, 1e-3, 1e-6, 1e-9]).FirstOrDefault(unit => times.FirstOrDefault() * unit is > 1e9 and < 4e9);
    }

    private double DelayUnit(int column)
    {
        if (column == Columns[ColumnRole.Arrived])
        {
            return TimeUnitSeconds is { } unit
                ? _request.TimeUnitSeconds ?? Head.Units[column] ?? unit
                : throw new BadInputException(
                    $"'{_request.File}': the times of sending and arrival have no unit. Give it with --time-unit s, ms or us.");
        }

        if ((_request.DelayUnitSeconds ?? Head.Units[column]) is { } known)
        {
            return known;
        }

        double[] delays = [.. Head.CellsOf(column).Select(cell => Cells.Number(cell)).OfType<double>().Where(delay => delay > 0)];
        if (delays.Length > 0 && delays.Median() is < 1 and var median)
        {
            // Taking seconds for milliseconds would promise deadlines that the path cannot meet.
            throw new BadInputException($"'{_request.File}': {Head.Label(column)} has no unit, and {median} "
                + "could be seconds or milliseconds. Say which with --delay-unit s or --delay-unit ms.");
        }

        if (delays.Length > 0 || !CellsCarryUnit(column))
        {
            Warning = $"{Head.Label(column)} has no unit and was taken as milliseconds. Confirm or correct that with "
                + "--delay-unit.";
        }

        return 1e-3;
    }

    // A column that no heading marks as the source gives itself away when the numbers count up only within each of its values.
    private void RefuseHiddenSources()
    {
        int seq = Columns[ColumnRole.Seq];
        if (seq == CsvColumns.None || _request.Columns.ContainsKey(ColumnRole.Source))
        {
            return;
        }

        string[][] rows = [.. Head.Rows.Where(row => Cells.Number(row[seq]) is not null
            && Columns.Filters.All(test => test.Filter.Keeps(row[test.Column], Cells.Number(row[test.Column]))))];
        int Stumbles(int[] by) => rows.GroupBy(row => string.Join('\n', by.Select(column => row[column])))
            .Select(group => group.Select(row => Cells.Number(row[seq])).ToArray())
            .Sum(numbers => numbers.Zip(numbers.Skip(1)).Count(pair => pair.Second <= pair.First));
        int stumbles = Stumbles(Columns.Sources);
        foreach (int column in Columns.Unused.Where(_ => stumbles >= Math.Max(2, rows.Length / 5)))
        {
            if (3 * rows.DistinctBy(row => row[column]).Count() <= rows.Length
                && 3 * Stumbles([.. Columns.Sources, column]) < stumbles)
            {
                throw new BadInputException($"'{_request.File}' seems to mix several sources: the sequence numbers count up only "
                    + $"within each value of {Head.Label(column)}. Separate them with --column source={Head.Reference(column)}, "
                    + "or read them as one with --column source=none.");
            }
        }
    }
}
