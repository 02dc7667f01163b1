using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra.Double;
using Lanes = System.Numerics.Vector<double>;

namespace Gainc.Design.Numerics;

/// <summary>
/// Matrices as plain column-major arrays, for the inner loops. Nothing here fuses or reorders a sum, so the bits of a result
/// do not depend on the processor's vector width.
/// </summary>
internal static class Flat
{
    /// <summary>Products of two smaller entries would be subnormal, which is slow and adds nothing.</summary>
    public const double Negligible = 1e-150;

    /// <summary>The matrix's own storage where it is dense: read it, never write it.</summary>
    public static double[] Of(Matrix matrix) => matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray();

    public static Matrix ToMatrix(double[] entries, int rows) => new DenseMatrix(rows, entries.Length / rows, entries);

    public static double[] Identity(int size)
    {
        double[] identity = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            identity[i * (size + 1)] = 1;
        }

        return identity;
    }

    /// <summary>A matrix in the top left of a larger one of zeros.</summary>
    public static Matrix Padded(Matrix matrix, int rows, int columns)
    {
        double[] source = Of(matrix);
        double[] padded = new double[rows * columns];
        for (int column = 0; column < matrix.ColumnCount; column++)
        {
            Array.Copy(source, column * matrix.RowCount, padded, column * rows, matrix.RowCount);
        }

        return ToMatrix(padded, rows);
    }

    /// <summary>target += weight · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double weight, ReadOnlySpan<double> source)
    {
        Span<Lanes> targetLanes = MemoryMarshal.Cast<double, Lanes>(target);
        ReadOnlySpan<Lanes> sourceLanes = MemoryMarshal.Cast<double, Lanes>(source[..target.Length]);
        for (int i = 0; i < targetLanes.Length; i++)
        {
            targetLanes[i] += sourceLanes[i] * weight;
        }

        for (int i = targetLanes.Length * Lanes.Count; i < target.Length; i++)
        {
            target[i] += source[i] * weight;
        }
    }

    public static double[] Scaled(double weight, double[] source)
    {
        double[] scaled = new double[source.Length];
        AddScaled(scaled, weight, source);
        return scaled;
    }

    /// <summary>first + weight · second.</summary>
    public static double[] Sum(double[] first, double weight, double[] second)
    {
        double[] sum = (double[])first.Clone();
        AddScaled(sum, weight, second);
        return sum;
    }

    /// <summary>For symmetric matrices this is the trace of their product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    /// <summary>x'Wx for a symmetric W, which may cover only the leading entries of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Quadratic(Matrix weight, ReadOnlySpan<double> x)
    {
        (double[] entries, int size) = (Of(weight), weight.RowCount);
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += x[i] * ((2 * Dot(entries.AsSpan(i * size, i), x)) + (entries[i * (size + 1)] * x[i]));
        }

        return sum;
    }

    /// <summary>product = matrix · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Matrix matrix, ReadOnlySpan<double> x, Span<double> product)
    {
        double[] entries = Of(matrix);
        for (int row = 0; row < product.Length; row++)
        {
            double sum = 0;
            for (int column = 0; column < x.Length; column++)
            {
                sum += entries[(column * product.Length) + row] * x[column];
            }

            product[row] = sum;
        }
    }

    /// <summary>The largest magnitude, or NaN if any entry is.</summary>
    public static double Largest(double[] entries)
    {
        double largest = 0;
        foreach (double entry in entries)
        {
            largest = Math.Max(largest, Math.Abs(entry));
        }

        return largest;
    }

    /// <summary>Scales the largest magnitude to 1, in place, and returns the logarithm of what it was.</summary>
    public static double Normalise(double[] entries)
    {
        double largest = Largest(entries);
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = Math.Abs(entries[i]) > Negligible * largest ? entries[i] / largest : 0;
        }

        return Math.Log(largest);
    }

    /// <summary>
    /// How far a symmetric matrix is from another, entry by entry against its diagonal, so that units do not matter.
    /// </summary>
    /// <param name="matrix">Positive semidefinite.</param>
    /// <param name="other">Of the same size.</param>
    /// <param name="size">Rows.</param>
    /// <param name="floor">Diagonal entries below this share of the largest are taken for rounding.</param>
    public static double RelativeChange(double[] matrix, double[] other, int size, double floor)
    {
        double least = Math.Max(floor * Largest(matrix), 1e-290);
        double[] scales = new double[size];
        for (int i = 0; i < size; i++)
        {
            scales[i] = 1 / Math.Sqrt(Math.Max(matrix[i * (size + 1)], least));
        }

        double change = 0;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                change = Math.Max(change, Math.Abs(matrix[(i * size) + j] - other[(i * size) + j]) * scales[i] * scales[j]);
            }
        }

        return change;
    }

    /// <summary>
    /// One step of Cholesky's elimination on a symmetric matrix, in place. A pivot that has lost all but rounding of its first
    /// value depends on earlier ones and is left alone.
    /// </summary>
    /// <returns>The factor's column, or null for a dependent pivot.</returns>
    public static double[]? Eliminate(Span<double> matrix, int size, int pivot, double firstValue)
    {
        double value = matrix[pivot * (size + 1)];
        if (!(value > 0 && value > 1e-14 * firstValue))
        {
            return null;
        }

        double[] column = new double[size];
        AddScaled(column, 1 / Math.Sqrt(value), matrix.Slice(pivot * size, size));
        for (int i = 0; i < size; i++)
        {
            AddScaled(matrix.Slice(i * size, size), -column[i], column);
        }

        return column;
    }

    /// <summary>
    /// Columns c with Σ c c' equal to a positive semidefinite matrix: fewer than its size unless it is definite.
    /// </summary>
    public static List<double[]> Factor(double[] matrix, int size)
    {
        double[] rest = (double[])matrix.Clone();
        List<double[]> columns = [];
        for (int pivot = 0; pivot < size; pivot++)
        {
            if (Eliminate(rest, size, pivot, matrix[pivot * (size + 1)]) is { } column)
            {
                columns.Add(column);
            }
        }

        return columns;
    }
}
