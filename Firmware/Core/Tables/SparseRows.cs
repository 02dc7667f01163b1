using System;

namespace Gainc.Firmware.Tables;

/// <summary>A matrix without its zeros, of which a plant's model has many. Sums run left to right in float32.</summary>
internal sealed class SparseRows
{
    /// <summary>Row i has the entries from where row i − 1 ends up to RowEnds[i].</summary>
    public readonly int[] RowEnds;

    /// <summary>The column of each entry.</summary>
    public readonly int[] Columns;

    public readonly float[] Entries;

    /// <param name="rows">How many rows there are.</param>
    /// <param name="columns">How many columns there are.</param>
    /// <param name="dense">Every entry, row by row.</param>
    public SparseRows(int rows, int columns, float[] dense)
    {
        int count = 0;
        foreach (float entry in dense)
        {
            count += entry == 0 ? 0 : 1;
        }

        RowEnds = new int[rows];
        Columns = new int[count];
        Entries = new float[count];
        for (int i = 0, kept = 0; i < dense.Length; i++)
        {
            if (dense[i] != 0)
            {
                Columns[kept] = i % columns;
                Entries[kept++] = dense[i];
            }

            RowEnds[i / columns] = kept;
        }
    }

    public SparseRows(int[] rowEnds, int[] columns, float[] entries)
    {
        RowEnds = rowEnds;
        Columns = columns;
        Entries = entries;
    }

    public static SparseRows Read(WordReader words, int rows, int columns)
    {
        int[] rowEnds = new int[rows];
        int end = 0;
        for (int row = 0; row < rows; row++)
        {
            end = words.ReadCount(end, end + columns);
            rowEnds[row] = end;
        }

        int[] places = words.ReadInts(end);
        foreach (int column in places)
        {
            TableException.Require(column >= 0 && column < columns, "a matrix has an entry outside its columns");
        }

        return new SparseRows(rowEnds, places, words.ReadFloats(end, allowInfinity: false));
    }

    /// <summary>[left right]: each row of the one, and then that of the other.</summary>
    public static SparseRows Join(SparseRows left, int leftColumns, SparseRows right)
    {
        int count = left.Entries.Length + right.Entries.Length;
        var joined = new SparseRows(new int[left.RowEnds.Length], new int[count], new float[count]);
        for (int row = 0, end = 0; row < left.RowEnds.Length; row++)
        {
            end = joined.Append(end, left, row, 0);
            end = joined.Append(end, right, row, leftColumns);
            joined.RowEnds[row] = end;
        }

        return joined;
    }

    /// <summary>
    /// sums = start + this × values. An array may be longer than the matrix needs, and the start may be the sums.
    /// </summary>
    public void AddProduct(float[] start, float[] values, float[] sums)
    {
        float[] entries = Entries;
        int[] columns = Columns, rowEnds = RowEnds;
        for (int row = 0, rows = rowEnds.Length, at = 0; row < rows; row++)
        {
            float sum = start[row];
            for (int end = rowEnds[row]; at < end; at++)
            {
                sum += entries[at] * values[columns[at]];
            }

            sums[row] = sum;
        }
    }

    public void Multiply(float[] values, float[] product)
    {
        Array.Clear(product, 0, product.Length);
        AddProduct(product, values, product);
    }

    /// <returns>Where the next entry goes.</returns>
    private int Append(int at, SparseRows source, int row, int firstColumn)
    {
        for (int from = row == 0 ? 0 : source.RowEnds[row - 1]; from < source.RowEnds[row]; from++, at++)
        {
            Columns[at] = firstColumn + source.Columns[from];
            Entries[at] = source.Entries[from];
        }

        return at;
    }
}
