using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>The cells of one row, trimmed. A cell past the row's end is empty.</summary>
internal readonly ref partial struct CsvRow
{
    private readonly SepReader.Row _row;
    private readonly ReadOnlySpan<int> _filled;
    private readonly bool _spaced;

    /// <param name="row">The row as Sep split it.</param>
    /// <param name="spaces">Where runs of spaces separate: room for the positions of the cells. Otherwise empty.</param>
    public CsvRow(SepReader.Row row, Span<int> spaces)
    {
        _row = row;
        _spaced = !spaces.IsEmpty;
        IsComment = row.Span.StartsWith('#') && !row.Span.StartsWith("#N/A") || row.Span.StartsWith("```");
        HasOpenQuote = row.Span.ContainsAny('\r', '\n') && !WellQuoted().IsMatch(row.Span);
        Count = _spaced ? 0 : row.ColCount;
        for (int column = 0; _spaced && column < row.ColCount && Count < spaces.Length; column++)
        {
            if (!row[column].Span.IsEmpty)
            {
                spaces[Count++] = column;
            }
        }

        _filled = spaces;
    }

    public int Count { get; }

    public bool IsComment { get; }

    /// <summary>A stray quotation mark has drawn the following lines into this row.</summary>
    public bool HasOpenQuote { get; }

    public ReadOnlySpan<char> this[int column] =>
        (uint)column < (uint)Count ? _row[_spaced ? _filled[column] : column].Span.Trim() : [];

    public bool IsEmptyFrom(int first)
    {
        int column = first;
        while (column < Count && this[column].IsEmpty)
        {
            column++;
        }

        return column >= Count;
    }

    [GeneratedRegex("""^([^"]*[,;\t| ])?("([^"]|"")*"([,;\t| ]([^"]*[,;\t| ])?"([^"]|"")*")*)([,;\t| ][^"]*)?$""", RegexOptions.NonBacktracking)]
    private static partial Regex WellQuoted();
}
