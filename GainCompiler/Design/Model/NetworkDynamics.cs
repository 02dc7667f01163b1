using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>The plant behind its paths: each path is a delay line whose oldest packet reaches the plant if it arrives.</summary>
internal static class NetworkDynamics
{
    public static Dynamics Build(Problem problem, IReadOnlyList<LossPattern> patterns)
    {
        var layout = new StateLayout(problem);
        int n = layout.States;
        double[] delivery = new double[layout.Paths];
        double[] b = new double[n * layout.Commands];
        for (int path = 0; path < layout.Paths; path++)
        {
            delivery[path] = 1 - LossLaw.AllLost(patterns, 1 << path);
            for (int input = 0; input < layout.Inputs; input++)
            {
                b[(((path * layout.Inputs) + input) * n) + layout.Newest(path) + input] = 1;
            }
        }

        double[] probabilities = new double[patterns.Count];
        for (int pattern = 0; pattern < patterns.Count; pattern++)
        {
            probabilities[pattern] = patterns[pattern].Probability;
        }

        return new Dynamics(
            probabilities,
            pattern => Transition(problem.Plant, layout, Arrivals(patterns[pattern], layout.Paths)),
            Transition(problem.Plant, layout, delivery),
            Flat.ToMatrix(b, n),
            Padded(problem.Plant.B, n, layout.Inputs),
            Scatter(layout, patterns, delivery));
    }

    /// <summary>A matrix in the top left of a larger one of zeros.</summary>
    public static Matrix Padded(Matrix matrix, int rows, int columns)
    {
        double[] source = Flat.Of(matrix);
        double[] padded = new double[rows * columns];
        for (int column = 0; column < matrix.ColumnCount; column++)
        {
            Array.Copy(source, column * matrix.RowCount, padded, column * rows, matrix.RowCount);
        }

        return Flat.ToMatrix(padded, rows);
    }

    private static double[] Arrivals(LossPattern pattern, int paths)
    {
        double[] arrivals = new double[paths];
        for (int path = 0; path < paths; path++)
        {
            arrivals[path] = LossLaw.Has(pattern.Arrived, path) ? 1 : 0;
        }

        return arrivals;
    }

    private static Matrix Transition(Plant plant, StateLayout layout, double[] delivery)
    {
        Matrix a = Padded(plant.A, layout.States, layout.States);
        for (int path = 0; path < layout.Paths; path++)
        {
            for (int input = 0; input < layout.Inputs; input++)
            {
                for (int state = 0; state < layout.PlantStates; state++)
                {
                    a.At(state, layout.DueNow(path) + input, delivery[path] * plant.B.At(state, input));
                }
            }

            for (int slot = layout.DueNow(path); slot < layout.Newest(path); slot++)
            {
                a.At(slot, slot + layout.Inputs, 1);
            }
        }

        return a;
    }

    /// <summary>One mix of the packets due now for each column of a factor of the arrivals' covariance.</summary>
    private static SparseMap[] Scatter(StateLayout layout, IReadOnlyList<LossPattern> patterns, double[] delivery)
    {
        int paths = layout.Paths;
        double[] covariance = new double[paths * paths];
        foreach (LossPattern pattern in patterns)
        {
            double[] surprise = Flat.Sum(Arrivals(pattern, paths), -1, delivery);
            for (int path = 0; path < paths; path++)
            {
                Flat.AddScaled(covariance.AsSpan(path * paths, paths), pattern.Probability * surprise[path], surprise);
            }
        }

        List<SparseMap> parts = [];
        foreach (double[] column in Flat.Factor(covariance, paths))
        {
            // Independent paths leave only rounding off the diagonal.
            double negligible = 1e-14 * Flat.Largest(column);
            double[] mix = new double[layout.Inputs * layout.States];
            for (int path = 0; path < paths; path++)
            {
                for (int input = 0; input < layout.Inputs && Math.Abs(column[path]) > negligible; input++)
                {
                    mix[((layout.DueNow(path) + input) * layout.Inputs) + input] = column[path];
                }
            }

            parts.Add(new SparseMap(mix, layout.Inputs));
        }

        return [.. parts];
    }
}
