using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>Reads `cost`.</summary>
internal sealed class CostReader
{
    public CostReader(JsonItem item, MatrixReader matrices, int states, int augmentedStates, int inputs, int paths)
    {
        JsonFields cost = Keys.Of(item, Keys.Cost);
        WeightSize[] onState = [new(states, "the plant's state"), new(augmentedStates, "the augmented state")];
        WeightSize[] onCommands = [new(inputs, "one path's command"), new(inputs * paths, "all paths stacked")];
        var onInput = new WeightSize(inputs, "the inputs");
        State = Weight.Semidefinite(matrices, cost.Required("state", "the weight on the state, such as 1"), onState);
        Terminal = cost.Optional("terminal") is { } terminal ? Weight.Semidefinite(matrices, terminal, onState) : State;

        // One of the two weights on effort must cover every input.
        JsonItem? applied = cost.Optional("applied"), input = cost.Optional("input");
        Applied = applied is null ? null
            : input is null ? Weight.Definite(matrices, applied, onInput)
            : Weight.Semidefinite(matrices, applied, onInput);
        Input = Applied is null || !Weight.IsDefinite(Applied)
            ? Weight.Definite(matrices, cost.Required(
                "input", "the weight on a command, such as 1, or else 'applied'"), onCommands)
            : input is null ? Matrix.Build.Dense(inputs, inputs) : Weight.Semidefinite(matrices, input, onCommands);
        Cross = cost.Optional("cross") is { } cross ? ReadCross(cross, matrices, states, inputs) : null;
    }

    public Matrix State { get; }

    public Matrix Terminal { get; }

    public Matrix Input { get; }

    public Matrix? Applied { get; }

    public Matrix? Cross { get; }

    private Matrix ReadCross(JsonItem item, MatrixReader matrices, int states, int inputs)
    {
        Matrix given = matrices.Read(
            item,
            $"a row for each of the {states} states and a column for each of the {inputs} inputs",
            n => (n.RowCount, n.ColumnCount) == (states, inputs) || (inputs, n.RowCount, n.ColumnCount) == (1, 1, states));
        Matrix cross = given.RowCount == states ? given : given.Transpose();
        Matrix whole = State.DiagonalStack(Applied ?? Matrix.Build.Dense(inputs, inputs));
        whole.SetSubMatrix(0, State.RowCount, cross);
        whole.SetSubMatrix(State.RowCount, 0, cross.Transpose());
        return Weight.IsSemidefinite(whole)
            ? cross
            : throw item.Error("with this the cost of a sample can be negative, because [state cross; cross' applied] is not "
                + "positive semidefinite. "
                + (Applied is null ? "Give the weight on the input as cost.applied." : "Make it smaller, or raise cost.applied."));
    }
}
