using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Gainc.Design.Model;

/// <summary>The rest that holds a reference r, measured from the set point: x = State r under the steady input Input r.</summary>
/// <param name="Outputs">H. It and <paramref name="State"/> cover the dead time's past inputs too.</param>
internal sealed record Tracking(Matrix Outputs, Matrix State, Matrix Input)
{
    private const double Rounding = 1e-10;

    /// <returns>Null if nothing is tracked.</returns>
    /// <exception cref="NoDesignException">No steady input holds the tracked outputs at any value asked.</exception>
    public static Tracking? Of(Plant plant)
    {
        if (plant.Tracked is not { } tracked)
        {
            return null;
        }

        Matrix rests = Rests(plant);
        Matrix reach = tracked * rests.SubMatrix(0, plant.States, 0, rests.ColumnCount);
        Matrix scale = Matrix.Build.DenseOfDiagonalVector(1 / tracked.RowNorms(2));
        Svd<double> svd = (scale * reach).Svd();
        int rank = svd.S.Count(value => value > Rounding);
        if (rank < tracked.RowCount)
        {
            throw new NoDesignException(WhyNotHeld(plant, svd.U.Column(tracked.RowCount - 1), rank));
        }

        // Of the rests that hold a reference, take the one with the least input.
        Matrix rest = rests * (scale * reach).PseudoInverse() * scale;
        if (rests.ColumnCount > rank)
        {
            Matrix free = rests * svd.VT.SubMatrix(rank, rests.ColumnCount - rank, 0, rests.ColumnCount).Transpose();
            rest -= free * Subspaces.Inverse(InputOf(plant, free), Rounding) * InputOf(plant, rest);
        }

        rest.CoerceZero(1e-14 * Flat.Largest(Flat.Of(rest)));
        Matrix input = InputOf(plant, rest);
        Matrix state = Enumerable.Repeat(input, plant.DeadTime.Slots)
            .Aggregate(rest.SubMatrix(0, plant.States, 0, rank), (above, slot) => above.Stack(slot));
        return new Tracking(Flat.Padded(tracked, rank, plant.ModelStates), state, input);
    }

    /// <summary>Orthonormal columns [x; v] that span every way for the plant to stand still.</summary>
    public static Matrix Rests(Plant plant)
    {
        Matrix change = (plant.A - Matrix.Build.DenseIdentity(plant.States)).Append(plant.B);
        return Subspaces.Kernel(change.NormalizeRows(2).Map(entry => double.IsFinite(entry) ? entry : 0), Rounding);
    }

    /// <summary>Why the inputs cannot hold a reference, or null if they can.</summary>
    /// <param name="reference">In the plant's own units, set point included.</param>
    public string? Objection(Plant plant, Vector reference)
    {
        Vector steady = plant.Trim + (Input * (reference - (plant.Tracked! * plant.SetPoint)));
        int over = Enumerable.Range(0, plant.Inputs).FirstOrDefault(
            i => Math.Max(plant.InputMin[i] - steady[i], steady[i] - plant.InputMax[i]) > Rounding * (1 + Math.Abs(steady[i])),
            -1);
        return over < 0 ? null
            : $"Holding the reference at {string.Join(", ", reference.Select(Numeral.Show))} takes {Numeral.Show(steady[over])} of "
                + $"{Spelling.Quote(plant.InputSignals[over].Name)}, which is limited to "
                + $"{Numeral.Show(plant.InputMin[over])} .. {Numeral.Show(plant.InputMax[over])}.";
    }

    private static Matrix InputOf(Plant plant, Matrix rests) => rests.SubMatrix(plant.States, plant.Inputs, 0, rests.ColumnCount);

    private static string WhyNotHeld(Plant plant, Vector stuck, int rank)
    {
        string[] names =
            [.. plant.TrackedSignals.Where((_, i) => Math.Abs(stuck[i]) > 1e-6).Select(signal => Spelling.Quote(signal.Name))];
        string reason = names.Length == 1
            ? $"wherever the plant stands still, {names[0]} is at its set point. Track another output; "
                + "to hold a rate, remove the state that integrates it from the plant."
            : $"wherever the plant stands still, {string.Join(" and ", names)} are tied to each other. Its "
                + $"{Readable.Count(plant.Inputs, "input")} can set only {rank} of these {plant.References} outputs freely. "
                + "Track fewer, or add an actuator.";
        return $"The inputs cannot hold the references of plant.tracked: {reason}";
    }
}
