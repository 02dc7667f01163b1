using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Simulation.Records;

namespace Gainc.Simulation.Rig;

/// <summary>The problem's J along one run.</summary>
internal static class RunCost
{
    /// <summary>Sums x'Mx + u'Ru + price over the rows before the horizon, and adds x(N)'Q x(N) if they reach it.</summary>
    /// <param name="problem">Gives the weights.</param>
    /// <param name="rows">From k = 0.</param>
    /// <param name="stateAt">x(k), which for k = N may lie past the rows.</param>
    public static double Of(Problem problem, IReadOnlyList<RunSample> rows, Func<int, double[]> stateAt)
    {
        var layout = new StateLayout(problem);
        int count = Math.Min(rows.Count, problem.Horizon ?? int.MaxValue);
        double cost = count == problem.Horizon ? StateCost(problem.TerminalWeight, stateAt(count), count) : 0;
        for (int k = 0; k < count; k++)
        {
            cost += StateCost(problem.StateWeight, rows[k].State, k);
            for (int first = 0; first < layout.Commands; first += problem.InputWeight.RowCount)
            {
                cost += Quadratic(problem.InputWeight, rows[k].Commands.AsSpan(first));
            }

            for (int path = 0; path < layout.Paths; path++)
            {
                cost += LossLaw.Has(rows[k].Sent, path) ? problem.Paths[path].Price : 0;
            }
        }

        return cost;

        double StateCost(Matrix weight, double[] state, int k) =>
            Quadratic(weight, weight.RowCount == state.Length ? state : Augmented(state, k));

        double[] Augmented(double[] state, int k)
        {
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
