using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;

namespace Gainc.Design.Estimation;

/// <summary>
/// How a whole loop's cost changes with one gain G, which turns a signal s into a nudge δ = G s. With H the cost of a sample and
/// all
/// that follows as a form in (state, δ), and X the state's second moment, half the gradient is Σ H_δ,state X s' over the
/// branches.
/// The cost is nearly quadratic in G, with the curvature H_δδ on its left and E[s s'] on its right.
/// </summary>
internal sealed record CostGradient(Matrix Slope, Matrix Left, Matrix Right)
{
    // Signals that are nearly tied to each other must not draw large gains that cancel.
    private const double Ridge = 1e-4;

    public static CostGradient operator +(CostGradient a, CostGradient b) =>
        new(a.Slope + b.Slope, (a.Left + b.Left) / 2, a.Right + b.Right);

    /// <param name="nudged">The signal that the gain adds to.</param>
    /// <param name="signal">The rows of s.</param>
    /// <param name="moments">At the start of the sample.</param>
    /// <param name="costToGo">After it, already divided by the rate.</param>
    public static CostGradient Of(
        JumpSample sample, Matrix weight, Block nudged, Matrix signal, double[] shares, double[] moments, double[] costToGo)
    {
        (int states, int random, int first) =
            (sample.Linear.States, sample.Linear.States + sample.Linear.Noises, sample.Linear.ColumnOf(nudged));
        signal = signal.SubMatrix(0, signal.RowCount, 0, random);
        Matrix slope = Matrix.Build.Dense(nudged.Length, random), left = Matrix.Build.Dense(nudged.Length, nudged.Length);
        Matrix whole = Matrix.Build.Dense(random, random);
        foreach (JumpSample.Branch branch in sample.Branches)
        {
            double probability = Flat.Dot(branch.From, shares);
            Matrix next = Flat.ToMatrix(sample.Of(costToGo, branch.To).ToArray(), states);
            Matrix moment = Matrix.Build.DenseDiagonal(random, probability);
            moment.SetSubMatrix(0, 0, Flat.ToMatrix(sample.Taking(branch, moments), states));
            Matrix Form(Matrix rows, Matrix on) =>
                rows.SubMatrix(0, rows.RowCount, first, nudged.Length).TransposeThisAndMultiply(on) * rows;
            Matrix form = branch.Parts.Select(part => Form(part.Charged, weight) + Form(part.Next, next))
                .Aggregate((sum, part) => sum + part);
            slope += form.SubMatrix(0, nudged.Length, 0, random) * moment;
            left += probability * form.SubMatrix(0, nudged.Length, first, nudged.Length);
            whole += moment;
        }

        return new CostGradient(slope.TransposeAndMultiply(signal), left, (signal * whole).TransposeAndMultiply(signal));
    }

    /// <summary>The same with some rows of the gain held at zero.</summary>
    public CostGradient Only(Func<int, bool> rowIsFree)
    {
        Matrix free = Matrix.Build.DenseDiagonal(Left.RowCount, Left.RowCount, row => rowIsFree(row) ? 1 : 0);
        return this with { Slope = free * Slope, Left = free * Left * free };
    }

    /// <summary>The change of the gain that would undo a slope if the cost were quadratic.</summary>
    public Matrix Newton(Matrix slope) =>
        Subspaces.InverseOfCovariance(Left, Ridge) * slope * Subspaces.InverseOfCovariance(Right, Ridge);
}
