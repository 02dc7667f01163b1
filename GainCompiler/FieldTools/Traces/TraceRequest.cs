using System.Globalization;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.FieldTools.Traces.Reading;

namespace Gainc.FieldTools.Traces;

/// <summary>What a column of a table says about a packet.</summary>
internal enum ColumnRole
{
    Seq,
    Sent,
    Arrived,
    Received,
    Lost,
    Delay,
    Rtt,
    Source,
    Uncertainty,
}

/// <summary>One half of irtt's round trip, as its client sees it.</summary>
internal enum Leg
{
    Send,
    Receive,
}

/// <summary>A file to read, with the user's choices where the file does not speak for itself.</summary>
/// <param name="PathName">The one path that the file is for, or null to take every path in it.</param>
/// <param name="File">The file's path.</param>
internal sealed record TraceRequest(string? PathName, string File)
{
    /// <summary>In place of a column's name: the role has no column.</summary>
    public const string NoColumn = "none";

    /// <summary>A column's name, or its position from 1, for each role that the user chose.</summary>
    public IReadOnlyDictionary<ColumnRole, string> Columns { get; init; } = new Dictionary<ColumnRole, string>();

    public IReadOnlyList<RowFilter> Filters { get; init; } = [];

    public double? DelayUnitSeconds { get; init; }

    public double? TimeUnitSeconds { get; init; }

    public bool? DecimalComma { get; init; }

    public bool HalveRoundTrips { get; init; }

    public Leg? OneWay { get; init; }

    /// <summary>How many packets were sent, where the file cannot say.</summary>
    public int? Sent { get; init; }

    /// <summary>A log of the loop counts in its samples and delays.</summary>
    public Problem? Problem { get; init; }

    /// <summary>Filters a file that is no table of packets, and so has only its sources to filter by.</summary>
    public List<TraceDraft> Pick(IEnumerable<TraceDraft> drafts, string column) =>
        Filters.FirstOrDefault(filter => !filter.Column.Equals(column, StringComparison.OrdinalIgnoreCase)) is { } other
            ? throw new BadInputException($"'{File}' has no column '{other.Column}' to filter by. Only --where {column}=NAME "
                + "applies to it; put PATH: before a flag that is meant for another trace.")
            : [.. drafts.Where(draft => draft.Rows.Count > 0 && Filters.All(filter => filter.Keeps(draft.Source, null)))];
}

/// <summary>Keeps the rows whose cell in a column compares so with a value.</summary>
/// <param name="Column">A column's name, or its position from 1.</param>
/// <param name="Comparison">One of =, !=, &lt;, &lt;=, &gt; and &gt;=.</param>
/// <param name="Value">Compared as a number when both sides are numbers, and otherwise as text in any case.</param>
internal sealed record RowFilter(string Column, string Comparison, string Value)
{
    private readonly double? _number = double.TryParse(Value, CultureInfo.InvariantCulture, out double number) ? number : null;

    public bool Keeps(ReadOnlySpan<char> cell, double? cellAsNumber)
    {
        if (_number is not null && cellAsNumber is null && Comparison[0] is '<' or '>')
        {
            return false;
        }

        int order = _number is { } value && cellAsNumber is { } other
            ? other.CompareTo(value)
            : cell.CompareTo(Value, StringComparison.OrdinalIgnoreCase);
        return Comparison switch
        {
            "=" => order == 0,
            "!=" => order != 0,
            "<" => order < 0,
            "<=" => order <= 0,
            ">" => order > 0,
            _ => order >= 0,
        };
    }

    public override string ToString() => $"{Column}{Comparison}{Value}";
}
