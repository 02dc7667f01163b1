using System.Text.RegularExpressions;

namespace Gainc.Design.Text;

/// <param name="Line">The row's line in its file, from 1.</param>
internal sealed record TextRow(int Line, string[] Cells);

/// <summary>
/// Reads a table's cells. Most show their own decimal mark; for one such as 1,234 the other cells must show it.
/// </summary>
internal sealed partial class DecimalMark
{
    private readonly bool _pointIsDecimal;
    private readonly bool _commaIsDecimal;
    private readonly bool _commaGroups;

    private DecimalMark(string[] cells, char separator)
    {
        bool Shows(char mark) =>
            cells.Any(cell => !WholeInGroups().IsMatch(cell) && cell.LastOrDefault(c => c is '.' or ',') == mark);

        // Semicolons come from locales with decimal commas.
        (bool point, bool comma) = (Shows('.'), Shows(','));
        _commaIsDecimal = separator == ';' ? comma || !point : comma && !point;
        _pointIsDecimal = !comma && (point || !cells.Any(cell => cell.Contains(',')));

        // A spreadsheet quotes "1,234" among its 0.5s when it groups thousands. Elsewhere it may be pasted from another locale.
        _commaGroups = separator == ',' && point && !comma;
    }

    /// <param name="separator">What stood between the cells.</param>
    /// <exception cref="FormatException">A cell is no number, or could be two different ones.</exception>
    public static double[][] ToNumbers(IReadOnlyList<TextRow> rows, char separator)
    {
        var mark = new DecimalMark([.. rows.SelectMany(row => row.Cells)], separator);
        return [.. rows.Select(row => row.Cells.Select((cell, i) => mark.Read(cell, $"line {row.Line}, column {i + 1}")).ToArray())];
    }

    private double Read(string cell, string where)
    {
        if (Numeral.HasLeadingZero(cell))
        {
            throw new FormatException($"{where}: {Spelling.Quote(cell)} looks like the end of a number cut at its decimal comma. "
                + "Save the file with decimal points, or with semicolons between the cells.");
        }

        bool doubtful = Numeral.MayBeGrouped(cell);
        if (doubtful && !(cell.Contains(',') ? _commaIsDecimal || _commaGroups : _pointIsDecimal))
        {
            throw new FormatException($"{where}: the mark in {Spelling.Quote(cell)} could stand for decimals or thousands. "
                + "Save every number with the same decimal mark and no grouping.");
        }

        Match grouped = InGroups().Match(cell);
        bool ungroup = grouped.Success && (!doubtful || (cell.Contains(',') && _commaGroups));
        string plain = ungroup ? cell.Replace(grouped.Groups["gap"].Value, "") : cell;
        return Numeral.TryParse(plain.Replace(',', '.'), out double value)
            ? value
            : throw new FormatException($"{where}: expected a number, but found "
                + $"{(cell.Length == 0 ? "an empty cell" : Spelling.Quote(cell))}. Put a plain number such as -1.5 in "
                + "every cell.");
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex WholeInGroups();

    // A plain space is left out: it may as well stand between two numbers.
    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}(?<gap>[.,'’\u00A0\u202F])[0-9]{3}(\k<gap>[0-9]{3})*((?!\k<gap>)[.,][0-9]+)?$")]
    private static partial Regex InGroups();
}
