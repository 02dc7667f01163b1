using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;

namespace Gainc.Simulation.Records;

/// <summary>The problem's J along one run, found by putting its rows through the loop's own description.</summary>
internal sealed class RunCost
{
    /// <param name="problem">Gives the weights.</param>
    /// <param name="rows">From k = 0.</param>
    /// <param name="finalState">The state after the last row, if it is known.</param>
    public RunCost(Problem problem, IReadOnlyList<RunSample> rows, double[]? finalState = null)
    {
        Plant plant = problem.Plant;
        var program = new SampleProgram(new Loop(problem), law: null);
        var stepper = new ScalarStepper(program);
        Matrix? restOfReference = Tracking.Of(plant)?.State.SubMatrix(0, plant.States, 0, plant.References);
        Vector? defaultReference = plant.Tracked?.Multiply(plant.SetPoint);
        Errors = [.. rows.Select(row => ErrorOf(row.State, row))];
        Samples = new double[rows.Count];
        double terminal = 0;
        foreach ((int k, RunSample row) in rows.Index())
        {
            Errors[k].CopyTo(stepper[program.Blocks.Plant]);
            row.Commands.CopyTo(stepper[program.Blocks.Commands]);
            stepper.Advance((_, _, _) => row.Sent, row.Arrived, noise: null);
            Samples[k] = stepper.Cost + problem.Price(row.Sent);
            if (k + 1 == problem.Horizon && (k + 1 < rows.Count ? rows[k + 1].State : finalState) is { } last)
            {
                ErrorOf(last, row).CopyTo(stepper[program.Blocks.Plant]);
                terminal = stepper.TerminalCost();
            }
        }

        Total = Samples.Take(problem.Horizon ?? rows.Count).Sum() + terminal;

        double[] ErrorOf(double[] state, RunSample row) => restOfReference is null || row.Reference.Length == 0
            ? state
            : [.. Vector.Build.Dense(state) - (restOfReference * (Vector.Build.Dense(row.Reference) - defaultReference))];
    }

    /// <summary>Each row's state less the one that holds its reference.</summary>
    public double[][] Errors { get; }

    /// <summary>Each row's cost with its prices, past the horizon too.</summary>
    public double[] Samples { get; }

    /// <summary>The sum over the rows before the horizon, with the terminal cost if they reach it.</summary>
    public double Total { get; }
}
