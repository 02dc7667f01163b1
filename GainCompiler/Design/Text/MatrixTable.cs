using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Gainc.Design.Text;

/// <summary>One way to understand a matrix file.</summary>
/// <param name="Assumption">What this reading takes for granted, if the user should be told.</param>
/// <param name="Remedy">How to settle it if an earlier reading fits too. Without one, the earlier reading wins.</param>
internal sealed record MatrixReading(double[][] Rows, string? Assumption = null, string? Remedy = null);

/// <summary>
/// A matrix in a CSV or text file, as spreadsheets, MATLAB, NumPy and pandas save it, or as a console prints it.
/// </summary>
internal static partial class MatrixTable
{
    public const int MaxSize = 256;

    /// <summary>The readings that the text allows, the likeliest first. The shape that is needed decides between them.</summary>
    /// <exception cref="FormatException">The text is no matrix; the message says where and why.</exception>
    public static IReadOnlyList<MatrixReading> Parse(string text)
    {
        CheckLength(text);
        List<TextRow> lines =
        [
            .. text.ReplaceLineEndings("\n").Split('\n')
                .Select((line, index) => new TextRow(index + 1, [Comment().Replace(line, "").Trim('\uFEFF', ' ')]))
                .Where(line => !string.IsNullOrWhiteSpace(line.Cells[0])),
        ];
        return ConsoleMatrix.Read(lines, ReadBlock);
    }

    /// <summary>Refuses, before any slow work, a text with far more numbers than the largest matrix has.</summary>
    public static void CheckLength(string text)
    {
        // A number such as 1.5e-3 has three runs of digits, and headings add some.
        const int MostRuns = 4 * MaxSize * MaxSize;
        for (int at = 1, runs = 0; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at]) && !char.IsAsciiDigit(text[at - 1]) && ++runs > MostRuns)
            {
                throw new FormatException(
                    $"there are too many numbers: the limit is {MaxSize} by {MaxSize}. Give a smaller model.");
            }
        }
    }

    private static List<MatrixReading> ReadBlock(List<TextRow> lines)
    {
        if (lines.Count > 0 && Bracketed().IsMatch(lines[0].Cells[0]))
        {
            return [new MatrixReading(MatrixText.Parse(string.Join('\n', lines.Select(line => line.Cells[0]))))];
        }

        // Excel's own way to state the separator.
        if (lines.Count > 0 && SeparatorLine().Match(lines[0].Cells[0]) is { Success: true } stated)
        {
            return Read(lines[1..], stated.Groups[1].Value[0]);
        }

        string[] data = [.. lines.Select(line => line.Cells[0].Trim()).Where(line => StartsWithNumber().IsMatch(line))];
        string[] evidence = data.Length > 0 ? data : [.. lines.TakeLast(1).Select(line => line.Cells[0].Trim())];
        char separator = FindSeparator(evidence);
        return separator == ',' && evidence.All(line => OneDecimalComma().IsMatch(line))
            ? ReadEitherWay(lines, evidence)
            : Read(lines, separator);
    }

    private static char FindSeparator(string[] lines)
    {
        // A semicolon that only ends the lines is MATLAB's end of a row.
        string[] bare = [.. lines.Select(line => Quoted().Replace(line, "q").TrimEnd(';'))];
        bool Has(char mark) => bare.Any(line => line.Contains(mark));
        bool commasAreDecimal = bare.Any(line => SpacedNumbers().IsMatch(line))
            && !bare.Any(line => line.Contains('.') || line.Contains(", "));
        bool tabbed = Has('\t')
            && !bare.Any(line => line.Contains(",\t") || (!line.Contains('\t') && SpacedNumbers().IsMatch(line)));
        return Has(';') ? ';'
            : Has('|') ? '|'
            : tabbed ? '\t'
            : (Has(',') && !commasAreDecimal) || bare.Contains("q") ? ','
            : ' ';
    }

    // "0,5" on every line is one column with decimal commas, or two columns of whole numbers.
    private static List<MatrixReading> ReadEitherWay(List<TextRow> lines, string[] data)
    {
        List<MatrixReading> oneColumn = Read(lines, ';');
        if (!data.All(line => TwoWholeNumbers().IsMatch(line)))
        {
            return oneColumn;
        }

        const string Remedy = "Add the first line sep=, if its commas separate columns, or sep=; if they mark decimals.";
        return [.. Read(lines, ','), oneColumn[0] with { Remedy = Remedy }];
    }

    private static List<MatrixReading> Read(List<TextRow> lines, char separator)
    {
        if (lines.Count > 16 * MaxSize)
        {
            throw new FormatException(
                $"it has {lines.Count} lines, and the limit is {MaxSize} rows. Check that it is the right file.");
        }

        List<TextRow> rows = WithoutLabels([.. lines.Select(line => line with { Cells = Split(line.Cells[0], separator) })]);
        if (rows.Find(row => row.Cells.Length != rows[0].Cells.Length) is { } ragged)
        {
            throw new FormatException($"line {ragged.Line} has {ragged.Cells.Length} entries, but line {rows[0].Line} has "
                + $"{rows[0].Cells.Length}. Fill every cell, zeros too.");
        }

        double[][] numbers = DecimalMark.ToNumbers(rows, separator);
        List<MatrixReading> readings = [new(numbers)];
        if (rows.Count > 1 && CountsFrom(0, rows[0].Cells))
        {
            readings.Add(new(numbers[1..], $"line {rows[0].Line} only numbers the columns, as pandas does"));
        }

        bool hasHeadings = rows[0].Line > lines[0].Line;
        IEnumerable<string> firstColumn = rows.Select(row => row.Cells[0]);
        if (hasHeadings && rows.Count > 1 && numbers[0].Length > 1 && (CountsFrom(0, firstColumn) || CountsFrom(1, firstColumn)))
        {
            readings.Add(new(
                [.. numbers.Select(row => row[1..])],
                "the first column only numbers the rows",
                "Remove the first column if it only numbers the rows, or else the headings."));
        }

        return readings;
    }

    private static bool CountsFrom(int first, IEnumerable<string> cells) =>
        cells.Index().All(cell => cell.Item == $"{first + cell.Index}");

    private static string[] Split(string line, char separator)
    {
        string[] cells;
        if (separator == ' ')
        {
            cells = line.TrimEnd().TrimEnd(';').Replace('"', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        }
        else
        {
            using SepReader reader = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All })
                .FromText(line.TrimEnd().TrimEnd(';') + separator);
            cells = reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
        }

        cells = [.. cells.Select(cell => cell.Trim())];
        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    /// <summary>Drops titles and headings above the numbers, and empty columns and row labels to their left.</summary>
    private static List<TextRow> WithoutLabels(List<TextRow> all)
    {
        List<TextRow> filled = all.FindAll(row => row.Cells.Length > 0);
        int first = filled.FindIndex(row => !row.Cells.All(cell => cell.Length == 0 || IsLabel(cell)));
        if (first < 0)
        {
            throw new FormatException("it holds no numbers. Write one row of the matrix on each line.");
        }

        // pandas numbers the rows and leaves the corner empty; by default it numbers the columns too.
        bool HasEmptyCorner(int heading) => heading >= 0 && heading + 1 < filled.Count && filled[heading].Cells[0].Length == 0
            && CountsFrom(0, filled.Skip(heading + 1).Select(row => row.Cells[0]));
        first += HasEmptyCorner(first) && CountsFrom(0, filled[first].Cells[1..]) ? 1 : 0;
        List<TextRow> rows = filled[first..];
        int left = HasEmptyCorner(first - 1) ? 1 : 0;
        while (rows.TrueForAll(row => row.Cells.Length > left + 1 && (row.Cells[left].Length == 0 || IsLabel(row.Cells[left]))))
        {
            left++;
        }

        return rows.ConvertAll(row => row with { Cells = row.Cells[left..] });
    }

    // A spreadsheet's mark for a missing value is a fault in the data, never a label.
    private static bool IsLabel(string cell) =>
        Word().IsMatch(cell) && !Numeral.TryParse(cell, out _) && !Missing().IsMatch(cell);

    [GeneratedRegex(@"^\s*""?(#(?![A-Z/0]+[!?]|N/A|NV\b|##+[,;\t])|%|//|```).*|(?<=[0-9];?\s+)(#\s|%\s*\p{L}|//).*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^\s*(\w+\s*=\s*)?(\[\s*([-+.0-9\[]|$)|((np|numpy)\.)?(diag|array|matrix)\s*\()")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"^""?sep=([,;|\t])", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex(@"^[-+\u2212.,;|""\s]*[0-9]")]
    private static partial Regex StartsWithNumber();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"[0-9] +[-+\u2212]?[0-9]")]
    private static partial Regex SpacedNumbers();

    [GeneratedRegex(@"^[-+\u2212]?[0-9]+([\u00A0\u202F][0-9]{3})*(,[0-9]+)?([eE][-+]?[0-9]+)?;*$")]
    private static partial Regex OneDecimalComma();

    [GeneratedRegex(@"^(?![-\u2212]0,)[-+\u2212]?[0-9]+,(0|[1-9][0-9]*)([eE][-+]?[0-9]+)?;*$")]
    private static partial Regex TwoWholeNumbers();

    [GeneratedRegex(@"^[(\[]?\p{L}")]
    private static partial Regex Word();

    [GeneratedRegex("^(n/?a|null|none|true|false)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();
}
