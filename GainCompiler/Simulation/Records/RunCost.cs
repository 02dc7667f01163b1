using Gainc.Design.Model;
using Gainc.Design.Problems;

namespace Gainc.Simulation.Records;

/// <summary>The problem's J along one run.</summary>
internal static class RunCost
{
    /// <summary>Sums x'Mx + u'Ru + price over the rows before the horizon, and adds x(N)'Q x(N) if they reach it.</summary>
    /// <param name="problem">Gives the weights.</param>
    /// <param name="rows">From k = 0.</param>
    /// <param name="stateAt">x(k), which for k = N may lie past the rows.</param>
    public static double Of(Problem problem, IReadOnlyList<RunSample> rows, Func<int, double[]> stateAt)
    {
        int count = Math.Min(rows.Count, problem.Horizon ?? int.MaxValue);
        return OfEach(problem, rows).Take(count).Sum()
            + (count == problem.Horizon ? Quadratic(problem.TerminalWeight, Augmented(problem, rows, stateAt(count), count)) : 0);
    }

    /// <summary>x'Mx + u'Ru + price for each row, those past the horizon too.</summary>
    public static double[] OfEach(Problem problem, IReadOnlyList<RunSample> rows) =>
    [
        .. rows.Select((row, k) => Quadratic(problem.StateWeight, Augmented(problem, rows, row.State, k))
            + row.Commands.Chunk(problem.InputWeight.RowCount).Sum(command => Quadratic(problem.InputWeight, command))
            + problem.Paths.Where((_, path) => LossLaw.Has(row.Sent, path)).Sum(path => path.Price)),
    ];

    private static double[] Augmented(Problem problem, IReadOnlyList<RunSample> rows, double[] state, int k)
    {
        var layout = new StateLayout(problem);
        double[] augmented = new double[layout.States];
        state.CopyTo(augmented, 0);
        for (int path = 0; path < layout.Paths; path++)
        {
            for (int age = 1; age <= Math.Min(k, problem.Paths[path].Delay); age++)
            {
                Array.Copy(rows[k - age].Commands, path * layout.Inputs, augmented,
                    layout.Newest(path) - ((age - 1) * layout.Inputs), layout.Inputs);
            }
        }

        return augmented;
    }

    private static double Quadratic(Matrix weight, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int column = 0; column < weight.ColumnCount; column++)
        {
            for (int row = 0; row < weight.RowCount; row++)
            {
                sum += values[row] * weight.At(row, column) * values[column];
            }
        }

        return sum;
    }
}
