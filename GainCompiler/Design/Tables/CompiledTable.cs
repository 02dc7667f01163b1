namespace Gainc.Design.Tables;

/// <summary>A table within its budget, with what was done to the design and what that cost.</summary>
/// <param name="Table">Read back with the firmware's reader.</param>
/// <param name="Reductions">Phrases for what was left out. With none, the table keeps the design's guarantee.</param>
/// <param name="Cost">Null if the design's own cost is too large to measure anything against.</param>
internal sealed record CompiledTable(WrittenTable Table, IReadOnlyList<string> Reductions, TableCost? Cost)
{
    /// <summary>What the user should act on, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The cost of a written table, found through the firmware's reader: a total or a sample's, as the design's is.</summary>
/// <param name="Value">The table's cost.</param>
/// <param name="Change">Its excess over the design's cost, as a share of that.</param>
/// <param name="ChangeElsewhere">The same from other states than the initial one.</param>
internal sealed record TableCost(double Value, double Change, double ChangeElsewhere)
{
    /// <summary>How many runs were simulated; 0 if the figures are exact.</summary>
    public int Runs { get; init; }

    public double StandardError { get; init; }

    /// <summary>Far less than <see cref="StandardError"/> implies, since table and design meet the same losses and noise.</summary>
    public double ChangeError { get; init; }

    public double ChangeElsewhereError { get; init; }

    /// <summary>The greater change, less what chance could explain. Infinite if the table's loop diverged.</summary>
    public double CertainChange => double.IsFinite(Change + ChangeElsewhere)
        ? Math.Max(Change - (3 * ChangeError), ChangeElsewhere - (3 * ChangeElsewhereError))
        : double.PositiveInfinity;
}
