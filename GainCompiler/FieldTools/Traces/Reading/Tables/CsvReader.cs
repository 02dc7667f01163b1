using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>Reads the rows of a table in one pass, and sorts them by source.</summary>
internal sealed class CsvReader(CsvLayout layout, TraceRequest request)
{
    private const int MaxSources = 1000;

    private readonly RowParser _parser = new(layout);
    private readonly CsvColumns _columns = layout.Columns;
    private readonly ColumnName[] _names = layout.Head.Names;
    private readonly List<CsvSource> _sources = [];
    private readonly Dictionary<string, CsvSource> _spellings = [];
    private readonly NumberSet _filteredNumbers = new();
    private CsvSource? _latest;
    private string? _lastRowFault;
    private int _unnamed, _filtered, _remarks;

    // In a table of one column, an empty cell is a blank line.
    private bool BlankLinesAreLosses => _names.Length == 1 && _columns.Timing == 0;

    /// <returns>A draft for each source that has rows left after filtering.</returns>
    public List<TraceDraft> Read(TextReader text, Job job)
    {
        // An interrupted recording ends in a cut row and a spreadsheet in a total, so each row waits to see if it is the last.
        (TextRow Row, int BlanksAbove)? waiting = null;
        int blanks = 0;
        foreach (TextRow row in layout.Head.ReadRows(text, request.File))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            if (Array.TrueForAll(row.Cells, cell => cell.Length == 0))
            {
                blanks++;
            }
            else if (CsvHead.IsRemark(row.Cells)
                || (row.Cells[0] is [_, ..] first && first == _names[0].Text && row.Cells[^1] == _names[^1].Text))
            {
                _remarks++;
            }
            else
            {
                Take(waiting, isLast: false);
                (waiting, blanks) = ((row, blanks), 0);
            }
        }

        Take(waiting, isLast: true);
        int[] telling = [.. Enumerable.Range(0, _columns.Sources.Length)
            .Where(part => _sources.Count == 1 ? part == 0 : _sources.DistinctBy(source => source.Names[part]).Count() > 1)];
        return _sources.ConvertAll(source =>
        {
            TraceDraft draft = source.Draft;
            string name = string.Join('/', telling.Select(part => source.Names[part]));
            draft.Source = _columns.IsOwnFormat ? TraceFormat.UnguardName(name) : name;
            draft.SourceColumn = telling.Length > 0 ? layout.Head.Reference(_columns.Sources[telling[0]]) : "";
            Describe(draft, blanks);
            source.Number(layout, [_filteredNumbers, .. _sources.Except([source]).Select(other => other.Numbers)], request.File);
            return draft;
        });
    }

    private void Take((TextRow Row, int BlanksAbove)? waiting, bool isLast)
    {
        if (waiting is not var ((line, row), blanks))
        {
            return;
        }

        try
        {
            CheckShape(row, line, isLast);
            if (!_parser.IsKept(row))
            {
                _filtered++;
                if (_parser.NumberOf(row) is { } number)
                {
                    _filteredNumbers.Add(number);
                }

                return;
            }

            PacketRow packet = _parser.Parse(row);
            double? uncertainty = _columns.Has(ColumnRole.Uncertainty) ? _parser.UncertaintyMillisOf(row) : null;
            _latest = SourceOf(row);
            for (; blanks > 0 && BlankLinesAreLosses; blanks--)
            {
                _latest.Add(new PacketRow(0, double.NaN, Trace.Lost), null);
            }

            _latest.Add(packet, uncertainty);
        }
        catch (FormatException error)
        {
            _lastRowFault = isLast && _latest is not null
                ? $"line {line}, was left out: {error.Message}."
                : throw new BadInputException($"'{request.File}', line {line}: {error.Message}.", error);
        }
    }

    private void CheckShape(string[] row, int line, bool isLast)
    {
        double? version = _columns.IsOwnFormat ? layout.Cells.Number(RowParser.Cell(row, _columns.Version)) : null;
        if (version is not (null or TraceFormat.Version))
        {
            throw new BadInputException($"'{request.File}', line {line}: this is a trace of version {version}, and this gainc "
                + $"reads version {TraceFormat.Version}. Use a newer gainc.");
        }

        bool isCut =
            _columns.IsOwnFormat ? version is null : isLast && row.Length < _names.Length && layout.Head.Separator != ' ';
        bool isTotal = version is null && row[0].Equals("total", StringComparison.OrdinalIgnoreCase);
        if (isTotal || isCut || (row.Length > _names.Length && row.Skip(_names.Length).Any(cell => cell.Length > 0)))
        {
            throw new FormatException(isTotal ? "it is a total, not a packet. Delete it"
                : isCut ? "it is cut short"
                : $"it has more cells than the {_names.Length} columns. Quote any cell that holds a separator");
        }
    }

    private CsvSource SourceOf(string[] row)
    {
        string key = "";
        foreach (int column in _columns.Sources)
        {
            key = column == _columns.Sources[0] ? RowParser.Cell(row, column) : $"{key}\0{RowParser.Cell(row, column)}";
        }

        // A logger that names who replied has no name to give for a loss.
        bool unnamed = key.Length < _columns.Sources.Length;
        _unnamed += unnamed ? 1 : 0;
        return (unnamed ? _latest : null) ?? _spellings.GetValueOrDefault(key) ?? AddSpelling(key);
    }

    private CsvSource AddSpelling(string key)
    {
        string[] names = Array.ConvertAll(key.Split('\0'), PlainText.Of);
        CsvSource? source = _sources.Find(known => known.Names.SequenceEqual(names) || known.Names.All(name => name.Length == 0));
        if (source is null)
        {
            _sources.Add(source = new CsvSource());
        }

        source.Names = names;
        return _spellings.Count < MaxSources ? _spellings[key] = source : throw new BadInputException(
            $"'{request.File}' has over {MaxSources} sources under {layout.Head.Label(_columns.Sources[0])}. Pick one with "
            + "--where, or choose the column with --column source=NAME or --column source=none.");
    }

    private void Describe(TraceDraft draft, int blanksAtEnd)
    {
        draft.UnreadLines = layout.Head.Titles + (_lastRowFault is null ? 0 : 1);
        draft.Note(layout.Describe());
        int skipped = layout.Head.Titles + _remarks;
        draft.NoteIf(skipped > 0, $"Titles, comments and repeated headings: {skipped:N0}, skipped.");
        draft.NoteIf(_filtered > 0, $"Kept the rows with {string.Join(" and ", request.Filters)}, and left out {_filtered:N0}.");
        draft.NoteIf(_parser.MinusOnes > 0, $"Rows with a time such as -1: {_parser.MinusOnes:N0}, counted as lost.");
        draft.WarnIf(layout.Warning is not null, $"{layout.Warning}");
        draft.WarnIf(_lastRowFault is not null, $"The last row, {_lastRowFault}");
        draft.WarnIf(_unnamed > 0 && _sources.Count > 1,
            $"Rows that name no source: {_unnamed:N0}. Each was given to the source of the row above it.");
        draft.WarnIf(_parser.Zeros > 0,
            $"Rows with a delay of exactly 0: {_parser.Zeros:N0}, counted as arrivals. If 0 marks a loss, empty those cells.");
        draft.WarnIf(_parser.UnreadTimes > 0,
            $"Rows with no readable sending time: {_parser.UnreadTimes:N0}. They were placed between their neighbours.");
        draft.WarnIf(BlankLinesAreLosses && blanksAtEnd > 0,
            $"Blank lines at the end: {blanksAtEnd:N0}, not counted. If they are losses, write NaN in them.");
    }
}
