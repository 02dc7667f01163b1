using Gainc.Design.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Complex = System.Numerics.Complex;

namespace Gainc.Design.Analysis;

/// <summary>A mode of the plant.</summary>
/// <param name="Eigenvalue">Of the sampled plant.</param>
/// <param name="State">The state that takes the largest part in it.</param>
/// <param name="Marginal">It lies on the unit circle.</param>
internal sealed record PlantMode(Complex Eigenvalue, int State, bool Marginal);

/// <summary>
/// The modes that do not die away by themselves and that the input, the cost or the sensors miss, largest first.
/// </summary>
internal static class HiddenModes
{
    private const double Rounding = 1e-12;

    public static List<PlantMode> Unreachable(Matrix a, Matrix b) => Outside(a, b);

    public static List<PlantMode> Unweighted(Matrix a, Matrix stateWeight) => Outside(a.Transpose(), stateWeight);

    public static List<PlantMode> Unseen(Matrix a, Matrix sensors) => Outside(a.Transpose(), sensors.Transpose());

    /// <summary>The lasting modes of A outside the span of S, A S, A² S, …</summary>
    private static List<PlantMode> Outside(Matrix a, Matrix seeds)
    {
        int n = a.RowCount;
        List<double[]> basis = [];
        foreach (double[] seed in seeds.ToColumnArrays())
        {
            Extend(basis, seed, Rounding);
        }

        for (int i = 0; i < basis.Count && basis.Count < n; i++)
        {
            Extend(basis, (a * Vector.Build.Dense(basis[i])).ToArray(), Rounding);
        }

        int reached = basis.Count;
        for (int state = 0; state < n && basis.Count < n; state++)
        {
            double[] axis = new double[n];
            axis[state] = 1;
            Extend(basis, axis, 0.5 / n);
        }

        if (reached == n)
        {
            return [];
        }

        Matrix rest = Matrix.Build.DenseOfColumnArrays(basis.Skip(reached));
        Evd<double> modes = rest.TransposeThisAndMultiply(a.Transpose() * rest).Evd(Symmetricity.Asymmetric);
        Matrix shapes = rest * modes.EigenVectors;
        return
        [
            .. modes.EigenValues.Select((value, i) => Classify(value, modes.EigenValues, shapes.Column(i).AbsoluteMaximumIndex()))
                .Where(mode => mode.Marginal || mode.Eigenvalue.Magnitude > 1)
                .OrderByDescending(mode => mode.Eigenvalue.Magnitude),
        ];
    }

    /// <summary>Rounding splits a repeated eigenvalue widely, but leaves the centre of the cluster where it was.</summary>
    private static PlantMode Classify(Complex value, IEnumerable<Complex> all, int state)
    {
        Complex[] cluster = [.. all.Where(other => (other - value).Magnitude < 1e-4)];
        Complex centre = cluster.Aggregate(Complex.Add) / cluster.Length;
        return Math.Abs(centre.Magnitude - 1) <= Rounding
            ? new PlantMode(centre, state, Marginal: true)
            : new PlantMode(value, state, Math.Abs(value.Magnitude - 1) <= Rounding);
    }

    private static void Extend(List<double[]> basis, double[] vector, double leastShare)
    {
        double before = Math.Sqrt(Flat.Dot(vector, vector));
        foreach (double[] known in basis.Concat(basis))
        {
            Flat.AddScaled(vector, -Flat.Dot(known, vector), known);
        }

        double after = Math.Sqrt(Flat.Dot(vector, vector));
        if (after > leastShare * before && basis.Count < vector.Length)
        {
            basis.Add(Flat.Scaled(1 / after, vector));
        }
    }
}
