using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Rechecks an infinite-horizon guarantee from the finished pieces, with plain dense algebra and none of the solver's code.
/// For every piece, with F_σ = A_σ + B K:
///   P ⪰ 0,   P ⪰ M + K'RK + Σ π_σ F_σ' P_σ F_σ,   c + g ≥ price + Σ π_σ (c_σ + tr(P_σ W)).
/// Then V = min (x'Px + c) falls in expectation by the stage cost less g at every sample, which is the guarantee. The
/// successors are only a witness: wrong ones can make the check fail, but never pass.
/// </summary>
internal sealed class GuaranteeVerifier(Problem problem)
{
    private const double Tolerance = 1e-7;
    private const double DiagonalFloor = 1e-6;

    private readonly LoopModel _model = LoopModel.From(problem);

    /// <returns>What is wrong, or null if the guarantee holds.</returns>
    public string? FindFault(ClosedSet set)
    {
        for (int step = 0; step < set.Steps.Length; step++)
        {
            if (set.Steps[step].Length == 0)
            {
                return $"Step {step} has no regions.";
            }

            Region[] next = set.RegionsAt(step + 1);
            foreach ((int index, Piece piece) in set.Steps[step].Index())
            {
                int[] successors = piece.Branching.Successors;
                string? fault =
                    successors.Length != _model.Dynamics.Probabilities.Count || successors.Any(i => i < 0 || i >= next.Length)
                    ? "has a successor outside the set"
                    : FindFault(piece.Region, [.. successors.Select(i => next[i])], set.CostPerSample);
                if (fault is not null)
                {
                    return $"Region {index} of step {step} {fault}.";
                }
            }
        }

        return null;
    }

    /// <summary>Scaled by a cost-to-go's diagonal, so that the states' units do not matter.</summary>
    private static bool IsSemidefinite(Matrix matrix, Matrix scale)
    {
        double floor = Math.Max(DiagonalFloor * scale.Diagonal().AbsoluteMaximum(), 1e-150);
        Vector sizes = scale.Diagonal().Map(entry => Math.Sqrt(Math.Max(entry, floor)));
        Matrix scaled = (0.5 * (matrix + matrix.Transpose())).PointwiseDivide(sizes.OuterProduct(sizes));
        return scaled.ForAll(double.IsFinite)
            && scaled.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real >= -Tolerance);
    }

    private string? FindFault(Region piece, Region[] successors, double costPerSample)
    {
        if (RoutingSetting.Count(piece.Paths) > (problem.Routing as DynamicRouting)?.MaxPaths
            || (piece.Paths & ~problem.AllPaths) != 0)
        {
            return "uses paths that the routing does not allow";
        }

        if (piece.K.EnumerateRowsIndexed().Any(
            row => !_model.Sends(piece.Paths, row.Item1) && row.Item2.Exists(gain => gain != 0)))
        {
            return "has a gain for a path that it does not use";
        }

        Matrix feedback = _model.Dynamics.B * piece.K;
        Matrix needed = _model.StateWeight + piece.K.TransposeThisAndMultiply(_model.InputWeight * piece.K);
        double neededOffset = _model.Price(piece.Paths);
        for (int pattern = 0; pattern < successors.Length; pattern++)
        {
            (double probability, Region successor) = (_model.Dynamics.Probabilities[pattern], successors[pattern]);
            Matrix closedLoop = _model.Dynamics.Transition(pattern) + feedback;
            needed += probability * closedLoop.TransposeThisAndMultiply(successor.P * closedLoop);
            neededOffset += probability * (successor.Offset + successor.P.PointwiseMultiply(_model.Noise).RowSums().Sum());
        }

        // The offsets can be far larger than g, so the tolerance on them is only their rounding.
        double allowed = (costPerSample * (1 + Tolerance)) + piece.Offset + (1e-13 * Math.Abs(piece.Offset));
        return !IsSemidefinite(piece.P, piece.P) ? "has a cost-to-go that is not positive semidefinite"
            : !IsSemidefinite(piece.P - needed, piece.P) ? "promises less than its gain and its successors cost"
            : !(neededOffset <= allowed && double.IsFinite(allowed)) ? "has an offset too low for the guaranteed cost per sample"
            : !CoversLastingModes(piece.P) ? "would let a mode that no weight sees drift or grow"
            : null;
    }

    /// <summary>
    /// A finite cost proves stability only of what the cost sees. An unweighted mode is held too if it would grow and P sees it,
    /// since V stays bounded.
    /// </summary>
    private bool CoversLastingModes(Matrix p)
    {
        (Matrix a, int states) = (problem.Plant.A, problem.Plant.States);
        List<PlantMode> unweighted = HiddenModes.Unweighted(a, _model.StateWeight.SubMatrix(0, states, 0, states));
        return unweighted.Count == 0
            || (!unweighted.Exists(mode => mode.Marginal)
                && HiddenModes.Unweighted(a, p.SubMatrix(0, states, 0, states)).Count == 0);
    }
}
