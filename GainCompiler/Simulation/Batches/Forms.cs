namespace Gainc.Simulation.Batches;

/// <summary>A weight on one row of a <see cref="LaneBank"/>. A linear form is an array of them, with the zeros left out.</summary>
internal readonly struct Term(int row, float weight)
{
    public readonly int Row = row;
    public readonly float Weight = weight;

    /// <summary>The form whose weights fall on consecutive rows.</summary>
    public static Term[] Form(int firstRow, ReadOnlySpan<double> weights)
    {
        var terms = new Term[weights.Length];
        int count = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] != 0)
            {
                terms[count++] = new Term(firstRow + i, (float)weights[i]);
            }
        }

        return count == terms.Length ? terms : terms.AsSpan(0, count).ToArray();
    }
}

/// <summary>x'P x as the sum over i of x_i times a linear form in x_i and the rows after it.</summary>
/// <param name="Squares">The rows whose form has only its own term.</param>
/// <param name="Products">The other forms. The first term of each is its own row's, even where its weight is zero.</param>
internal sealed record QuadraticForm(Term[] Squares, Term[][] Products)
{
    public static QuadraticForm Zero { get; } = new([], []);

    /// <summary>For a symmetric P on consecutive rows.</summary>
    public static QuadraticForm Of(int firstRow, Matrix p) =>
        Of(firstRow, p.RowCount, (i, j) => i == j ? p[i, i] : p[i, j] + p[j, i]);

    /// <param name="firstRow">The row of x_0.</param>
    /// <param name="size">The length of x.</param>
    /// <param name="weight">The weight of x_i x_j, for i ≤ j.</param>
    public static QuadraticForm Of(int firstRow, int size, Func<int, int, double> weight)
    {
        var squares = new double[size];
        var products = new List<Term[]>();
        for (int i = 0; i < size; i++)
        {
            double[] after = new double[size - i - 1];
            for (int j = i + 1; j < size; j++)
            {
                after[j - i - 1] = weight(i, j);
            }

            Term[] cross = Term.Form(firstRow + i + 1, after);
            if (cross.Length == 0)
            {
                squares[i] = weight(i, i);
            }
            else
            {
                products.Add([new Term(firstRow + i, (float)weight(i, i)), .. cross]);
            }
        }

        return new QuadraticForm(Term.Form(firstRow, squares), [.. products]);
    }

    public QuadraticForm Plus(QuadraticForm other) => new([.. Squares, .. other.Squares], [.. Products, .. other.Products]);
}
