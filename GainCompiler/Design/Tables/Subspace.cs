namespace Gainc.Design.Tables;

/// <summary>A few directions of the state in which regions are told apart: z = Projection x, and x ≈ Lift z.</summary>
internal sealed record Subspace(Matrix Projection, Matrix Lift)
{
    /// <summary>The form on z that stands in for a form on x.</summary>
    public Matrix Restrict(Matrix form) => Lift.TransposeThisAndMultiply(form * Lift);
}
