namespace Gainc.Design.Tables;

/// <summary>A table within its budget, with what was done to the design and what that cost.</summary>
/// <param name="Table">Read back with the firmware's reader.</param>
/// <param name="Reductions">Phrases for what was left out. With none, the table keeps the design's guarantee.</param>
/// <param name="Cost">Null if the design's own cost is too large to measure anything against.</param>
internal sealed record CompiledTable(WrittenTable Table, IReadOnlyList<string> Reductions, TableCost? Cost)
{
    /// <summary>What the user should act on, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// The table's laws after the one for all paths, which <see cref="Reductions"/> and <see cref="Cost"/> describe.
    /// </summary>
    public IReadOnlyList<CompiledFallback> Fallbacks { get; init; } = [];

    /// <summary>The sets of living paths that were designed for, but found no room.</summary>
    public IReadOnlyList<int> LeftOut { get; init; } = [];
}

/// <summary>A table's law for fewer paths, held against its own design with the other paths dead.</summary>
internal sealed record CompiledFallback(int Alive, IReadOnlyList<string> Reductions, TableCost? Cost);

/// <summary>
/// The cost of a written table, found through the firmware's reader: a total or a sample's, as the design's is.
/// </summary>
/// <param name="Value">The table's cost.</param>
/// <param name="Change">Its excess over the design's cost, as a share of that.</param>
/// <param name="ChangeElsewhere">The same from other states, of the size at which it is greatest.</param>
internal sealed record TableCost(double Value, double Change, double ChangeElsewhere)
{
    /// <summary>The standard errors that chance could explain.</summary>
    public const double Chance = 3;

    /// <summary>How many runs were simulated; 0 if the figures are exact.</summary>
    public int Runs { get; init; }

    public double StandardError { get; init; }

    /// <summary>
    /// Far less than <see cref="StandardError"/> implies, since table and design meet the same losses and noise.
    /// </summary>
    public double ChangeError { get; init; }

    public double ChangeElsewhereError { get; init; }

    /// <summary>The change from the largest of the other states, less what chance could explain.</summary>
    public double CertainChangeAtLarge { get; init; } = ChangeElsewhere;

    /// <summary>The change, less what chance could explain.</summary>
    public double CertainOwnChange => Change - (Chance * ChangeError);

    /// <summary>The greater change, less what chance could explain. Infinite if the table's loop diverged.</summary>
    public double CertainChange => double.IsFinite(Change + ChangeElsewhere)
        ? Math.Max(CertainOwnChange, ChangeElsewhere - (Chance * ChangeElsewhereError))
        : double.PositiveInfinity;

    /// <summary>
    /// The loop diverges, or its cost doubles. From a small state a few needless packets can do that, which is no danger.
    /// </summary>
    public bool IsRuinous => !double.IsFinite(CertainChange) || Math.Max(CertainOwnChange, CertainChangeAtLarge) > 1;
}
