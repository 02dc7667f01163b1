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

    /// <summary>
    /// The inverse of a semidefinite matrix whose diagonal has been raised by a share. Rows of zeros stay zero.
    /// </summary>
    public static Matrix InverseOfCovariance(Matrix covariance, double ridge)
    {
        int size = covariance.RowCount;
        double[] scales = [.. covariance.Diagonal().Select(variance => variance > 1e-280 ? 1 / Math.Sqrt(variance) : 0)];
        Matrix inverse =
            Matrix.Build.Dense(size, size, (i, j) => i == j ? 1 + ridge : scales[i] * covariance.At(i, j) * scales[j]).Inverse();
        return Matrix.Build.Dense(size, size, (i, j) => scales[i] * inverse.At(i, j) * scales[j]);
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
