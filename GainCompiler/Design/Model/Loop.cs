using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>
/// What a site puts between the plant's outputs and the controller, such as filters and derived rates:
/// s(k+1) = A s + B y, and the controller reads C s + D y. At the first sample s = Start y.
/// </summary>
/// <param name="Outputs">The rows of the plant's states that make y, in place of the problem's C.</param>
/// <param name="Noise">The covariance of the noise on y, in place of the problem's.</param>
/// <param name="Direct">D.</param>
/// <param name="Filter">Null if the chain has no state.</param>
internal sealed record SensorChain(
    Matrix Outputs, Matrix Noise, Matrix Direct, (Matrix A, Matrix B, Matrix C, Matrix Start)? Filter);

/// <summary>
/// All that the controller is up against: x(k+1) = A x + B (output + load) + w and y = C x + n, behind paths that lose packets.
/// x is the problem's state, then the past inputs that its dead time holds, newest first. Immutable.
/// </summary>
internal sealed class Loop
{
    public Loop(Problem problem, SensorChain? chain = null, LossProcess? losses = null)
    {
        (Problem, Chain, Layout, Losses) = (problem, chain, new StateLayout(problem), losses ?? LossProcess.Of(problem));
        Plant plant = problem.Plant;
        int size = plant.ModelStates;
        (A, B) = WithDeadTime(plant);
        Matrix outputs = chain?.Outputs ?? plant.C ?? Matrix.Build.DenseIdentity(plant.States);
        C = Flat.Padded(outputs, outputs.RowCount, size);
        Noise = Flat.Padded(plant.Noise, size, size);
        SensorNoise = chain?.Noise ?? plant.SensorNoise ?? Matrix.Build.Dense(outputs.RowCount, outputs.RowCount);
    }

    public Problem Problem { get; }

    public SensorChain? Chain { get; }

    public StateLayout Layout { get; }

    public LossProcess Losses { get; }

    public Matrix A { get; }

    public Matrix B { get; }

    public Matrix C { get; }

    /// <summary>W.</summary>
    public Matrix Noise { get; }

    /// <summary>V.</summary>
    public Matrix SensorNoise { get; }

    private static (Matrix A, Matrix B) WithDeadTime(Plant plant)
    {
        (int states, int inputs, int size) = (plant.States, plant.Inputs, plant.ModelStates);
        if (size == states)
        {
            return (plant.A, plant.B);
        }

        // The columns are the states, and then the input of now and of each earlier sample.
        Matrix step = Flat.Padded(plant.A, size, size + inputs);
        int due = states + (inputs * plant.DeadTime.WholeSamples);
        step.SetSubMatrix(0, due, plant.B);
        if (plant.DeadTime.Late is { } late)
        {
            step.SetSubMatrix(0, due, (plant.B - late).Append(late));
        }

        step.SetSubMatrix(states, states, Matrix.Build.DenseIdentity(size - states));
        return (
            step.SubMatrix(0, size, 0, states).Append(step.SubMatrix(0, size, states + inputs, size - states)),
            step.SubMatrix(0, size, states, inputs));
    }
}
