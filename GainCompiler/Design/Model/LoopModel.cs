using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>
/// What the solvers work on: the dynamics and the cost, all on the augmented state. Nobody may change its matrices.
/// </summary>
internal sealed record LoopModel
{
    /// <summary>
    /// This share of the weight on their sum goes on the commands too, so that of equal choices the least is taken.
    /// </summary>
    private const double TieBreak = 1e-8;

    public required Dynamics Dynamics { get; init; }

    /// <summary>M, with what the commands due are expected to cost when they are applied.</summary>
    public required Matrix StateWeight { get; init; }

    /// <summary>Q.</summary>
    public required Matrix TerminalWeight { get; init; }

    /// <summary>R, for all paths stacked.</summary>
    public required Matrix InputWeight { get; init; }

    /// <summary>W.</summary>
    public required Matrix Noise { get; init; }

    public required Vector InitialState { get; init; }

    /// <summary>The price of a packet on each path. The paths share the columns of B equally, in order.</summary>
    public required IReadOnlyList<double> Prices { get; init; }

    public int States => Dynamics.States;

    public int Commands => Dynamics.B.ColumnCount;

    /// <summary>The problem's loop as a controller that knew the whole state would meet it, with independent losses.</summary>
    public static LoopModel From(Problem problem)
    {
        var loop = new Loop(problem);
        var network = new NetworkDynamics(loop, loop.Losses.Patterns);
        int n = loop.Layout.States;
        Matrix effort = problem.AppliedWeight is { } applied
            ? Repeated(TieBreak * applied, problem.InputWeight.RowCount)
            : 0 * problem.InputWeight;
        return new LoopModel
        {
            Dynamics = network.Dynamics,
            StateWeight = network.StateWeight(),
            TerminalWeight = Flat.Padded(problem.TerminalWeight, n, n),
            InputWeight = Repeated(problem.InputWeight + effort, loop.Layout.Commands),
            Noise = Flat.Padded(loop.Noise, n, n),
            InitialState = Vector.Build.Dense(n, i => i < problem.Plant.States ? problem.InitialState[i] : 0),
            Prices = [.. problem.Paths.Select(path => path.Price)],
        };
    }

    /// <summary>A model with no network: one free path, mask 1, carries the whole of u.</summary>
    public static LoopModel General(Dynamics dynamics, Matrix stateWeight, Matrix inputWeight) => new()
    {
        Dynamics = dynamics,
        StateWeight = stateWeight,
        TerminalWeight = stateWeight,
        InputWeight = inputWeight,
        Noise = Matrix.Build.Dense(dynamics.States, dynamics.States),
        InitialState = Vector.Build.Dense(dynamics.States, 1),
        Prices = [0],
    };

    /// <summary>The price of sending on the paths of a mask.</summary>
    public double Price(int paths)
    {
        double price = 0;
        for (int path = 0; path < Prices.Count; path++)
        {
            price += LossLaw.Has(paths, path) ? Prices[path] : 0;
        }

        return price;
    }

    /// <summary>Whether an entry of u belongs to one of the paths of a mask.</summary>
    public bool Sends(int paths, int command) => LossLaw.Has(paths, command * Prices.Count / Commands);

    /// <summary>tr(P W): what one sample's noise adds to a cost-to-go.</summary>
    public double NoiseCost(Matrix p) => Flat.Dot(Flat.Of(p), Flat.Of(Noise));

    /// <summary>A block repeated along the diagonal.</summary>
    public static Matrix Repeated(Matrix block, int size)
    {
        Matrix stacked = Flat.ToMatrix(new double[size * size], size);
        for (int start = 0; start < size; start += block.RowCount)
        {
            stacked.SetSubMatrix(start, start, block);
        }

        return stacked;
    }
}
