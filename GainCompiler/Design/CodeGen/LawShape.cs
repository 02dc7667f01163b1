using Gainc.Design.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>What each of a table's numbers multiplies.</summary>
internal sealed class LawShape
{
    public LawShape(WrittenLaw law)
    {
        Inputs = law.Header.Inputs;
        Paths = law.Header.Paths;
        State = [.. Enumerable.Range(0, law.Header.AugmentedStates).Select(index => new Element("state", index))];
        ProjectionRows = law.ProjectionRows;
        Operand[] z =
            [.. Enumerable.Range(0, law.Layout.Rank).Select(a => ProjectionRows > 0 ? new ProjectedEntry(a) : State[a])];
        Products = [.. z.SelectMany((left, a) => z.Skip(a).Select(right => new Product(left, right)))];
    }

    public int Inputs { get; }

    public int Paths { get; }

    /// <summary>0 when the regions are tested on the state itself.</summary>
    public int ProjectionRows { get; }

    public IReadOnlyList<Operand> State { get; }

    public IReadOnlyList<Operand> Products { get; }

    public ArraySegment<float> GainRow(TableRegion region, int row) => region.GainRow(row, Inputs, State.Count);

    public ArraySegment<float> ProjectionRow(RegionSet set, int row) => new(set.Projection, row * State.Count, State.Count);
}
