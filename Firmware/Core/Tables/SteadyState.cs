namespace Gainc.Firmware.Tables;

/// <summary>
/// The state and the input at which the tracked outputs rest at a reference r, all less their values at the set point.
/// </summary>
internal sealed class SteadyState
{
    /// <summary>H: the tracked outputs are H x.</summary>
    public readonly SparseRows Outputs;

    /// <summary>N_x and N_u: the state is N_x r, and the input N_u r.</summary>
    public readonly SparseRows State, Input;

    public SteadyState(SparseRows outputs, SparseRows state, SparseRows input)
    {
        Outputs = outputs;
        State = state;
        Input = input;
    }
}
