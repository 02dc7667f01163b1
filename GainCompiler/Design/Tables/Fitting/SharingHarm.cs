using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;

namespace Gainc.Design.Tables.Fitting;

/// <summary>What a step loses by using another step's regions, in this sample's cost plus the design's cost-to-go.</summary>
internal sealed class SharingHarm
{
    private const int StatesPerStep = 16;

    /// <summary>With more loss patterns than this, their mean stands in for them.</summary>
    private const int MostPatterns = 4;

    private readonly Policy _policy;
    private readonly VisitedStates _visited;
    private readonly LoopModel _model;
    private readonly StateLayout _layout;
    private readonly (double Probability, Matrix Transition)[] _outcomes;
    private readonly Dictionary<int, Trial[]> _trials = [];
    private readonly PolicyEvaluator _choice;
    private readonly RegionFinder _successor;
    private readonly double[] _commands;

    public SharingHarm(DesignResult design, VisitedStates visited)
    {
        (_policy, _visited) = (design.Policy, visited);
        (_model, _layout) = (LoopModel.From(design.Problem), new StateLayout(design.Problem));
        Dynamics dynamics = _model.Dynamics;
        _outcomes = dynamics.Probabilities.Count <= MostPatterns
            ? [.. dynamics.Probabilities.Select((probability, pattern) => (probability, dynamics.Transition(pattern)))]
            : [(1, dynamics.MeanTransition)];
        (_choice, _successor) = (new PolicyEvaluator(_policy), new RegionFinder(_layout.States));
        _commands = new double[_layout.Commands];
    }

    /// <summary>About how many times <see cref="Of"/> evaluates a step's regions.</summary>
    public int Evaluations => 3 * StatesPerStep / 2 * (1 + _outcomes.Length);

    public double Of(int source, int step)
    {
        _successor.Load(step + 1 < _policy.Steps.Count
            ? _policy.Steps[step + 1]
            : [_policy.Steps[step][0] with { P = _model.TerminalWeight, Offset = 0 }]);
        if (!_trials.TryGetValue(step, out Trial[]? trials))
        {
            _trials[step] = trials = [.. _visited.At(step, StatesPerStep).Select(start => Prepare(step, start))];
        }

        return trials.Sum(
            trial => trial.Start.Weight * Math.Max(0, Value(source, trial.Start.State, trial.Successors) - trial.OwnValue));
    }

    private Trial Prepare(int step, WeightedState start)
    {
        double[][] successors =
            [.. _outcomes.Select(outcome => Flat.Of(outcome.Transition * Flat.ToMatrix(start.State, _layout.States)))];
        return new Trial(start, successors, Value(step, start.State, successors));
    }

    private double Value(int step, double[] state, double[][] successors)
    {
        int paths = _choice.Evaluate(step, state, _commands);
        double value = _model.Price(paths) + Flat.Quadratic(_model.InputWeight, _commands);
        for (int outcome = 0; outcome < successors.Length; outcome++)
        {
            for (int path = 0; path < _layout.Paths; path++)
            {
                Array.Copy(_commands, path * _layout.Inputs, successors[outcome], _layout.Newest(path), _layout.Inputs);
            }

            ReadOnlySpan<double> pieces = _successor.Values(successors[outcome]);
            value += _outcomes[outcome].Probability * pieces[RegionFinder.Least(pieces)];
        }

        return value;
    }

    /// <summary>
    /// A state, where it goes under each outcome before the new packets are put in, and its value under the design.
    /// </summary>
    private sealed record Trial(WeightedState Start, double[][] Successors, double OwnValue);
}
