using Gainc.Design;
using Gainc.Design.Support;
using nietras.SeparatedValues;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Reads the rows of a table in one pass, and sorts them by source.</summary>
internal sealed class CsvReader(CsvLayout layout, TraceRequest request)
{
    private const int MaxSources = 1000;

    private readonly RowParser _parser = new(layout);
    private readonly CsvColumns _columns = layout.Columns;
    private readonly List<CsvSource> _sources = [];
    private readonly Dictionary<string, CsvSource> _spellings = [];
    private readonly NumberSet _filteredNumbers = new();
    private readonly List<string> _warnings = [.. layout.Warnings];
    private char[] _key = new char[64];
    private CsvSource? _latest;
    private int _unnamed;
    private int _filtered;
    private int _blankLines;

    // An interrupted recording ends in a cut row and a spreadsheet in a total, so a bad row is an error only once another follows.
    private (int Line, string Cause)? _badRow;
    private (int Line, CsvSource Source, PacketRow Packet)? _shortRow;

    /// <returns>A draft for each source that has rows left after filtering.</returns>
    public List<TraceDraft> Read(PeekedText text, Job job)
    {
        if (layout.Head.FirstRowLine < text.FirstLines.Count)
        {
            text.SkipTo(layout.Head.FirstRowLine);
            ReadRows(text, job);
        }

        if ((_badRow ?? (_shortRow is { } cut ? (cut.Line, "it is cut short") : null)) is var (line, cause))
        {
            _warnings.Add(_sources.Any(source => source.Count > 0)
                ? $"The last row, line {line}, was left out: {cause}."
                : throw Refusal(line, cause));
        }

        CsvSource[] sources = [.. _sources.Where(source => source.Count > 0)];
        int[] telling = [.. Enumerable.Range(0, _columns.Sources.Length)
            .Where(part => sources.Length == 1 ? part == 0 : sources.DistinctBy(source => source.Names[part]).Count() > 1)];
        return [.. sources.Select(source =>
        {
            TraceDraft draft = source.Draft;
            draft.Source = string.Join('/', telling.Select(part => source.Names[part]));
            draft.Source = _columns.IsOwnFormat ? TraceFormat.UnguardName(draft.Source) : draft.Source;
            draft.SourceColumn = telling.Length > 0 ? layout.Head.Reference(_columns.Sources[telling[0]]) : "";
            Describe(draft);
            source.Number(layout, [_filteredNumbers, .. sources.Where(other => other != source).Select(other => other.Numbers)],
                request.File);
            return draft;
        })];
    }

    private void ReadRows(TextReader text, Job job)
    {
        int[] spaces = new int[layout.Head.Separator == ' ' ? layout.Head.Names.Length + 1 : 0];
        int line = layout.Head.FirstRowLine + 1;
        try
        {
            using SepReader reader = layout.Head.ReaderOptions.From(text);
            foreach (SepReader.Row row in reader)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                int lines = 1 + row.Span.Count('\n');
                Take(new CsvRow(row, spaces), line);
                line += lines;
            }
        }
        catch (NotSupportedException)
        {
            throw Refusal(line, "the row never ends. Remove any stray quotation mark");
        }
    }

    private void Take(in CsvRow row, int line)
    {
        if (row.IsComment || row.IsEmptyFrom(0) || RepeatsHeadings(row))
        {
            _blankLines += row.IsEmptyFrom(0) ? 1 : 0;
            return;
        }

        if (row.HasOpenQuote && !_columns.IsOwnFormat)
        {
            throw Refusal(line, "a quotation mark is not closed. Remove it, or quote the whole cell and double the mark");
        }

        if (_badRow is var (badLine, cause))
        {
            throw Refusal(badLine, cause);
        }

        _shortRow?.Source.Add(_shortRow.Value.Packet);
        _shortRow = null;
        try
        {
            if (row[0].Equals("total", StringComparison.OrdinalIgnoreCase)
                && (!_columns.IsOwnFormat || row[_columns.Version] is not "1"))
            {
                throw new FormatException("it is a total, not a packet. Delete it");
            }

            CheckVersion(row, line);
            TakePacket(row, line);
        }
        catch (FormatException error)
        {
            _badRow = (line, error.Message);
        }
    }

    private void TakePacket(in CsvRow row, int line)
    {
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
        CsvSource source = _latest = SourceOf(row);
        for (; _blankLines > 0 && layout.Head.Names.Length == 1 && _columns.Timing == 0; _blankLines--)
        {
            // In a table of one column, an empty cell is a blank line.
            source.Add(new PacketRow(0, double.NaN, Trace.Lost));
        }

        if (_columns.Has(ColumnRole.Uncertainty) && !float.IsNaN(packet.DelayMillis))
        {
            source.AddUncertainty(_parser.UncertaintyMillisOf(row));
        }

        if (row.Count < layout.Head.Names.Length && layout.Head.Separator != ' ')
        {
            _shortRow = (line, source, packet);
        }
        else
        {
            source.Add(packet);
        }
    }

    // As where two recordings were joined.
    private bool RepeatsHeadings(in CsvRow row) =>
        !row[0].IsEmpty && row[0].SequenceEqual(layout.Head.Names[0].Text)
            && row[row.Count - 1].SequenceEqual(layout.Head.Names[^1].Text);

    private void CheckVersion(in CsvRow row, int line)
    {
        if (_columns.IsOwnFormat && layout.Cells.Number(row[_columns.Version]) is var version and not TraceFormat.Version)
        {
            throw version is null
                ? new FormatException("it is cut short")
                : Refusal(line, $"this is a trace of version {version}, and this gainc reads version {TraceFormat.Version}. Use "
                    + "a newer gainc");
        }
    }

    private CsvSource SourceOf(in CsvRow row)
    {
        int length = 0;
        foreach (int column in _columns.Sources)
        {
            ReadOnlySpan<char> cell = row[column];
            if (length + cell.Length >= _key.Length)
            {
                Array.Resize(ref _key, 2 * (length + cell.Length + 1));
            }

            cell.CopyTo(_key.AsSpan(length));
            length += cell.Length;
            _key[length++] = '\0';
        }

        // A logger that names who replied has no name to give for a loss.
        if (length > 0 && length == _columns.Sources.Length)
        {
            _unnamed++;
            return _latest ?? AddSpelling(new string('\0', length));
        }

        ReadOnlySpan<char> key = _key.AsSpan(0, length);
        return _spellings.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out CsvSource? known)
            ? known
            : AddSpelling(key.ToString());
    }

    private CsvSource AddSpelling(string key)
    {
        string[] names = Array.ConvertAll(key.Split('\0'), PlainText.Of);
        CsvSource? source = _sources.Find(known => known.Names.SequenceEqual(names));
        if (source is null && _sources is [var first] && first.Names.All(name => name.Length == 0))
        {
            (source = first).Names = names;
        }
        else if (source is null)
        {
            _sources.Add(source = new CsvSource(names));
        }

        return _spellings.Count < MaxSources
            ? _spellings[key] = source
            : throw new BadInputException(
                $"'{request.File}' has over {MaxSources} sources under {layout.Head.Label(_columns.Sources[0])}. "
                + "Pick one with --where, or choose the column with --column source=NAME or --column source=none.");
    }

    private void Describe(TraceDraft draft)
    {
        draft.Notes.Add(layout.Describe());
        if (request.Filters.Count > 0)
        {
            draft.Notes.Add($"Kept the rows with {string.Join(" and ", request.Filters)}, and left out {_filtered:N0}.");
        }

        if (_parser.MinusOnes > 0)
        {
            draft.Notes.Add($"Rows with a stand-in such as -1 for a time: {_parser.MinusOnes:N0}, counted as lost.");
        }

        draft.Warnings.AddRange(_warnings);
        if (_unnamed > 0 && _sources.Count > 1)
        {
            draft.Warnings.Add($"Rows that name no source: {_unnamed:N0}. Each was given to the source of the row above it.");
        }

        if (_parser.Zeros > 0)
        {
            draft.Warnings.Add($"Rows with a delay of exactly 0: {_parser.Zeros:N0}, counted as arrivals. If 0 marks a loss, "
                + "empty those cells.");
        }

        if (_parser.UnreadTimes > 0)
        {
            draft.Warnings.Add($"Rows with no readable sending time: {_parser.UnreadTimes:N0}. They were placed between their "
                + "neighbours.");
        }
    }

    private BadInputException Refusal(int line, string cause) => new($"'{request.File}', line {line}: {cause}.");
}
