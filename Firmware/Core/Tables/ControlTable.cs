namespace Gainc.Firmware.Tables;

/// <summary>
/// One law's gains in a table.bin. Every sum runs left to right in float32: the simulator and generated code keep the same
/// order, and so give the same commands.
/// </summary>
internal sealed class ControlTable : IControlLaw
{
    public const int MaskBits = 8;
    public const int Mask = (1 << MaskBits) - 1;

    /// <summary>The length of z, on which the regions are tested; 0 if no step has a choice.</summary>
    public readonly int Rank;

    /// <summary>The numbers in a set's projection; 0 if z is the state itself.</summary>
    public readonly int ProjectionLength;

    public readonly StepMap Steps;

    /// <summary>Set i has the regions from SetEnds[i] up to SetEnds[i + 1].</summary>
    public readonly int[] SetEnds;

    /// <summary>Each region's paths in the low bits, and above them where its gain starts in <see cref="Numbers"/>.</summary>
    public readonly int[] Regions;

    /// <summary>Set by set: the projection, the offset and weights of each region after the first, then the gains.</summary>
    public readonly float[] Numbers;

    private readonly int _inputs;

    /// <summary>The region of a table that has just one for ever; otherwise -1.</summary>
    private readonly int _onlyRegion;

    private readonly float[] _projected, _products;

    /// <summary>Takes arrays that <see cref="GainReader"/> has checked.</summary>
    public ControlTable(
        TableHeader header, int rank, int projectionLength, StepMap steps, int[] setEnds, int[] regions, float[] numbers)
    {
        Header = header;
        Rank = rank;
        Steps = steps;
        SetEnds = setEnds;
        Regions = regions;
        Numbers = numbers;
        _inputs = header.Inputs;
        _onlyRegion = header.Horizon == 0 && regions.Length == 1 ? regions[0] : -1;
        ProjectionLength = projectionLength;
        _projected = new float[rank];
        _products = new float[TableFormat.Products(rank)];
    }

    public TableHeader Header { get; }

    /// <summary>The gains for all paths alive, which are the whole of a version 1 table.</summary>
    /// <exception cref="TableException">The table cannot be used.</exception>
    public static ControlTable Load(IByteSource source) => (ControlTable)TableReader.ReadTable(source).Laws[0].Gains;

    public int Evaluate(int step, float[] state, float[] commands)
    {
        int region = _onlyRegion < 0 ? FindRegion(step, state) : _onlyRegion;
        int paths = region & Mask;
        Multiply(region >> MaskBits, state, commands, paths, _inputs);
        return paths;
    }

    /// <returns>The winner's word of <see cref="Regions"/>, or outside the horizon one with no paths.</returns>
    private int FindRegion(int step, float[] state)
    {
        int set = Steps.SetAt(step);
        if (set < 0)
        {
            return 0;
        }

        int first = SetEnds[set], end = SetEnds[set + 1], best = first;
        if (end - first == 1)
        {
            return Regions[first];
        }

        // The scores end where the set's gains start, and the projection comes before them.
        float[] numbers = Numbers, products = _products;
        int at = (Regions[first] >> MaskBits) - ((end - first - 1) * (products.Length + 1));
        FormProducts(ProjectionLength == 0 ? state : Project(at - ProjectionLength, state));
        float least = 0;
        for (int rival = first + 1; rival < end; rival++)
        {
            float score = numbers[at++];
            foreach (float product in products)
            {
                score += numbers[at++] * product;
            }

            // Unlike ">", "<" treats NaN on nanoCLR as it does on .NET.
            if (score < least)
            {
                least = score;
                best = rival;
            }
        }

        return Regions[best];
    }

    private float[] Project(int at, float[] state)
    {
        Multiply(at, state, _projected, stored: 1, Rank);
        return _projected;
    }

    private void FormProducts(float[] z)
    {
        float[] products = _products;
        for (int a = 0, rank = Rank, at = 0; a < rank; a++)
        {
            float factor = z[a];
            for (int b = a; b < rank; b++)
            {
                products[at++] = factor * z[b];
            }
        }
    }

    /// <summary>Multiplies the state by the rows that start at a place in <see cref="Numbers"/>.</summary>
    /// <param name="at">That place.</param>
    /// <param name="state">The augmented state.</param>
    /// <param name="product">Is filled, block by block.</param>
    /// <param name="stored">Bit i is set if block i has rows. The others are zero.</param>
    /// <param name="blockRows">The rows of a block.</param>
    private void Multiply(int at, float[] state, float[] product, int stored, int blockRows)
    {
        float[] numbers = Numbers;
        int states = state.Length, rows = product.Length;
        for (int row = 0; row < rows; row++)
        {
            float sum = 0;
            if (((stored >> (row / blockRows)) & 1) != 0)
            {
                for (int column = 0; column < states; column++)
                {
                    sum += numbers[at + column] * state[column];
                }

                at += states;
            }

            product[row] = sum;
        }
    }
}
