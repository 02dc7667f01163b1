using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Tables.Fitting;

/// <summary>States of the design's closed loop, on which the loss from leaving something out is estimated.</summary>
internal sealed class VisitedStates
{
    private const int Runs = 48, LongestRun = 400, Seed = 1;

    private readonly IReadOnlyList<double[][]> _own;
    private readonly double _ownWeight;
    private readonly WeightedState[] _elsewhere;
    private readonly (IReadOnlyList<double[][]> States, double Weight)[] _others;
    private readonly int _steps;

    public VisitedStates(DesignResult design, Scenarios scenarios, Job job)
    {
        _steps = design.Policy.Steps.Count;
        LoopSample own = Run(scenarios.Own(Runs, Seed) with { Samples = Math.Min(scenarios.OwnLength, LongestRun), WarmUp = 0 });
        LoopSample[] sizes = [.. scenarios.Elsewhere(Runs, Seed).Select(Run)];
        int count = scenarios.Affordable(2e7, least: 256, most: 4096);
        double ownCost = Math.Max(own.MeanCost, scenarios.Price);
        _own = own.States;
        _ownWeight = ownCost > 0 ? 1 / Math.Max(ownCost, design.Policy.Cyclic ? 0 : design.LowerBound) : 0;
        _elsewhere = [.. sizes.SelectMany(runs => Thin(runs, scenarios, count / 4, Scenarios.ElsewhereWeight / sizes.Length))];
        _others = [.. sizes.Select(
            runs => (runs.States, Scenarios.ElsewhereWeight / sizes.Length / Math.Max(runs.MeanCost, scenarios.Price)))];
        Pool = [.. Thin(own, scenarios, count, 1), .. _elsewhere];

        LoopSample Run(SamplingPlan plan) => scenarios.Sampler.Run(plan with { KeptRuns = Runs }, job.Quiet);
    }

    /// <summary>States of all steps together.</summary>
    public IReadOnlyList<WeightedState> Pool { get; }

    /// <summary>
    /// States of one step of a finite horizon. A disturbance may come at any step, so each has some of those too.
    /// </summary>
    public WeightedState[] At(int step, int count)
    {
        int sampled = step < _own.Count ? step : _own.Count - 1 - (step % (_own.Count / 2));
        int disturbed = Math.Min(count / 2, _elsewhere.Length);
        var random = new SeededRandom(Seed, step);
        return
        [
            .. _own[sampled].Take(count).Select(state => new WeightedState(state, _ownWeight / Math.Min(count, Runs))),
            .. _others.Where(runs => step < runs.States.Count && double.IsFinite(runs.Weight)).SelectMany(runs =>
                runs.States[step].Take(count / 2).Select(state => new WeightedState(state, runs.Weight / (count / 2)))),
            .. Enumerable.Range(0, disturbed).Select(_ => _elsewhere[random.Next(_elsewhere.Length)])
                .Select(pick => pick with { Weight = pick.Weight * _elsewhere.Length / disturbed / _steps }),
        ];
    }

    /// <summary>Draws from each sample in proportion to the cost still to come, since settled samples tell nothing.</summary>
    private static WeightedState[] Thin(LoopSample runs, Scenarios scenarios, int count, double weight)
    {
        double[] masses = [.. runs.States.Select(states =>
            states.Sum(state => scenarios.Price + Math.Max(0, Flat.Quadratic(scenarios.StateCost, state))))];
        double spacing = masses.Sum() / count, reached = 0, cost = Math.Max(runs.MeanCost, scenarios.Price);
        List<WeightedState> picks = [];
        for (int sample = 0; sample < masses.Length && spacing > 0 && cost > 0; sample++)
        {
            for (reached += masses[sample]; (picks.Count + 0.5) * spacing < reached;)
            {
                picks.Add(new WeightedState(runs.States[sample][picks.Count % Runs], weight * spacing / masses[sample] / cost));
            }
        }

        return [.. picks];
    }
}
