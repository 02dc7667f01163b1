namespace Gainc.Firmware.Tables;

/// <summary>A matrix without its zeros, of which a plant's model has many. Sums run left to right in float32.</summary>
internal sealed class SparseRows
{
    public readonly int Rows, Columns;

    // Row i has the entries from _rowEnds[i - 1] up to _rowEnds[i].
    private readonly int[] _rowEnds, _columns;
    private readonly float[] _entries;

    /// <param name="rows">How many rows there are.</param>
    /// <param name="columns">How many columns there are.</param>
    /// <param name="dense">Every entry, row by row.</param>
    public SparseRows(int rows, int columns, float[] dense)
    {
        Rows = rows;
        Columns = columns;
        int count = 0;
        foreach (float entry in dense)
        {
            count += entry == 0 ? 0 : 1;
        }

        _rowEnds = new int[rows];
        _columns = new int[count];
        _entries = new float[count];
        for (int i = 0, kept = 0; i < dense.Length; i++)
        {
            if (dense[i] != 0)
            {
                _columns[kept] = i % columns;
                _entries[kept++] = dense[i];
            }

            _rowEnds[i / columns] = kept;
        }
    }

    /// <summary>sums += this × values. Either array may be longer than the matrix needs.</summary>
    public void AddProduct(float[] values, float[] sums)
    {
        float[] entries = _entries;
        int[] columns = _columns;
        int at = 0, row = 0;
        foreach (int end in _rowEnds)
        {
            float sum = sums[row];
            for (; at < end; at++)
            {
                sum += entries[at] * values[columns[at]];
            }

            sums[row++] = sum;
        }
    }

    public float At(int row, int column)
    {
        for (int at = row == 0 ? 0 : _rowEnds[row - 1]; at < _rowEnds[row]; at++)
        {
            if (_columns[at] == column)
            {
                return _entries[at];
            }
        }

        return 0;
    }
}
