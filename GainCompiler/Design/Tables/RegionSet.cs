using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>
/// A region as a table stores it. Its score is its piece of the cost-to-go less that of its set's first region.
/// </summary>
/// <param name="Paths">The paths to send on: bit i is path i.</param>
/// <param name="Gain">u = K x, row by row, with rows for the used paths only.</param>
/// <param name="Offset">The score's constant; 0 in the first region.</param>
/// <param name="Weights">The score's weights on z0 z0, z0 z1, …, z1 z1, z1 z2, …; empty in the first region.</param>
internal sealed record TableRegion(int Paths, float[] Gain, float Offset, float[] Weights)
{
    /// <summary>One row of the gain, counted over all paths; empty if the region does not use the row's path.</summary>
    public ArraySegment<float> GainRow(int row, int inputs, int states)
    {
        int path = row / inputs, rowsBefore = (TableFormat.CountPaths(Paths & ((1 << path) - 1)) * inputs) + (row % inputs);
        return LossLaw.Has(Paths, path) ? new(Gain, rowsBefore * states, states) : ArraySegment<float>.Empty;
    }
}

/// <summary>The regions among which a step chooses. The least score wins, and the lowest index wins a tie.</summary>
/// <param name="Projection">z = Projection x, row by row. Empty when z is x itself, or there is only one region.</param>
/// <param name="Regions">At least one.</param>
internal sealed record RegionSet(float[] Projection, IReadOnlyList<TableRegion> Regions)
{
    /// <summary>How many numbers the set has.</summary>
    public int Length =>
        Projection.Length + Regions.Count - 1 + Regions.Sum(region => region.Weights.Length + region.Gain.Length);

    /// <summary>The set's numbers in the order of the file.</summary>
    public float[] Numbers()
    {
        var numbers = new List<float>(Projection);
        foreach (TableRegion region in Regions.Skip(1))
        {
            numbers.Add(region.Offset);
            numbers.AddRange(region.Weights);
        }

        foreach (TableRegion region in Regions)
        {
            numbers.AddRange(region.Gain);
        }

        return [.. numbers];
    }

    /// <summary>
    /// The set in double precision, with each region's score as its piece. Sets share the first's, which is zero.
    /// </summary>
    public Region[] Widen(TableHeader header, Matrix zero)
    {
        int states = header.AugmentedStates;
        Matrix? projection = Projection.Length == 0 ? null : Rows(Projection);
        return [.. Regions.Select(region => new Region(region.Paths, Gain(region), Piece(region.Weights), region.Offset))];

        Matrix Rows(float[] rows) =>
            Matrix.Build.Dense(rows.Length / states, states, (row, column) => rows[(row * states) + column]);

        Matrix Gain(TableRegion region) => Rows([.. Enumerable.Range(0, header.Paths * header.Inputs)
            .SelectMany(row => region.GainRow(row, header.Inputs, states) is { Count: > 0 } used ? used : new float[states])]);

        Matrix Piece(float[] weights) => weights.Length == 0 ? zero : Form(weights);

        Matrix Form(float[] weights)
        {
            int rank = projection?.RowCount ?? states;
            Matrix upper = Matrix.Build.Dense(rank, rank, (a, b) =>
                a <= b ? weights[(a * rank) - (a * (a + 1) / 2) + b] : 0);
            Matrix form = (upper + upper.Transpose()) / 2;
            return projection?.TransposeThisAndMultiply(form * projection) ?? form;
        }
    }

    /// <summary>
    /// Rounds each step of a policy, with nothing left out. If one step needs other axes, every step has its own.
    /// </summary>
    public static IEnumerable<RegionSet> RoundAll(Policy policy, int inputs)
    {
        // The settled steps of a long design share their matrices by reference, and so share the work here.
        ConditionalWeakTable<Matrix, RegionSet> lone = [];
        ConditionalWeakTable<Matrix, Subspace> axes = [];
        bool steep = SteepPieces.AreIn(policy);
        return policy.Steps.Select(step => step.Count == 1
            ? lone.GetValue(step[0].K, _ => Round(step, inputs))
            : Round(step, inputs, steep ? axes.GetValue(SteepPieces.Steepest(step).P, _ => SteepPieces.Axes(step)) : null));
    }

    /// <summary>Rounds designed regions to float32.</summary>
    /// <param name="regions">One step of a policy, or some of it.</param>
    /// <param name="inputs">The rows of K that belong to one path.</param>
    /// <param name="subspace">Where to test the regions; null to test them on the whole state.</param>
    public static RegionSet Round(IReadOnlyList<Region> regions, int inputs, Subspace? subspace = null)
    {
        regions = SteepPieces.FlatFirst(regions);
        Region first = regions[0];
        var rounded = new List<TableRegion> { new(first.Paths, UsedRows(first, inputs), 0, []) };
        foreach (Region region in regions.Skip(1))
        {
            Matrix difference = region.P - first.P;
            float[] weights = Triangle(subspace?.Restrict(difference) ?? difference);
            rounded.Add(new TableRegion(region.Paths, UsedRows(region, inputs), (float)(region.Offset - first.Offset), weights));
        }

        bool projected = subspace is not null && regions.Count > 1;
        return new RegionSet(
            projected ? Array.ConvertAll(subspace!.Projection.ToRowMajorArray(), entry => (float)entry) : [], rounded);
    }

    private static float[] UsedRows(Region region, int inputs)
    {
        int states = region.K.ColumnCount, at = 0;
        float[] gain = new float[TableFormat.CountPaths(region.Paths) * inputs * states];
        for (int row = 0; at < gain.Length; row++)
        {
            for (int column = 0; column < states && ((region.Paths >> (row / inputs)) & 1) != 0; column++)
            {
                // Adding zero turns -0 into 0, so that equal gains have equal bytes.
                gain[at++] = (float)region.K.At(row, column) + 0f;
            }
        }

        return gain;
    }

    private static float[] Triangle(Matrix form)
    {
        float[] weights = new float[TableFormat.Products(form.RowCount)];
        for (int a = 0, at = 0; a < form.RowCount; a++)
        {
            for (int b = a; b < form.RowCount; b++)
            {
                weights[at++] = (float)(a == b ? form.At(a, a) : form.At(a, b) + form.At(b, a)) + 0f;
            }
        }

        return weights;
    }
}
