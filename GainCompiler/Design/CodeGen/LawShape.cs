using Gainc.Design.Tables;
using Gainc.Firmware.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>What each of a table's numbers multiplies.</summary>
internal sealed class LawShape
{
    public LawShape(WrittenTable table)
    {
        Inputs = table.Header.Inputs;
        Paths = table.Header.Paths;
        State = [.. Enumerable.Range(0, table.Header.AugmentedStates).Select(index => new StateEntry(index))];
        ProjectionRows = TableFormat.ProjectionLength(table.Rank, State.Count) / State.Count;
        Operand[] z = [.. Enumerable.Range(0, table.Rank).Select(a => ProjectionRows > 0 ? new ProjectedEntry(a) : State[a])];
        Products = [.. z.SelectMany((left, a) => z.Skip(a).Select(right => new Product(left, right)))];
    }

    public int Inputs { get; }

    public int Paths { get; }

    /// <summary>0 when the regions are tested on the state itself.</summary>
    public int ProjectionRows { get; }

    public IReadOnlyList<Operand> State { get; }

    public IReadOnlyList<Operand> Products { get; }

    /// <summary>One row of a region's gain, counted over all paths; empty if the region does not use the row's path.</summary>
    public ArraySegment<float> GainRow(TableRegion region, int row)
    {
        int path = row / Inputs, rowsBefore = (TableFormat.CountPaths(region.Paths & ((1 << path) - 1)) * Inputs) + (row % Inputs);
        return ((region.Paths >> path) & 1) == 0
            ? ArraySegment<float>.Empty
            : new(region.Gain, rowsBefore * State.Count, State.Count);
    }

    public ArraySegment<float> ProjectionRow(RegionSet set, int row) => new(set.Projection, row * State.Count, State.Count);
}
