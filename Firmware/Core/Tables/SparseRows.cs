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

    private SparseRows(int[] rowEnds, int[] columns, float[] entries)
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

    /// <summary>
    /// sums = start + this × values. An array may be longer than the matrix needs, and the start may be the sums.
    /// </summary>
    public void AddProduct(float[] start, float[] values, float[] sums)
    {
        float[] entries = Entries;
        int[] columns = Columns;
        int at = 0, row = 0;
        foreach (int end in RowEnds)
        {
            float sum = start[row];
            for (; at < end; at++)
            {
                sum += entries[at] * values[columns[at]];
            }

            sums[row++] = sum;
        }
    }

    public void Multiply(float[] values, float[] product)
    {
        Array.Clear(product, 0, product.Length);
        AddProduct(product, values, product);
    }
}
