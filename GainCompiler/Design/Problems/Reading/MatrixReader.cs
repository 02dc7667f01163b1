using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>
/// Reads matrices and vectors in each form that a problem file allows: JSON, MATLAB-style text, or a file's name.
/// </summary>
internal sealed class MatrixReader(List<string> warnings)
{
    private readonly Dictionary<JsonItem, string> _files = [];

    /// <summary>The values read so far that named a file, each with that file's path.</summary>
    public IReadOnlyDictionary<JsonItem, string> Files => _files;

    /// <summary>Whether a matrix is a row or column of this length, or a bare number that stands for all its entries.</summary>
    public static bool IsVector(JsonItem item, Matrix matrix, int length) => (matrix.RowCount, matrix.ColumnCount) switch
    {
        (1, 1) => length == 1 || (item.Kind != JsonKind.List && Numeral.TryParse(item.Text, out _)),
        var shape => shape == (1, length) || shape == (length, 1),
    };

    /// <param name="unset">
    /// Each entry's value when the key is absent. If it is infinite, an entry may be that too, or null.
    /// </param>
    public Vector ReadVector(JsonItem? item, int length, string eachFor, double unset)
    {
        if (item is null)
        {
            return Vector.Build.Dense(length, unset);
        }

        string expected = $"a list of {length}, with a number for each {eachFor}";
        double? unlimited = double.IsFinite(unset) ? null : unset;
        double[] entries = Read(item, expected, matrix => IsVector(item, matrix, length), unlimited).ToRowMajorArray();
        return entries.Length == 1 ? Vector.Build.Dense(length, entries[0]) : Vector.Build.Dense(entries);
    }

    /// <param name="expected">The shapes that <paramref name="fits"/> accepts, in words.</param>
    /// <param name="unlimited">The one infinity that entries may be, if any.</param>
    public Matrix Read(JsonItem item, string expected, Func<Matrix, bool> fits, double? unlimited = null)
    {
        IReadOnlyList<MatrixReading> readings = item.Kind == JsonKind.String ? ReadText(item) : [new(ReadJson(item, unlimited))];
        string source = _files.TryGetValue(item, out string? file) ? $" in '{file}'" : "";
        Matrix[] matrices = [.. readings.Select(reading => ToMatrix(item, reading.Rows, source, unlimited))];
        int[] fitting = [.. Enumerable.Range(0, matrices.Length).Where(i => fits(matrices[i]))];
        if (fitting.Length == 0)
        {
            string advice = fits(matrices[0].Transpose()) ? " Transpose it." : "";
            throw item.Error($"expected {expected}, but found {Shape(matrices[0])}{source}.{advice}");
        }

        Matrix chosen = matrices[fitting[0]];
        if (fitting.Skip(1).FirstOrDefault(i => readings[i].Remedy is not null) is > 0 and var rival)
        {
            // A wrong reading is hardly ever symmetric, so "1,0" above "0,1" is taken for I.
            string doubt = $"the numbers{source} could be {Shape(chosen)} or {Shape(matrices[rival])}.";
            warnings.Add(chosen.IsSymmetric()
                ? item.Locate($"{doubt} The first is symmetric and was taken. {readings[rival].Remedy}")
                : throw item.Error($"{doubt} {readings[rival].Remedy}"));
        }

        if (readings[fitting[0]].Assumption is { } assumption)
        {
            warnings.Add(item.Locate($"read {Shape(chosen)}{source}, taking it that {assumption}."));
        }

        return chosen;
    }

    private static string Shape(Matrix matrix) => (matrix.RowCount, matrix.ColumnCount) switch
    {
        (1, 1) => "one number",
        (1, var length) => $"a list of {length}",
        var (rows, columns) => $"a {rows} by {columns} matrix",
    };

    private static void CheckSize(JsonItem item, int rows, int columns, string source = "")
    {
        if (Math.Max(rows, columns) > Problem.MaxAugmentedStates)
        {
            throw item.Error($"the matrix{source} is {rows} by {columns}, and the limit is {Problem.MaxAugmentedStates} "
                + "augmented states. Give a smaller model, as a list of rows.");
        }
    }

    private static Matrix ToMatrix(JsonItem item, double[][] rows, string source, double? unlimited)
    {
        CheckSize(item, rows.Length, rows[0].Length, source);
        Matrix matrix = Matrix.Build.DenseOfRowArrays(rows);
        return matrix.Find(entry => !double.IsFinite(entry) && entry != unlimited) is var (row, column, bad)
            ? throw item.Error($"expected a finite number in row {row + 1}, column {column + 1}{source}, "
                + $"but found {Numeral.Show(bad)}.")
            : matrix;
    }

    private static double[][] ReadJson(JsonItem item, double? unlimited)
    {
        IReadOnlyList<JsonItem> rows = item.Items.Any(row => row.Kind == JsonKind.List) ? item.Items : [item];
        int columns = rows[0].AsList().Count;
        if (columns == 0 || item.Kind == JsonKind.Object)
        {
            throw rows[0].Expected("numbers, a matrix in quotes such as \"[1 2; 3 4]\", or the name of a file");
        }

        if (rows.FirstOrDefault(row => row.AsList().Count != columns) is { } ragged)
        {
            throw ragged.Error($"expected {columns} entries as in the first row, but found {ragged.AsList().Count}.");
        }

        CheckSize(item, rows.Count, columns);
        return [.. rows.Select(row => row.AsList().Select(entry => ReadEntry(entry, unlimited)).ToArray())];
    }

    private static double ReadEntry(JsonItem entry, double? unlimited) =>
        unlimited is { } infinity
            && (entry.Kind == JsonKind.Null || (Numeral.TryParse(entry.Text, out double value) && value == infinity))
            ? infinity
            : entry.Number();

    private IReadOnlyList<MatrixReading> ReadText(JsonItem item)
    {
        if (Numeral.TryParse(item.Text, out _) || Numeral.MayBeGrouped(item.Text))
        {
            return [new([[Numeral.TryParse(item.Text, out double number) ? number : item.Number()]])];
        }

        string where = "";
        try
        {
            if (MatrixText.IsInline(item.Text))
            {
                return [new(MatrixText.Parse(item.Text))];
            }

            if (item.Text.Trim().Any(char.IsControl))
            {
                throw new FormatException($"expected a matrix in brackets or a file's name, but found {Spelling.Quote(item.Text)}. "
                    + @"In a name write / for \, since \n and \t are escapes.");
            }

            // Backslashes are taken as Windows takes them, so that a problem moves between computers.
            string path = _files[item] =
                Path.Combine(Path.GetDirectoryName(item.File) ?? "", item.Text.Trim().Replace('\\', '/'));
            where = $"in '{path}', ";
            return MatrixTable.Parse(TextFile.ReadAll(path, "matrix file"));
        }
        catch (Exception error) when (error is FormatException or BadInputException)
        {
            throw item.Error(error is FormatException ? where + error.Message : error.Message);
        }
    }
}
