using System.Runtime.CompilerServices;

namespace Gainc.Design.Dynamic;

/// <summary>Symmetric Gaussian elimination in place, for the many tiny systems of a search. It allocates nothing.</summary>
internal static class Elimination
{
    /// <summary>Eliminates the leading pivots, using only the entries [i · size + j] with j ≥ i.</summary>
    /// <returns>Whether those pivots were all positive: with every pivot, whether the matrix is positive definite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryEliminate(Span<double> matrix, int size, int pivots)
    {
        for (int pivot = 0; pivot < pivots; pivot++)
        {
            Span<double> pivotRow = matrix.Slice(pivot * size, size);
            if (!(pivotRow[pivot] > 0))
            {
                return false;
            }

            double inverse = 1 / pivotRow[pivot];
            for (int i = pivot + 1; i < size; i++)
            {
                double factor = pivotRow[i] * inverse;
                Span<double> row = matrix.Slice(i * size, size);
                for (int j = i; j < row.Length; j++)
                {
                    row[j] -= factor * pivotRow[j];
                }
            }
        }

        return true;
    }
}
