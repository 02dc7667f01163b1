using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Gainc.Design.Numerics;

/// <summary>Kernels and inverses in which singular values up to a given size count as zero.</summary>
internal static class Subspaces
{
    /// <summary>Orthonormal columns, of a matrix that is wider than it is tall.</summary>
    public static Matrix Kernel(Matrix matrix, double negligible)
    {
        Svd<double> svd = matrix.Svd();
        int rank = svd.S.Count(value => value > negligible);
        return svd.VT.SubMatrix(rank, matrix.ColumnCount - rank, 0, matrix.ColumnCount).Transpose();
    }

    /// <summary>The pseudo-inverse.</summary>
    public static Matrix Inverse(Matrix matrix, double negligible)
    {
        Svd<double> svd = matrix.Svd();
        Matrix inverted = Matrix.Build.Dense(
            matrix.ColumnCount, matrix.RowCount, (i, j) => i == j && svd.S[i] > negligible ? 1 / svd.S[i] : 0);
        return svd.VT.TransposeThisAndMultiply(inverted).TransposeAndMultiply(svd.U);
    }
}
