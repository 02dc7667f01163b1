namespace Gainc.Firmware.Tables;

/// <summary>
/// The control law of a table.bin. Every sum runs left to right in float32: the simulator and generated code keep the same
/// order, and so give the same commands.
/// </summary>
internal sealed class ControlTable : IControlLaw
{
    public const int MaskBits = 8;
    public const int Mask = (1 << MaskBits) - 1;

    /// <summary>The length of z, on which the regions are tested; 0 if no step has a choice.</summary>
    public readonly int Rank;

    public readonly StepMap Steps;

    /// <summary>Set i has the regions from SetEnds[i] up to SetEnds[i + 1].</summary>
    public readonly int[] SetEnds;

    /// <summary>Each region's paths in the low bits, and above them where its gain starts in <see cref="Numbers"/>.</summary>
    public readonly int[] Regions;

    /// <summary>Set by set: the projection, the offset and weights of each region after the first, then the gains.</summary>
    public readonly float[] Numbers;

    private readonly int _states, _inputs, _commands, _projectionLength;
    private readonly float[] _projected, _products;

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
        _projectionLength = TableFormat.ProjectionLength(rank, _states);
        _projected = new float[rank];
        _products = new float[TableFormat.Products(rank)];
    }

    public TableHeader Header { get; }

    /// <exception cref="TableException">The table cannot be used.</exception>
    public static ControlTable Load(IByteSource source) => TableReader.ReadTable(source);

    public int Evaluate(int step, float[] state, float[] commands)
    {
        int set = Steps.SetAt(step);
        int region = set < 0 ? 0 : Regions[FindRegion(set, state)];
        int at = region >> MaskBits;
        for (int command = 0; command < _commands; command++)
        {
            commands[command] = 0;
            if (((region >> (command / _inputs)) & 1) != 0)
            {
                commands[command] = Sum(0, at, state, _states);
                at += _states;
            }
        }

        return region & Mask;
    }

    private int FindRegion(int set, float[] state)
    {
        int first = SetEnds[set], end = SetEnds[set + 1];
        if (end - first == 1)
        {
            return first;
        }

        int length = _products.Length;
        int at = (Regions[first] >> MaskBits) - ((end - first - 1) * (length + 1));
        float[] z = state;
        if (_projectionLength > 0)
        {
            z = _projected;
            for (int a = 0; a < Rank; a++)
            {
                z[a] = Sum(0, at - _projectionLength + (a * _states), state, _states);
            }
        }

        for (int a = 0, product = 0; a < Rank; a++)
        {
            for (int b = a; b < Rank; b++)
            {
                _products[product++] = z[a] * z[b];
            }
        }

        int best = first;
        float least = 0;
        for (int region = first + 1; region < end; region++, at += length + 1)
        {
            // Only "<" treats NaN alike on nanoCLR and on .NET.
            float score = Sum(Numbers[at], at + 1, _products, length);
            if (score < least)
            {
                least = score;
                best = region;
            }
        }

        return best;
    }

    private float Sum(float sum, int at, float[] values, int count)
    {
        float[] numbers = Numbers;
        for (int i = 0; i < count; i++)
        {
            sum += numbers[at + i] * values[i];
        }

        return sum;
    }
}
