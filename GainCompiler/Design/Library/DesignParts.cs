using Gainc.Design.Exporting;
using Gainc.Design.Model;

namespace Gainc.Design;

/// <summary>
/// A whole controller as s(k+1) = A s + B y and u = C s + D y. y is the measurement less its set point, and then the reference if
/// there is one. u stacks the paths' commands, and then the bias if there is one. The arrays are the caller's own.
/// </summary>
public sealed class LinearController
{
    internal LinearController(StateSpace controller, int paths)
    {
        Alive = LossLaw.Indices(controller.Alive, paths);
        (A, B, C, D) = (controller.A.ToArray(), controller.B.ToArray(), controller.C.ToArray(), controller.D.ToArray());
        Start = controller.Start.ToArray();
    }

    /// <summary>The living paths that it is for, counted from 0.</summary>
    public IReadOnlyList<int> Alive { get; }

    /// <summary>From the state to the next state.</summary>
    public double[,] A { get; }

    /// <summary>From the inputs to the next state.</summary>
    public double[,] B { get; }

    /// <summary>From the state to the outputs.</summary>
    public double[,] C { get; }

    /// <summary>From the inputs to the outputs.</summary>
    public double[,] D { get; }

    /// <summary>The firmware starts from s = Start times the first measurement.</summary>
    public double[,] Start { get; }
}

/// <summary>
/// The factors between which one input's effect may differ from the model's while the loop stays mean-square stable.
/// </summary>
public sealed class GainMargin
{
    internal GainMargin(string input, double min, double max) => (Input, Min, Max) = (input, min, max);

    /// <summary>The input's name.</summary>
    public string Input { get; }

    /// <summary>At most 1. It is 0 if the loop is still stable at a thousandth.</summary>
    public double Min { get; }

    /// <summary>At least 1. It is infinite if the loop is still stable at a thousand times.</summary>
    public double Max { get; }
}
