using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using MathNet.Numerics.LinearAlgebra;

namespace Gainc.Design.Library;

/// <summary>
/// Checks a general model and hands it to the static solvers. Each action becomes a path with its own columns of B.
/// </summary>
internal static class GeneralDesigner
{
    private const int MostActions = 30;

    public static LoopDesign Design(GeneralModel given, Job job)
    {
        LoopModel model = ToModel(given);
        int actions = given.InputMatrices.Count;
        IReadOnlyList<int> order = given.Schedule ?? [.. Enumerable.Range(0, actions)];
        Require(order.Count > 0 && order.All(action => action >= 0 && action < actions),
            $"Schedule needs steps, each from 0 to {actions - 1}.");
        Require(given.Horizon is null or (>= 1 and <= Problem.MaxHorizon),
            $"Horizon must be from 1 to {Problem.MaxHorizon}, or null.");
        int[] schedule = [.. order.Select(action => 1 << action)];
        bool perSample = given.Horizon is null && model.Noise.Exists(entry => entry != 0);
        (Policy policy, double cost) = StaticDesigner.BestGains(model, schedule, given.Horizon, perSample, job)
            ?? throw new NoDesignException(
                "No stabilising design exists: an unstable mode is out of the inputs' reach, or the transitions scatter the state "
                + "faster than feedback can gather it. Check InputMatrices and the probabilities, or give a Horizon.");
        double? radius = StaticDesigner.Radius(model, policy, schedule.Length);
        return new LoopDesign(policy, actions)
        {
            Cost = cost,
            CostIsPerSample = perSample,
            LowerBound = cost,
            Optimal = true,
            MeanSquareRadius = radius,
            Warnings = radius >= ClosedLoop.StableBelow
                ? ["The first gains would not keep the loop mean-square stable if they were held."]
                : [],
        };
    }

    private static LoopModel ToModel(GeneralModel given)
    {
        Require(given.InputMatrices is [not null, ..] and { Count: <= MostActions },
            $"InputMatrices needs from 1 to {MostActions} matrices.");
        (int n, int m) = (given.InputMatrices[0].GetLength(0), given.InputMatrices[0].GetLength(1));
        Require(n is >= 1 and <= Problem.MaxAugmentedStates && m >= 1,
            $"InputMatrices[0] needs from 1 to {Problem.MaxAugmentedStates} rows, and a column.");
        Require(given.Transitions?.All(each => each?.Probability >= 0) == true, "Transitions needs probabilities of at least 0.");
        double total = given.Transitions!.Sum(each => each.Probability);
        Require(Math.Abs(total - 1) <= 1e-9,
            FormattableString.Invariant($"The probabilities of Transitions sum to {total}. Make them sum to 1."));
        (double Probability, Matrix A)[] possible = [.. given.Transitions!
            .Select((each, i) => (each.Probability, Copy(each.A, n, n, $"Transitions[{i}].A")))
            .Where(each => each.Probability > 0)];
        Matrix b = given.InputMatrices.Select((each, i) => Copy(each, n, m, $"InputMatrices[{i}]"))
            .Aggregate((left, right) => left.Append(right));
        IReadOnlyList<double> start = given.InitialState ?? [.. Enumerable.Repeat(1.0, n)];
        Require(start.Count == n && start.All(double.IsFinite), $"InitialState needs {n} finite numbers.");

        Matrix stateWeight = Semidefinite(given.StateWeight, n, nameof(given.StateWeight));
        return new LoopModel
        {
            Dynamics =
                Dynamics.General([.. possible.Select(each => each.Probability / total)], [.. possible.Select(each => each.A)], b),
            StateWeight = stateWeight,
            TerminalWeight = given.TerminalWeight is null
                ? stateWeight
                : Semidefinite(given.TerminalWeight, n, nameof(given.TerminalWeight)),
            InputWeight = LoopModel.Repeated(Semidefinite(given.InputWeight, m, nameof(given.InputWeight)), b.ColumnCount),
            Noise = Semidefinite(given.Noise ?? new double[n, n], n, nameof(given.Noise)),
            InitialState = Vector.Build.DenseOfEnumerable(start),
            Prices = new double[given.InputMatrices.Count],
        };
    }

    private static Matrix Copy(double[,]? entries, int rows, int columns, string name)
    {
        Require(
            entries?.GetLength(0) == rows && entries.GetLength(1) == columns,
            $"{name} must be {rows} × {columns}, to agree with InputMatrices[0].");
        Matrix matrix = Matrix.Build.DenseOfArray(entries);
        Require(matrix.ForAll(double.IsFinite), $"{name} has an entry that is not a finite number.");
        return matrix;
    }

    private static Matrix Semidefinite(double[,]? entries, int size, string name)
    {
        Matrix weight = Copy(entries, size, size, name);
        Matrix symmetric = (weight / 2) + (weight.Transpose() / 2);
        double rounding = 1e-9 * weight.InfinityNorm();
        Require((weight - symmetric).InfinityNorm() <= rounding, $"{name} must be symmetric.");
        Require(
            symmetric.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real >= -rounding),
            $"{name} must be positive semidefinite. Check its signs.");
        return symmetric;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new BadInputException(otherwise);
        }
    }
}
