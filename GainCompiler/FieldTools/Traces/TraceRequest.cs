using System.Globalization;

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
