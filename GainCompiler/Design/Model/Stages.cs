using Gainc.Design.Numerics;

namespace Gainc.Design.Model;

/// <summary>A run of the numbers that a sample works on. A loop without some part has an empty block for it.</summary>
internal readonly record struct Block(int Start, int Length)
{
    public int End => Start + Length;

    public IEnumerable<int> Places => Enumerable.Range(Start, Length);

    public Block Slice(int offset, int length) => new(Start + offset, length);
}

/// <summary>One non-zero entry of a matrix.</summary>
internal readonly record struct Entry(int Row, int Column, double Weight);

/// <summary>A matrix times a block, or the block itself.</summary>
internal readonly record struct Term(Block Source, Matrix? Matrix = null, double Scale = 1);

/// <summary>
/// One thing that happens in a sample. The steppers and the linearisation each carry these out in their own way.
/// </summary>
internal abstract record Stage;

/// <summary>Fills a block with standard normal numbers.</summary>
internal sealed record Draw(Block Target) : Stage;

/// <summary>Sets a block to a linear function of others. It may read the block's old values.</summary>
/// <param name="Entries">By row, which counts within the target. A column is a place among all the numbers.</param>
internal sealed record Sum(Block Target, Entry[] Entries) : Stage
{
    /// <summary>For each row, how many entries it and the rows before it have.</summary>
    public int[] RowEnds { get; } = EndsOfRows(Target.Length, Entries);

    public static Sum Of(Block target, params Term[] terms)
    {
        List<Entry> entries = [];
        for (int row = 0; row < target.Length; row++)
        {
            foreach ((Block source, Matrix? matrix, double scale) in terms)
            {
                for (int column = 0; column < source.Length; column++)
                {
                    if (scale * (matrix?.At(row, column) ?? (row == column ? 1 : 0)) is var weight and not 0)
                    {
                        entries.Add(new Entry(row, source.Start + column, weight));
                    }
                }
            }
        }

        return new Sum(target, [.. entries]);
    }

    private static int[] EndsOfRows(int rows, Entry[] entries)
    {
        int[] ends = new int[rows];
        for (int row = 0, end = 0; row < rows; ends[row++] = end)
        {
            while (end < entries.Length && entries[end].Row == row)
            {
                end++;
            }
        }

        return ends;
    }
}

/// <summary>Scales what is left of the reference's way to its target, so that it gets there in a straight line.</summary>
internal sealed record Ramp(Block Gap, int Samples) : Stage
{
    public double ShareLeft(int step) => step < Samples ? (Samples - step - 1.0) / (Samples - step) : 0;
}

/// <summary>The law: from the deviation and the commands in flight to the paths to send on and their commands.</summary>
internal sealed record Decide(PathSetLaw Law) : Stage;

/// <summary>Adds up the commands due now that arrive.</summary>
internal sealed record Deliver : Stage;

/// <summary>
/// Of the biases that fall due now, takes the one sent last, unless the target holds one that was sent later still.
/// </summary>
/// <param name="Trusted">
/// Null for the actuator, which takes what arrives. The controller takes whatever it sent on these paths.
/// </param>
internal sealed record Hold(Block Target, int? Trusted) : Stage;

/// <summary>Keeps a block within the input limits, which are measured from the trim.</summary>
internal sealed record Clamp(Block Target, double[] Min, double[] Max) : Stage;

/// <summary>Adds a quadratic form to the cost.</summary>
/// <param name="Places">The numbers that it weighs.</param>
/// <param name="Weight">Symmetric, on those in that order.</param>
internal sealed record Charge(int[] Places, Matrix Weight) : Stage
{
    /// <summary>The same form as a sum of products of two places, each pair once.</summary>
    public Entry[] Products => field ??= FindProducts();

    private Entry[] FindProducts()
    {
        double[] weight = Flat.Of(Weight);
        List<Entry> products = [];
        for (int i = 0; i < Places.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                if (weight[(i * Places.Length) + j] is var entry and not 0)
                {
                    products.Add(new Entry(Places[i], Places[j], i == j ? entry : 2 * entry));
                }
            }
        }

        return [.. products];
    }
}
