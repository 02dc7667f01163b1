using System.Text.RegularExpressions;

namespace Gainc.Design.Text;

/// <summary>
/// A matrix typed as MATLAB takes it or NumPy prints it: "[1 2; 3 4]", "[0 1]'", "diag([1 2])", "array([[1, 2]])".
/// </summary>
internal static partial class MatrixText
{
    /// <summary>Whether text is a matrix itself, as opposed to the name of a file.</summary>
    public static bool IsInline(string text) => Inline().IsMatch(text.Trim());

    /// <exception cref="FormatException">The text is no matrix; the message says why.</exception>
    public static double[][] Parse(string text)
    {
        MatrixTable.CheckLength(text);
        Match whole = Wrapper().Match(Comment().Replace(text, "").Trim());
        string body = Continuation().Replace(whole.Groups["body"].Value, " ");
        if (!whole.Success)
        {
            throw new FormatException("expected a matrix such as \"[1 2; 3 4]\" or \"diag([1 2])\". Check its brackets; "
                + "expressions are not evaluated.");
        }

        // NumPy wraps long rows, so with inner brackets only they end a row.
        string[] lines = NestedRows().Match(body) is { Success: true } nested
            ? [.. nested.Groups["row"].Captures.Select(row => row.Value)]
            : body.Split(';', '\r', '\n');
        double[][] rows = [.. lines.Where(line => !string.IsNullOrWhiteSpace(line)).Select(ParseRow)];
        int ragged = Array.FindIndex(rows, row => row.Length != rows[0].Length);
        if (rows.Length == 0 || ragged >= 0)
        {
            throw new FormatException(ragged < 0
                ? "there are no numbers between the brackets."
                : $"row {ragged + 1} has {rows[ragged].Length} entries, but the first has {rows[0].Length}.");
        }

        return whole.Groups["diagonal"].Success ? Diagonal(rows)
            : whole.Groups["transposed"].Success ? [.. rows[0].Select((_, column) => rows.Select(row => row[column]).ToArray())]
            : rows;
    }

    private static double[] ParseRow(string line, int index) =>
        [.. Separator().Split(line.Trim().TrimEnd(',').TrimEnd()).Select(cell => ParseCell(cell, index + 1))];

    private static double ParseCell(string cell, int row) =>
        Numeral.TryParse(cell, out double value) && !Numeral.HasLeadingZero(cell)
        ? value
        : throw new FormatException($"expected a number in row {row}, but found {Spelling.Quote(cell)}. Write decimals with a "
            + "point; expressions are not evaluated.");

    private static double[][] Diagonal(double[][] rows)
    {
        double[] entries = [.. rows.SelectMany(row => row)];
        return (rows.Length == 1 || rows[0].Length == 1) && entries.Length <= MatrixTable.MaxSize
            ? [.. entries.Select((entry, i) => entries.Select((_, j) => i == j ? entry : 0).ToArray())]
            : throw new FormatException($"diag takes one row or column of at most {MatrixTable.MaxSize} numbers.");
    }

    [GeneratedRegex(
        @"^(\w+\s*=\s*)?(\[|((np|numpy)\.)?(diag|array|matrix)\s*\(\s*\[|diag\s*\()|^[-+\u2212.,;\s0-9eE]*$|\]['’;\s)]*$")]
    private static partial Regex Inline();

    [GeneratedRegex(
        @"^(\w+\s*=\s*)?(((np|numpy)\.)?((?<diagonal>diag)|array|matrix)\s*\(\s*\[(?<body>.*)\]"
            + @"(\s*,\s*(dtype|shape)\s*=\s*([\w.'""]+|\([^)]*\)))*\s*\)"
            + @"|\[(?<body>.*)\](?<transposed>\.?['’])?|(?<body>[^\[\]]*))\s*;?$",
        RegexOptions.Singleline)]
    private static partial Regex Wrapper();

    [GeneratedRegex(@"^\s*(\[(?<row>[^\[\];]*)\][\s,;]*)+$")]
    private static partial Regex NestedRows();

    [GeneratedRegex(@"\s*,\s*|\s+")]
    private static partial Regex Separator();

    [GeneratedRegex(@"(?<![0-9])([%#]|```)[^\r\n]*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\.\.\.[ \t]*(\r\n?|\n)")]
    private static partial Regex Continuation();
}
