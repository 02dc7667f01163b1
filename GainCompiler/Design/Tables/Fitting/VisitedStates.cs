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
    private readonly int _steps;

    public VisitedStates(DesignResult design, Scenarios scenarios, Job job)
    {
        _steps = design.Policy.Steps.Count;
        Matrix p = design.Policy.Steps[0][0].P;
        LoopSample own = Run(scenarios.Own(Runs, Seed) with { Samples = Math.Min(scenarios.OwnLength, LongestRun), WarmUp = 0 });
        LoopSample elsewhere = Run(scenarios.Elsewhere(Runs, Seed));
        int count = scenarios.Affordable(2e7, least: 256, most: 4096);
        _own = own.States;
        _ownWeight = own.MeanCost > 0 ? 1 / Math.Max(own.MeanCost, design.Policy.Cyclic ? 0 : design.LowerBound) : 0;
        _elsewhere = Thin(elsewhere, p, count / 4, Scenarios.ElsewhereWeight);
        Pool = [.. Thin(own, p, count, 1), .. _elsewhere];

        LoopSample Run(SamplingPlan plan) => scenarios.Sampler.Run(plan with { KeptRuns = Runs }, job.Quiet);
    }

    /// <summary>States of all steps together.</summary>
    public IReadOnlyList<WeightedState> Pool { get; }

    /// <summary>States of one step of a finite horizon. A disturbance may come at any step, so each has some of those too.</summary>
    public WeightedState[] At(int step, int count)
    {
        int sampled = step < _own.Count ? step : _own.Count - 1 - (step % (_own.Count / 2));
        int disturbed = Math.Min(count / 2, _elsewhere.Length);
        var random = new SeededRandom(Seed, step);
        return
        [
            .. _own[sampled].Take(count).Select(state => new WeightedState(state, _ownWeight / Math.Min(count, Runs))),
            .. Enumerable.Range(0, disturbed).Select(_ => _elsewhere[random.Next(_elsewhere.Length)])
                .Select(pick => pick with { Weight = pick.Weight * _elsewhere.Length / disturbed / _steps }),
        ];
    }

    /// <summary>Draws from each sample in proportion to the cost still to come, since settled samples tell nothing.</summary>
    private static WeightedState[] Thin(LoopSample runs, Matrix p, int count, double weight)
    {
        double[] masses = [.. runs.States.Select(states => states.Sum(state => Math.Max(0, Flat.Quadratic(p, state))))];
        double spacing = masses.Sum() / count, reached = 0;
        List<WeightedState> picks = [];
        for (int sample = 0; sample < masses.Length && spacing > 0 && runs.MeanCost > 0; sample++)
        {
            for (reached += masses[sample]; (picks.Count + 0.5) * spacing < reached;)
            {
                picks.Add(new WeightedState(
                    runs.States[sample][picks.Count % Runs], weight * spacing / masses[sample] / runs.MeanCost));
            }
        }

        return [.. picks];
    }
}
