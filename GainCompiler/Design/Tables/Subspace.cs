using Gainc.Design.Model;

namespace Gainc.Design.Tables;

/// <summary>Directions of the state in which regions are told apart: z = Projection x, and x ≈ Lift z.</summary>
internal sealed record Subspace(Matrix Projection, Matrix Lift)
{
    /// <summary>All directions, starting with those in which the pieces differ most from their mean.</summary>
    /// <param name="regions">The pieces.</param>
    /// <param name="colour">States are compared as the y of x = colour y.</param>
    public static Subspace Principal(IReadOnlyList<Region> regions, Matrix colour)
    {
        int states = colour.RowCount;
        Matrix mean = regions.Select(region => region.P).Aggregate((sum, p) => sum + p) / regions.Count;
        Matrix stacked = Matrix.Build.Dense(regions.Count * states, states);
        foreach ((int index, Region region) in regions.Index())
        {
            stacked.SetSubMatrix(index * states, 0, colour.TransposeThisAndMultiply((region.P - mean) * colour));
        }

        // Squaring the differences would leave no digits for the flat directions beside steep ones.
        double largest = stacked.Enumerate().Max(Math.Abs);
        Matrix axes =
            largest > 0 && double.IsFinite(largest) ? (stacked / largest).QR().R.Svd().VT : Matrix.Build.DenseIdentity(states);
        return new Subspace(axes * colour.Inverse(), colour.TransposeAndMultiply(axes));
    }

    public Subspace Leading(int rank) =>
        new(Projection.SubMatrix(0, rank, 0, Projection.ColumnCount), Lift.SubMatrix(0, Lift.RowCount, 0, rank));

    /// <summary>The form on z that stands in for a form on x.</summary>
    public Matrix Restrict(Matrix form) => Lift.TransposeThisAndMultiply(form * Lift);
}
