using Gainc.Design.Text;
using MathNet.Numerics.LinearAlgebra;

namespace Gainc.Design.Problems.Reading;

/// <param name="Of">What a weight of this size acts on.</param>
internal readonly record struct WeightSize(int Size, string Of);

/// <summary>
/// Reads a weight or covariance: a number (times I, at the first size given), a diagonal or a symmetric matrix.
/// </summary>
internal static class Weight
{
    // Entry (i, j) is judged against sqrt(|w_ii w_jj|), so that the units of the states do not matter.
    private const double Tolerance = 1e-9;

    // Rounding in the largest entry may leak into a row of zeros: this allows it 1e-14 of that entry.
    private const double ScaleFloor = 1e-5;

    private const double LeastDefiniteEigenvalue = 1e-13;

    public static bool IsSemidefinite(Matrix weight) => LeastEigenvalue(Equilibrate(weight, ScaleFloor)) >= -Tolerance;

    public static bool IsDefinite(Matrix weight) =>
        weight.Diagonal().Minimum() > 0 && LeastEigenvalue(Equilibrate(weight, 0)) > LeastDefiniteEigenvalue;

    public static Matrix Semidefinite(MatrixReader matrices, JsonItem item, params WeightSize[] sizes)
    {
        Matrix weight = ReadSymmetric(matrices, item, sizes);
        return IsSemidefinite(weight)
            ? weight
            : throw item.Error("expected a positive semidefinite matrix, "
                + $"but it has the eigenvalue {Numeral.Show(LeastEigenvalue(weight))}. "
                + "Check its signs; if its entries were rounded, write them with all their digits.");
    }

    public static Matrix Definite(MatrixReader matrices, JsonItem item, params WeightSize[] sizes)
    {
        Matrix weight = ReadSymmetric(matrices, item, sizes);
        return IsDefinite(weight)
            ? weight
            : throw item.Error("expected a positive definite matrix, "
                + $"but its least eigenvalue is {Numeral.Show(LeastEigenvalue(weight))}. "
                + "Give every command a cost above zero, however small.");
    }

    private static Matrix ReadSymmetric(MatrixReader matrices, JsonItem item, WeightSize[] sizes)
    {
        string choices = string.Join(" or ", sizes.DistinctBy(size => size.Size).Select(size => $"{size.Size} ({size.Of})"));
        Matrix given = matrices.Read(
            item,
            $"a number, or a diagonal or square matrix of size {choices}",
            matrix => sizes.Any(size => MatrixReader.IsVector(item, matrix, size.Size)
                || (matrix.RowCount == size.Size && matrix.ColumnCount == size.Size)));
        if (given.RowCount == 1 || given.ColumnCount == 1)
        {
            double[] diagonal = given.ToRowMajorArray();
            return diagonal.Length == 1
                ? Matrix.Build.DenseDiagonal(sizes[0].Size, diagonal[0])
                : Matrix.Build.DenseOfDiagonalArray(diagonal);
        }

        Matrix scaled = Equilibrate(given, ScaleFloor);
        foreach ((int i, int j, double entry) in scaled.EnumerateIndexed())
        {
            if (i < j && Math.Abs(entry - scaled[j, i]) > Tolerance)
            {
                throw item.Error($"expected a symmetric matrix, but entry {Entry(given, i, j)} and {Entry(given, j, i)}. "
                    + "Make them equal.");
            }
        }

        // This leaves x'Wx as it was.
        return (given / 2) + (given.Transpose() / 2);
    }

    private static string Entry(Matrix matrix, int i, int j) =>
        FormattableString.Invariant($"({i + 1}, {j + 1}) is {matrix[i, j]}");

    private static Matrix Equilibrate(Matrix weight, double floor)
    {
        double largest = weight.Enumerate().Max(Math.Abs);
        Vector scale = weight.Diagonal().Map(entry => Math.Sqrt(Math.Max(Math.Abs(entry), floor * largest)), Zeros.Include);
        return weight.MapIndexed((i, j, entry) => entry == 0 ? 0 : entry / scale[i] / scale[j]);
    }

    private static double LeastEigenvalue(Matrix symmetric) =>
        symmetric.ForAll(double.IsFinite)
            ? symmetric.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real)
            : double.NegativeInfinity;
}
