using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;

namespace Gainc.Design.Numerics;

/// <summary>
/// A matrix F kept as the non-zero entries of its columns. A packet in flight is one entry, so F'XF costs far less than two
/// dense products. Immutable.
/// </summary>
internal sealed class SparseMap
{
    private readonly int _rows;
    private readonly int _usedCount;
    private readonly int[] _usedColumns;
    private readonly int[] _starts;
    private readonly int[] _entryRows;
    private readonly double[] _entries;

    public SparseMap(Matrix matrix)
        : this(Flat.Of(matrix), matrix.RowCount)
    {
    }

    public SparseMap(double[] columnMajor, int rows)
    {
        int columns = columnMajor.Length / rows;
        int count = 0;
        foreach (double entry in columnMajor)
        {
            count += entry != 0 ? 1 : 0;
        }

        (_rows, _usedColumns, _starts) = (rows, new int[columns], new int[columns + 1]);
        (_entryRows, _entries) = (new int[count], new double[count]);
        for (int column = 0, next = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                if (columnMajor[(column * rows) + row] is var entry and not 0)
                {
                    (_entryRows[next], _entries[next]) = (row, entry);
                    next++;
                }
            }

            if (next > _starts[_usedCount])
            {
                _usedColumns[_usedCount++] = column;
                _starts[_usedCount] = next;
            }
        }

        Columns = columns;
    }

    public int Columns { get; }

    /// <summary>X F, for a column-major X with as many columns as F has rows.</summary>
    public double[] After(double[] x)
    {
        int height = x.Length / _rows;
        double[] product = new double[height * Columns];
        for (int used = 0; used < _usedCount; used++)
        {
            Combine(used, x, height, product.AsSpan(_usedColumns[used] * height, height));
        }

        return product;
    }

    /// <summary>weight · F'XF for a symmetric X.</summary>
    public double[] Congruence(double[] x, double weight = 1)
    {
        double[] result = new double[Columns * Columns];
        AddCongruence(x, weight, result, Columns);
        return result;
    }

    /// <summary>
    /// Adds weight · F'XF to the top left of a target, which may be X. What is added is symmetric to the last bit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCongruence(double[] x, double weight, Span<double> target, int targetRows)
    {
        int count = _usedCount;
        double[] scratch = ArrayPool<double>.Shared.Rent((count * _rows) + Math.Max(count, _rows));
        Span<double> half = scratch.AsSpan(0, count * _rows);
        Span<double> line = scratch.AsSpan(count * _rows);
        for (int i = 0; i < count; i++)
        {
            Combine(i, x, _rows, line[.._rows]);
            for (int row = 0; row < _rows; row++)
            {
                half[(row * count) + i] = line[row];
            }
        }

        for (int i = 0; i < count; i++)
        {
            Combine(i, half, count, line[..(i + 1)]);
            int column = _usedColumns[i];
            for (int j = 0; j < i; j++)
            {
                double entry = weight * line[j];
                target[(column * targetRows) + _usedColumns[j]] += entry;
                target[(_usedColumns[j] * targetRows) + column] += entry;
            }

            target[column * (targetRows + 1)] += weight * line[i];
        }

        ArrayPool<double>.Shared.Return(scratch);
    }

    /// <summary>Sums the columns of a source, weighted by one column of F. Four at a time saves passes over the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(int used, ReadOnlySpan<double> source, int height, Span<double> result)
    {
        result.Clear();
        Span<Lanes> lanes = MemoryMarshal.Cast<double, Lanes>(result);
        int entry = _starts[used];
        int end = _starts[used + 1];
        for (; entry + 4 <= end; entry += 4)
        {
            double wa = _entries[entry], wb = _entries[entry + 1], wc = _entries[entry + 2], wd = _entries[entry + 3];
            ReadOnlySpan<double> a = source.Slice(_entryRows[entry] * height, result.Length);
            ReadOnlySpan<double> b = source.Slice(_entryRows[entry + 1] * height, result.Length);
            ReadOnlySpan<double> c = source.Slice(_entryRows[entry + 2] * height, result.Length);
            ReadOnlySpan<double> d = source.Slice(_entryRows[entry + 3] * height, result.Length);
            ReadOnlySpan<Lanes> la = MemoryMarshal.Cast<double, Lanes>(a), lb = MemoryMarshal.Cast<double, Lanes>(b);
            ReadOnlySpan<Lanes> lc = MemoryMarshal.Cast<double, Lanes>(c), ld = MemoryMarshal.Cast<double, Lanes>(d);
            for (int i = 0; i < lanes.Length; i++)
            {
                lanes[i] += (la[i] * wa) + (lb[i] * wb) + ((lc[i] * wc) + (ld[i] * wd));
            }

            for (int i = lanes.Length * Lanes.Count; i < result.Length; i++)
            {
                result[i] += (a[i] * wa) + (b[i] * wb) + ((c[i] * wc) + (d[i] * wd));
            }
        }

        for (; entry < end; entry++)
        {
            Flat.AddScaled(result, _entries[entry], source[(_entryRows[entry] * height)..]);
        }
    }
}
