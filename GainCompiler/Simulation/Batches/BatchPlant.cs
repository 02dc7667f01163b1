using Gainc.Design.Model;
using Gainc.Design.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Gainc.Simulation.Batches;

/// <summary>A problem's plant and cost as forms on a batch's rows. Batches on any thread share one.</summary>
internal sealed class BatchPlant
{
    public BatchPlant(Problem problem)
    {
        Problem = problem;
        Layout = new StateLayout(problem);
        Rows = new BatchRows(Layout);
        Plant plant = problem.Plant;
        Matrix? noiseFactor = plant.HasNoise ? Factor(plant.Noise) : null;
        NoiseSources = noiseFactor?.ColumnCount ?? 0;
        Dynamics = new Term[plant.States][];
        for (int state = 0; state < plant.States; state++)
        {
            // A slow pole keeps its digits in float32 only as a distance from 1.
            double[] a = plant.A.Row(state).ToArray();
            bool slow = Math.Abs(a[state] - 1) < 0.05;
            a[state] -= slow ? 1 : 0;
            Dynamics[state] =
            [
                .. Term.Form(0, a),
                .. Term.Form(Rows.Outputs, plant.B.Row(state).ToArray()),
                .. Term.Form(Rows.Noise, noiseFactor?.Row(state).ToArray()),
                .. Term.Form(state, [slow ? 1 : 0]),
            ];
        }

        Sums = [.. Enumerable.Range(0, plant.Inputs).Select(Sum)];
        StageCost = QuadraticForm.Of(0, problem.StateWeight);
        for (int command = 0; command < Layout.Commands; command += problem.InputWeight.RowCount)
        {
            StageCost = StageCost.Plus(QuadraticForm.Of(Rows.Commands + command, problem.InputWeight));
        }

        TerminalCost = QuadraticForm.Of(0, problem.TerminalWeight);
        Prices = [.. problem.Paths.Select(path => (float)path.Price)];
        Limits = new (float, float)[plant.HasInputLimits ? plant.Inputs : 0];
        for (int input = 0; input < Limits.Length; input++)
        {
            Limits[input] = ((float)(plant.InputMin[input] - plant.Trim[input]), (float)(plant.InputMax[input] - plant.Trim[input]));
        }

        Term[] Sum(int input)
        {
            var due = new Term[Layout.Paths];
            for (int path = 0; path < due.Length; path++)
            {
                due[path] = new Term(Layout.DueNow(path) + input, 1);
            }

            return due;
        }
    }

    public Problem Problem { get; }

    public StateLayout Layout { get; }

    public BatchRows Rows { get; }

    /// <summary>x_P(k+1) = A x_P + B v + L z, where L L' = W.</summary>
    public Term[][] Dynamics { get; }

    /// <summary>Each input's sum over the paths of the packet due now.</summary>
    public Term[][] Sums { get; }

    /// <summary>The length of z.</summary>
    public int NoiseSources { get; }

    /// <summary>x'M x + u'R u.</summary>
    public QuadraticForm StageCost { get; }

    public QuadraticForm TerminalCost { get; }

    public float[] Prices { get; }

    /// <summary>The limits on each input's sum of commands, measured from the trim. Empty when there are none.</summary>
    public (float Min, float Max)[] Limits { get; }

    /// <summary>Cholesky's method with pivoting, because W is often singular and the library's needs it definite.</summary>
    private static Matrix Factor(Matrix covariance)
    {
        Matrix rest = covariance.Clone();
        var columns = new List<Vector>();
        while (true)
        {
            // Each variance is judged against its own start, so that the states' units do not matter.
            Vector left = Vector.Build.Dense(rest.RowCount, i => covariance[i, i] > 0 ? rest[i, i] / covariance[i, i] : 0);
            int pivot = left.MaximumIndex();
            if (left[pivot] < 1e-10)
            {
                return columns.Count > 0 ? CreateMatrix.DenseOfColumnVectors(columns) : Matrix.Build.Dense(rest.RowCount, 1);
            }

            columns.Add(rest.Column(pivot) / Math.Sqrt(rest[pivot, pivot]));
            rest -= columns[^1].OuterProduct(columns[^1]);
        }
    }
}
