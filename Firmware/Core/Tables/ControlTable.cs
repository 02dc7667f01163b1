using System;

namespace Gainc.Firmware.Tables;

/// <summary>
/// The control law of a table.bin. Every sum runs left to right in float32: the simulator and generated code keep the same
/// order, and so give the same commands.
/// </summary>
internal sealed class ControlTable : IControlLaw
{
    public const int MaskBits = 8;
    public const int Mask = (1 << MaskBits) - 1;

    /// <summary>A larger set is scored in batches, so that the scratch space stays small.</summary>
    private const int ScoresAtOnce = 32;

    /// <summary>The length of z, on which the regions are tested; 0 if no step has a choice.</summary>
    public readonly int Rank;

    public readonly StepMap Steps;

    /// <summary>Set i has the regions from SetEnds[i] up to SetEnds[i + 1].</summary>
    public readonly int[] SetEnds;

    /// <summary>Each region's paths in the low bits, and above them where its gain starts in <see cref="Numbers"/>.</summary>
    public readonly int[] Regions;

    /// <summary>Set by set: the projection, the offset and weights of each region after the first, then the gains.</summary>
    public readonly float[] Numbers;

    private readonly int _states, _inputs, _commands, _allPaths, _projectionLength;

    /// <summary>The region of a table that has just one for ever; otherwise -1.</summary>
    private readonly int _onlyRegion;

    private readonly float[] _projected, _products, _scores;

    /// <summary>Takes arrays that <see cref="TableReader"/> has checked.</summary>
    public ControlTable(TableHeader header, int rank, StepMap steps, int[] setEnds, int[] regions, float[] numbers)
    {
        Header = header;
        Rank = rank;
        Steps = steps;
        SetEnds = setEnds;
        Regions = regions;
        Numbers = numbers;
        _states = header.AugmentedStates;
        _inputs = header.Inputs;
        _commands = header.Paths * header.Inputs;
        _allPaths = (1 << header.Paths) - 1;
        _onlyRegion = header.Horizon == 0 && regions.Length == 1 ? regions[0] : -1;
        _projectionLength = TableFormat.ProjectionLength(rank, _states);
        _projected = new float[rank];
        _products = new float[TableFormat.Products(rank)];
        _scores = new float[ScoresAtOnce];
    }

    public TableHeader Header { get; }

    /// <exception cref="TableException">The table cannot be used.</exception>
    public static ControlTable Load(IByteSource source) => TableReader.ReadTable(source);

    public int Evaluate(int step, float[] state, float[] commands)
    {
        Array.Clear(commands, 0, _commands);
        int region = _onlyRegion;
        if (region < 0)
        {
            int set = Steps.SetAt(step);
            if (set < 0)
            {
                return 0;
            }

            int first = SetEnds[set], rivals = SetEnds[set + 1] - first - 1;
            region = Regions[rivals == 0 ? first : first + FindRegion(Regions[first] >> MaskBits, rivals, state)];
        }

        int paths = region & Mask, at = region >> MaskBits, states = _states;
        if (paths == _allPaths)
        {
            AddProducts(commands, 0, _commands, at, states, state, states);
            return paths;
        }

        for (int left = paths, row = 0, inputs = _inputs; left != 0; left >>= 1, row += inputs)
        {
            if ((left & 1) != 0)
            {
                AddProducts(commands, row, row + inputs, at, states, state, states);
                at += inputs * states;
            }
        }

        return paths;
    }

    /// <param name="gains">Where the set's gains start, which is where its scores end.</param>
    /// <param name="rivals">How many regions follow the first.</param>
    /// <param name="state">The augmented state.</param>
    /// <returns>The winner's place in its set.</returns>
    private int FindRegion(int gains, int rivals, float[] state)
    {
        float[] numbers = Numbers, scores = _scores;
        int stride = _products.Length + 1, at = gains - (rivals * stride), best = 0;
        float least = 0;
        FormProducts(_projectionLength == 0 ? state : Project(at - _projectionLength, state));
        for (int done = 0; done < rivals; done += ScoresAtOnce)
        {
            int count = rivals - done < ScoresAtOnce ? rivals - done : ScoresAtOnce, weights = at + 1;
            for (int i = 0; i < count; i++, at += stride)
            {
                scores[i] = numbers[at];
            }

            AddProducts(scores, 0, count, weights, stride, _products, stride - 1);
            for (int i = 0; i < count; i++)
            {
                // Unlike ">", "<" treats NaN on nanoCLR as it does on .NET.
                if (scores[i] < least)
                {
                    least = scores[i];
                    best = done + i + 1;
                }
            }
        }

        return best;
    }

    private float[] Project(int at, float[] state)
    {
        Array.Clear(_projected, 0, Rank);
        AddProducts(_projected, 0, Rank, at, _states, state, _states);
        return _projected;
    }

    private void FormProducts(float[] z)
    {
        float[] products = _products;
        for (int a = 0, rank = Rank, rowStart = 0; a < rank; a++, rowStart += rank - a)
        {
            float factor = z[a];
            for (int b = a; b < rank; b++)
            {
                products[rowStart + b] = factor * z[b];
            }
        }
    }

    /// <summary>
    /// Adds a matrix in <see cref="Numbers"/> times <paramref name="values"/> to some of <paramref name="sums"/>. It takes ten
    /// or five columns at a time with their values in locals, which costs the interpreter half as much as a plain loop.
    /// </summary>
    private void AddProducts(float[] sums, int firstRow, int endRow, int start, int stride, float[] values, int columns)
    {
        float[] w = Numbers;
        int column = 0;
        while (columns - column >= 5)
        {
            float v0 = values[column], v1 = values[column + 1], v2 = values[column + 2];
            float v3 = values[column + 3], v4 = values[column + 4];
            if (columns - column >= 10)
            {
                float v5 = values[column + 5], v6 = values[column + 6], v7 = values[column + 7];
                float v8 = values[column + 8], v9 = values[column + 9];
                for (int row = firstRow, at = start + column; row < endRow; row++, at += stride)
                {
                    sums[row] = sums[row] + (w[at] * v0) + (w[at + 1] * v1) + (w[at + 2] * v2) + (w[at + 3] * v3) + (w[at + 4] * v4)
                        + (w[at + 5] * v5) + (w[at + 6] * v6) + (w[at + 7] * v7) + (w[at + 8] * v8) + (w[at + 9] * v9);
                }

                column += 10;
            }
            else
            {
                for (int row = firstRow, at = start + column; row < endRow; row++, at += stride)
                {
                    sums[row] = sums[row] + (w[at] * v0) + (w[at + 1] * v1) + (w[at + 2] * v2) + (w[at + 3] * v3)
                        + (w[at + 4] * v4);
                }

                column += 5;
            }
        }

        if (column < columns)
        {
            for (int row = firstRow, at = start; row < endRow; row++, at += stride)
            {
                float sum = sums[row];
                for (int i = column; i < columns; i++)
                {
                    sum += w[at + i] * values[i];
                }

                sums[row] = sum;
            }
        }
    }
}
