using Gainc.Design.Model;

namespace Gainc.Simulation.Batches;

/// <summary>
/// A weight on one row of a <see cref="LaneBank"/>. A linear form is an array of them, with the zeros left out.
/// </summary>
internal readonly struct WeightedRow(int row, float weight)
{
    public readonly int Row = row;
    public readonly float Weight = weight;

    public static WeightedRow[] Form(ReadOnlySpan<int> rows, ReadOnlySpan<float> weights)
    {
        var form = new WeightedRow[weights.Length];
        int count = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] != 0)
            {
                form[count++] = new WeightedRow(rows[i], weights[i]);
            }
        }

        return form.AsSpan(0, count).ToArray();
    }
}

/// <summary>x'P x as the sum over i of x_i times a linear form in x_i and the rows after it.</summary>
/// <param name="Squares">The rows whose form has only its own term.</param>
/// <param name="Products">The other forms. The first term of each is its own row's, even where its weight is zero.</param>
internal sealed record QuadraticForm(WeightedRow[] Squares, WeightedRow[][] Products) : Stage
{
    public static QuadraticForm Of(Charge charge)
    {
        int size = charge.Places.Length, at = 0;
        float[] triangle = new float[size * (size + 1) / 2];
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                triangle[at++] = (float)((i == j ? 1 : 2) * charge.Weight.At(i, j));
            }
        }

        return Of(charge.Places, triangle);
    }

    /// <param name="rows">The rows of x.</param>
    /// <param name="triangle">The weights on x0 x0, x0 x1, …, x1 x1, x1 x2, …; empty for none.</param>
    public static QuadraticForm Of(ReadOnlySpan<int> rows, ReadOnlySpan<float> triangle)
    {
        float[] squares = new float[rows.Length];
        List<WeightedRow[]> products = [];
        for (int i = 0; !triangle.IsEmpty; triangle = triangle[(rows.Length - i)..], i++)
        {
            WeightedRow[] cross = WeightedRow.Form(rows[(i + 1)..], triangle[1..(rows.Length - i)]);
            if (cross.Length == 0)
            {
                squares[i] = triangle[0];
            }
            else
            {
                products.Add([new WeightedRow(rows[i], triangle[0]), .. cross]);
            }
        }

        return new QuadraticForm(WeightedRow.Form(rows, squares), [.. products]);
    }
}

/// <summary>A <see cref="Sum"/> as a linear form for each row of its target.</summary>
/// <param name="ReadsOtherRows">A form reads another row of the target, so the new values must wait until all are known.</param>
internal sealed record LinearForms(int FirstRow, WeightedRow[][] Forms, bool ReadsOtherRows) : Stage
{
    private const double NearOne = 0.05;

    public static LinearForms Of(Sum sum)
    {
        var forms = new WeightedRow[sum.Target.Length][];
        int[] rows = new int[2 * sum.Entries.Length];
        float[] weights = new float[rows.Length];
        bool readsOtherRows = false;
        for (int row = 0, first = 0; row < forms.Length; row++)
        {
            int count = 0;
            while (first + count < sum.Entries.Length && sum.Entries[first + count].Row == row)
            {
                count++;
            }

            // A slow pole keeps its digits in float32 only as a distance from 1, with the 1 added after the small terms.
            for (int i = 0; i < count; i++)
            {
                (_, int source, double weight) = sum.Entries[first++];
                float whole = Math.Abs(weight - 1) < NearOne ? 1 : 0;
                (rows[i], weights[i], rows[count + i], weights[count + i]) = (source, (float)(weight - whole), source, whole);
                readsOtherRows |= source >= sum.Target.Start && source < sum.Target.End && source != sum.Target.Start + row;
            }

            forms[row] = WeightedRow.Form(rows, weights.AsSpan(0, 2 * count));
        }

        return new LinearForms(sum.Target.Start, forms, readsOtherRows);
    }
}
