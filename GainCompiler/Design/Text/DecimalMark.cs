using System.Text.RegularExpressions;

namespace Gainc.Design.Text;

/// <param name="Line">The row's line in its file, from 1.</param>
internal sealed record TextRow(int Line, string[] Cells);

/// <summary>Decides from all of a table's cells whether its decimals follow a point or a comma, and reads them so.</summary>
internal static partial class DecimalMark
{
    /// <param name="commaIsUsual">The table comes from a locale that writes 1,234 for one and a bit.</param>
    /// <exception cref="FormatException">A cell is no number, or could be two different ones.</exception>
    public static double[][] ToNumbers(IReadOnlyList<TextRow> rows, bool commaIsUsual)
    {
        // The last mark in a cell is its decimal mark, unless the cell could be a grouped whole number.
        char[] proven =
        [
            .. rows.SelectMany(row => row.Cells).Where(cell => !WholeInGroups().IsMatch(cell))
                .Select(cell => cell.LastOrDefault(c => c is '.' or ',')).Where(mark => mark != 0).Distinct(),
        ];
        bool comma = proven.Length > 0 ? proven[0] == ',' : commaIsUsual && rows.Any(row => row.Cells.Any(cell => cell.Contains(',')));
        return [.. rows.Select(row => row.Cells.Select((cell, column) => ToNumber(cell, comma, $"line {row.Line}, column {column + 1}")).ToArray())];
    }

    private static double ToNumber(string cell, bool decimalComma, string where)
    {
        (char mark, char other) = decimalComma ? (',', '.') : ('.', ',');
        Match grouped = InGroups().Match(cell);
        bool surelyGrouped = grouped.Success && grouped.Groups["gap"].Value[0] != mark && !Numeral.MayBeGrouped(cell);
        string plain = surelyGrouped ? cell.Replace(grouped.Groups["gap"].Value, "") : cell;
        if (plain.Contains(other) && Numeral.TryParse(plain.Replace(',', '.'), out _))
        {
            throw new FormatException($"{where}: in {Spelling.Quote(cell)} the '{other}' could mark decimals or thousands. "
                + "Save every number with the same decimal mark and no grouping.");
        }

        return Numeral.TryParse(plain.Replace(',', '.'), out double value)
            ? value
            : throw new FormatException($"{where}: expected a number, but found {(cell.Length == 0 ? "an empty cell" : Spelling.Quote(cell))}. "
                + "Keep only the matrix in this file, with a number in every cell.");
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex WholeInGroups();

    // A plain space is left out: it may as well stand between two numbers.
    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}(?<gap>[.,'’\u00A0\u202F])[0-9]{3}(\k<gap>[0-9]{3})*((?!\k<gap>)[.,][0-9]+)?$")]
    private static partial Regex InGroups();
}
