using System.Globalization;
using System.Text.RegularExpressions;

namespace Gainc.Design.Text;

/// <summary>
/// What the consoles of MATLAB, Octave, Julia and Python print around a matrix: its name and size, a scale, blocks of columns.
/// </summary>
internal sealed partial class ConsoleMatrix
{
    private readonly List<(int FirstColumn, List<TextRow> Lines)> _blocks = [(1, [])];
    private Match? _size;
    private double _scale = 1;

    /// <param name="lines">Each as one cell.</param>
    /// <param name="readBlock">Reads the lines that remain of one block of columns.</param>
    /// <exception cref="FormatException">The text holds more or less than one whole matrix.</exception>
    public static IReadOnlyList<MatrixReading> Read(
        List<TextRow> lines, Func<List<TextRow>, IReadOnlyList<MatrixReading>> readBlock)
    {
        var matrix = new ConsoleMatrix();
        lines.ForEach(matrix.Take);
        if (matrix is { _blocks: [var only], _size: null, _scale: 1 } && only.FirstColumn == 1)
        {
            return readBlock(only.Lines);
        }

        double[][] rows = matrix.Join(readBlock);
        string? rounding = matrix._scale == 1
            ? null
            : $"the digits printed under the factor {Numeral.Show(matrix._scale)} are enough. Small entries lose most of theirs, "
                + "and writematrix or save -ascii -double keeps them";
        return [new MatrixReading(rows, rounding)];
    }

    private static int Count(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    private void Take(TextRow row)
    {
        string line = row.Cells[0];
        List<TextRow> block = _blocks[^1].Lines;
        if (Elision().IsMatch(line))
        {
            throw new FormatException($"line {row.Line}: the console left entries out. Write the matrix to a file, with "
                + "numpy.savetxt or Julia's writedlm.");
        }

        if (Name().Match(line) is { Success: true } name)
        {
            line = block.Exists(earlier => Digits().IsMatch(earlier.Cells[0]))
                ? throw new FormatException($"line {row.Line} starts a second matrix. Keep each in a file of its own.")
                : line[name.Length..];
        }

        if (Size().Match(line) is { Success: true } size)
        {
            _size = size;
        }
        else if (Scale().Match(line) is { Success: true } scale)
        {
            _scale = double.Parse(scale.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        }
        else if (Columns().Match(line) is { Success: true } columns)
        {
            _blocks.RemoveAll(earlier => earlier.Lines.Count == 0);
            _blocks.Add((Count(columns.Groups[1]), []));
        }
        else if (!Furniture().IsMatch(line))
        {
            // Julia prints the zeros of a diagonal or sparse matrix as dots.
            block.Add(row with { Cells = [_size is null ? line : line.Replace('⋅', '0')] });
        }
    }

    private double[][] Join(Func<List<TextRow>, IReadOnlyList<MatrixReading>> readBlock)
    {
        double[][] rows = [];
        foreach ((int firstColumn, List<TextRow> lines) in _blocks)
        {
            double[][] block = readBlock(lines)[0].Rows;
            if (firstColumn != 1 + (rows.FirstOrDefault()?.Length ?? 0) || (rows.Length > 0 && rows.Length != block.Length))
            {
                throw new FormatException($"the block of columns on line {lines[0].Line} does not go on from the one before. "
                    + "Copy the whole matrix.");
            }

            rows = [.. block.Select((row, i) =>
                (double[])[.. rows.ElementAtOrDefault(i) ?? [], .. row.Select(entry => _scale * entry)])];
        }

        int statedColumns = _size?.Groups["columns"] is { Success: true } columns ? Count(columns) : 1;
        return _size is null || (Count(_size.Groups["rows"]), statedColumns) == (rows.Length, rows[0].Length)
            ? rows
            : throw new FormatException($"the heading says {Spelling.Quote(_size.Value.Trim())}, but {rows.Length} by "
                + $"{rows[0].Length} follow. Copy the whole matrix.");
    }

    // A name alone on its line, or before a size or a single number. IPython numbers its results instead.
    [GeneratedRegex(@"^\s*([\w.]+\s*=\s*(?=$|[0-9]+\s*[×x]|[-+]?[0-9.]+([eE][-+]?[0-9]+)?;?\s*$)|Out\[[0-9]+\]:\s*)")]
    private static partial Regex Name();

    [GeneratedRegex(@"^\s*(?<rows>[0-9]{1,6})(\s*[×x]\s*(?<columns>[0-9]{1,6})|-element)(\s+\p{L}.*)?\s*$")]
    private static partial Regex Size();

    [GeneratedRegex(@"^\s*([0-9.]+[eE][-+]?[0-9]+)\s+\*\s*$")]
    private static partial Regex Scale();

    [GeneratedRegex(@"^\s*Columns? ([0-9]{1,6})( (through|and) [0-9]+)?:?\s*$")]
    private static partial Regex Columns();

    [GeneratedRegex(@"^\s*(K?>>|julia>|octave:[0-9]+>|In \[[0-9]+\]:|(Diagonal|Permutation) Matrix\s*$|$)")]
    private static partial Regex Furniture();

    // MATLAB's own three dots end a line that has numbers before them.
    [GeneratedRegex(@"[⋮⋱]|[0-9]\s+…\s+-?[0-9]|^\s*\.\.\.,?\s*$|[0-9.],?\s+\.\.\.,?\s+-?[0-9]")]
    private static partial Regex Elision();

    [GeneratedRegex(@"^[\s\[]*[-+]?\.?[0-9]")]
    private static partial Regex Digits();
}
