using Gainc.Design.Model;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>A region as a table stores it. Its score is its piece of the cost-to-go less that of its set's first region.</summary>
/// <param name="Paths">The paths to send on: bit i is path i.</param>
/// <param name="Gain">u = K x, row by row, with rows for the used paths only.</param>
/// <param name="Offset">The score's constant; 0 in the first region.</param>
/// <param name="Weights">The score's weights on z0 z0, z0 z1, …, z1 z1, z1 z2, …; empty in the first region.</param>
internal sealed record TableRegion(int Paths, float[] Gain, float Offset, float[] Weights);

/// <summary>The regions among which a step chooses. The least score wins, and the lowest index wins a tie.</summary>
/// <param name="Projection">z = Projection x, row by row. Empty when z is x itself, or there is only one region.</param>
/// <param name="Regions">At least one.</param>
internal sealed record RegionSet(float[] Projection, IReadOnlyList<TableRegion> Regions)
{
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

    /// <summary>Rounds designed regions to float32.</summary>
    /// <param name="regions">One step of a policy, or some of it.</param>
    /// <param name="inputs">The rows of K that belong to one path.</param>
    /// <param name="subspace">Where to test the regions; null to test them on the whole state.</param>
    public static RegionSet Round(IReadOnlyList<Region> regions, int inputs, Subspace? subspace = null)
    {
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
