using System.Text.RegularExpressions;
using Gainc.Design;
using Gainc.Design.Text;
using nietras.SeparatedValues;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>The top of a table: its separator, its headings and its first rows.</summary>
/// <param name="Separator">A space stands for any run of spaces.</param>
/// <param name="Names">Empty names where the table has no headings.</param>
/// <param name="Units">Each column's unit in seconds, from its heading or from a row of units under it.</param>
/// <param name="FirstRowLine">The line, from 0, at which the rows start.</param>
/// <param name="Rows">The first rows, each with a cell for every column.</param>
internal sealed partial record CsvHead(char Separator, ColumnName[] Names, double?[] Units, int FirstRowLine, string[][] Rows)
{
    private const int MaxLinesAbove = 100;
    private const string Separators = ";,\t| ";

    /// <summary>How many lines of text stand above the table.</summary>
    public int Titles { get; init; }

    public string SeparatorName =>
        Separator switch { ',' => "commas", ';' => "semicolons", '\t' => "tabs", '|' => "bars", _ => "spaces" };

    public SepReaderOptions ReaderOptions => OptionsFor(Separator);

    /// <summary>
    /// Takes for the headings the line, split by the separator, that best fits the rows below and has the most known names.
    /// </summary>
    /// <returns>Null if there is no text.</returns>
    public static CsvHead? Find(IReadOnlyList<string> lines, TraceRequest request)
    {
        string[] chosen = [.. request.Columns.Values.Concat(request.Filters.Select(filter => filter.Column))
            .Select(name => new ColumnName(name).Key)];
        (int Line, char Separator)? best = null;
        var bestScore = (Fits: false, Known: -1, Columns: 0);
        foreach (char separator in Separators)
        {
            string[][] rows = [.. lines.Take(MaxLinesAbove + 8).Select(line => Split(line, separator))];
            for (int line = 0; line < Math.Min(rows.Length, MaxLinesAbove); line++)
            {
                string[] cells = rows[line];
                string[][] below = [.. rows.Skip(line + 1).Where(row => row.Length > 0).Take(5)];
                bool wantsAnotherSeparator = (separator == ' ' || (cells is [var only] && !IsNumber(only)))
                    && cells.Any(cell => cell.AsSpan().ContainsAny(Separators.AsSpan(..^1)));
                if (cells.Length == 0 || wantsAnotherSeparator)
                {
                    continue;
                }

                int known = cells.Any(IsNumber) ? 0 : cells.Select(cell => new ColumnName(cell))
                    .Sum(name => chosen.Contains(name.Key) ? ColumnName.Certain : Enum.GetValues<ColumnRole>().Max(name.Rank));
                bool fits = below.Any(row => row.Length == cells.Length)
                    || (known > 0 && (below.Length == 0 || (cells.Length > 1 && (separator != ' ' || below[0].Length > 1))));
                var score = (fits, known, cells.Length);
                if (score.CompareTo(bestScore) > 0)
                {
                    (best, bestScore) = ((line, separator), score);
                }
            }
        }

        return best is { } found ? At(lines, found.Line, found.Separator, request) : null;
    }

    public bool HasColumn(string key) => Names.Any(name => name.Key == key);

    /// <summary>Every row below the headings, blank ones too, as trimmed cells.</summary>
    /// <param name="text">From the top of the file.</param>
    public IEnumerable<TextRow> ReadRows(TextReader text, string file)
    {
        int line = 1;
        for (; line <= FirstRowLine; line++)
        {
            text.ReadLine();
        }

        using SepReader reader = ReaderOptions.From(text);
        while (Advance(reader, Separator, out int lines) is { } cells)
        {
            yield return lines > 0 ? new TextRow(line, cells) : throw new BadInputException(
                $"'{file}', line {line}: a quotation mark is not closed. Remove it, or quote the whole cell and double the "
                    + "mark.");
            line += lines;
        }
    }

    /// <summary>A comment, a Markdown fence, or a rule under the headings. A spreadsheet's #DIV/0! is none.</summary>
    public static bool IsRemark(string[] cells) => cells is [['#' or '`' or '-', ..] first, ..] && Remark().IsMatch(first);

    /// <summary>How a column is called in messages.</summary>
    public string Label(int column) =>
        Names[column].Text.Length > 0 ? Spelling.Quote(Names[column].Text) : $"column {column + 1}";

    /// <summary>How a column is called in a flag.</summary>
    public string Reference(int column) => Names[column].Text.Length > 0 ? Names[column].Text : $"{column + 1}";

    public IEnumerable<string> CellsOf(int column) => Rows.Select(row => row[column]).Where(cell => !Cells.IsBlank(cell));

    private static CsvHead At(IReadOnlyList<string> lines, int line, char separator, TraceRequest request)
    {
        string[] headings = Split(lines[line], separator);
        string[] below = lines.Skip(line + 1).Select(row => Split(row, separator)).FirstOrDefault(row => row.Length > 0) ?? [];
        bool IsData(string cell, int column) => IsNumber(cell)
            || (ColumnName.IsAddress(cell) && ColumnName.IsAddress(below.ElementAtOrDefault(column) ?? ""))
            || (cell.Length > 0 && (Cells.SaysLost(cell) || Cells.IsBlank(cell))
                && request.Columns.Any(choice =>
                    choice.Key is ColumnRole.Delay or ColumnRole.Rtt && choice.Value == $"{column + 1}"));
        bool hasHeadings = !headings.Where(IsData).Any();

        // A lost packet's row is often short, so the best fit may lie below the first row.
        while (!hasHeadings && line > 0 && Split(lines[line - 1], separator) is [var cell, ..] && IsData(cell, 0))
        {
            line--;
        }

        int stray = lines.Take(line).ToList().FindIndex(above => Split(above, separator) is var cells
            && cells.Count(IsNumber) >= Math.Min(2, below.Length) && cells.Length > 0
            && cells.Select(IsNumber).SequenceEqual(below.Select(IsNumber)));
        if (stray >= 0)
        {
            throw new BadInputException($"'{request.File}', line {stray + 1} looks like a packet, but stands above the headings "
                + $"on line {line + 1}. Move the headings to the top, or delete what is above them.");
        }

        ColumnName[] names = [.. headings.Select(heading => new ColumnName(hasHeadings ? heading : ""))];
        double?[] units = [.. names.Select(name => name.UnitSeconds)];
        int first = hasHeadings ? line + 1 : line;
        string[] next = first < lines.Count ? Split(lines[first], separator) : [];
        bool hasNoUnits = names.Length > 2 && next.Length > 0 && next.All(cell => cell is "" or "-");
        if (hasNoUnits || (!next.Any(IsNumber) && next.Any(cell => TimeUnit.Seconds(cell) is not null)))
        {
            units = [.. units.Select((unit, column) => (column < next.Length ? TimeUnit.Seconds(next[column]) : null) ?? unit)];
            first++;
        }

        string[][] rows = [.. lines.Skip(first).Take(500).Where(row => !row.StartsWith('#')).Select(row => Split(row, separator))
            .Where(row => row.Length > 0 && !IsRemark(row))
            .Select(row => names.Select((_, column) => column < row.Length ? row[column] : "").ToArray())];
        return new CsvHead(separator, names, units, first, rows)
        {
            Titles = lines.Take(line).Count(title => !string.IsNullOrWhiteSpace(title)),
        };
    }

    private static SepReaderOptions OptionsFor(char separator) =>
        new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All };

    private static bool IsNumber(string cell) =>
        cell.Any(char.IsAsciiDigit) && cell.All(mark => char.IsAsciiDigit(mark) || ".,+-eE".Contains(mark))
        && !ColumnName.IsAddress(cell);

    // Without the empty cells at the end, so a blank line has none.
    private static string[] Split(string line, char separator)
    {
        using SepReader reader = OptionsFor(separator).FromText(separator == ' ' ? line.TrimStart('#') : line);
        string[] cells = Advance(reader, separator, out _) ?? [];
        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    /// <param name="lines">How many lines the row takes, or 0 if a stray quotation mark has drawn the next ones into it.</param>
    private static string[]? Advance(SepReader reader, char separator, out int lines)
    {
        lines = 0;
        try
        {
            if (!reader.MoveNext())
            {
                return null;
            }
        }
        catch (NotSupportedException)
        {
            // The row has outgrown every buffer.
            return [];
        }

        SepReader.Row row = reader.Current;
        lines = !row.Span.ContainsAny('\r', '\n') ? 1 : WellQuoted().IsMatch(row.Span) ? 1 + row.Span.Count('\n') : 0;
        string[] cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = row[column].Span.Trim().ToString();
        }

        return separator == ' ' ? Array.FindAll(cells, cell => cell.Length > 0) : cells;
    }

    [GeneratedRegex("^(#(?!N/A|[A-Z/0]+[!?]$)|```|---+$)")]
    private static partial Regex Remark();

    [GeneratedRegex(
        """^([^"]*[,;\t| ])?("([^"]|"")*"([,;\t| ]([^"]*[,;\t| ])?"([^"]|"")*")*)([,;\t| ][^"]*)?$""",
        RegexOptions.NonBacktracking)]
    private static partial Regex WellQuoted();
}
