using Gainc.Design.Problems;

namespace Gainc.Design.Tests.Dynamic;

/// <summary>
/// The optimal cost by brute force, sharing nothing with the solver. A decision tree gives each history of losses its paths.
/// For one tree the cost is a single quadratic in all the commands of all the histories, so there is no recursion, no
/// augmented state and no pruning: only least squares, once for every tree. Without noise, and with weights on the plant.
/// </summary>
internal sealed class DecisionTrees
{
    private readonly Problem _problem;
    private readonly (int Arrived, double Probability)[] _outcomes;
    private readonly List<double> _decisionProbabilities = [];
    private readonly int _commands;

    // The cost as a form in (1, then each decision's commands for all paths).
    private readonly Matrix _form;

    private DecisionTrees(Problem problem)
    {
        _problem = problem;
        _commands = problem.Paths.Count * problem.Plant.Inputs;
        double Independent(int arrived) =>
            problem.Paths.Select((path, i) => ((arrived >> i) & 1) == 1 ? 1 - path.Loss : path.Loss).Aggregate((a, b) => a * b);
        _outcomes = problem.JointLoss is { } joint
            ? [.. joint.Select(pattern => (pattern.Arrived, pattern.Probability))]
            : [.. Enumerable.Range(0, problem.AllPaths + 1).Select(arrived => (arrived, Independent(arrived)))
                .Where(outcome => outcome.Item2 > 0)];

        int decisions =
            1 + Enumerable.Range(0, Math.Max(0, problem.Horizon!.Value - 2)).Sum(depth => (int)Math.Pow(_outcomes.Length, depth));
        _form = Matrix.Build.Dense(1 + (decisions * _commands), 1 + (decisions * _commands));
        Matrix start = Matrix.Build.Dense(problem.Plant.States, _form.ColumnCount);
        start.SetColumn(0, problem.InitialState);
        Unfold(start, [], 1);
    }

    public static double LeastCost(Problem problem)
    {
        var trees = new DecisionTrees(problem);
        int[] allowed = [.. Enumerable.Range(0, problem.AllPaths + 1)
            .Where(paths => int.PopCount(paths) <= ((DynamicRouting)problem.Routing).MaxPaths)];
        IEnumerable<int[]> all = [[]];
        all = trees._decisionProbabilities.Aggregate(
            all, (partial, _) => partial.SelectMany(tree => allowed.Select(paths => (int[])[.. tree, paths])));
        return all.Min(trees.CostOf);
    }

    /// <param name="state">The plant's state as a linear function of the form's variables.</param>
    /// <param name="history">The decision taken at each earlier sample, or −1 where nothing sent could arrive in time.</param>
    /// <param name="probability">Of this history.</param>
    private void Unfold(Matrix state, int[] history, double probability)
    {
        int sample = history.Length;
        Matrix weight = sample == _problem.Horizon ? _problem.TerminalWeight : _problem.StateWeight;
        _form.Add(probability * state.TransposeThisAndMultiply(weight * state), _form);
        if (sample == _problem.Horizon)
        {
            return;
        }

        int[] decisions = [.. history, sample < _problem.Horizon - 1 ? Decide(probability) : -1];

        // Nothing is due at the first sample, so nothing can be lost then.
        foreach ((int arrived, double chance) in sample == 0 ? [(0, 1.0)] : _outcomes)
        {
            Matrix next = _problem.Plant.A * state;
            foreach ((int path, NetworkPath link) in _problem.Paths.Index())
            {
                if (((arrived >> path) & 1) == 1 && sample >= link.Delay)
                {
                    int column = 1 + (decisions[sample - link.Delay] * _commands) + (path * _problem.Plant.Inputs);
                    next.SetSubMatrix(
                        0, column, next.SubMatrix(0, next.RowCount, column, _problem.Plant.Inputs) + _problem.Plant.B);
                }
            }

            Unfold(next, decisions, probability * chance);
        }
    }

    private int Decide(double probability)
    {
        int first = 1 + (_decisionProbabilities.Count * _commands);
        Matrix r = _problem.InputWeight;
        for (int at = first; at < first + _commands; at += r.RowCount)
        {
            _form.SetSubMatrix(at, at, probability * r);
        }

        _decisionProbabilities.Add(probability);
        return _decisionProbabilities.Count - 1;
    }

    private double CostOf(int[] tree)
    {
        int[] sent =
        [
            .. Enumerable.Range(0, tree.Length * _commands)
                .Where(i => ((tree[i / _commands] >> (i % _commands / _problem.Plant.Inputs)) & 1) == 1).Select(i => i + 1),
        ];
        double prices = tree.Zip(_decisionProbabilities, (paths, chance) =>
            chance * _problem.Paths.Where((_, path) => ((paths >> path) & 1) == 1).Sum(path => path.Price)).Sum();
        Vector slope = Vector.Build.Dense(sent.Length, i => _form[sent[i], 0]);
        Matrix curvature = Matrix.Build.Dense(sent.Length, sent.Length, (i, j) => _form[sent[i], sent[j]]);
        return prices + _form[0, 0] - (sent.Length == 0 ? 0 : slope * curvature.Cholesky().Solve(slope));
    }
}
