using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Tables.Fitting;

/// <summary>The runs on which a dynamic table is fitted and judged: from the problem's initial state, and from others.</summary>
internal sealed class Scenarios
{
    /// <summary>How much a disturbance counts beside the problem's own runs.</summary>
    public const double ElsewhereWeight = 0.25;

    /// <summary>The length of a run that stands for an infinite horizon, and how much of it a cost per sample leaves out.</summary>
    private const int LongRun = 1200, WarmUp = 200;

    /// <summary>Runs from other states show how a disturbance is met, which their start tells.</summary>
    private const int ShortRun = 60;

    private const double ElsewhereCostRatio = 30;

    private readonly DesignResult _design;
    private readonly Vector _spread;

    public Scenarios(DesignResult design, Job job)
    {
        _design = design;
        Sampler = new LoopSampler(design);

        // Other states are sized by their cost, so units do not matter. They are large enough to outweigh prices and noise,
        // because a law's choices at large states decide whether it is stable.
        Matrix p = design.Policy.Steps[0][0].P;
        LoopSample pilot = Sampler.Run(new SamplingPlan(8, Math.Min(Horizon, WarmUp)) { KeptRuns = 8 }, job.Quiet);
        double typical = pilot.States.Max(states => states.Average(state => Flat.Quadratic(p, state)));
        double cost = typical > 0 ? ElsewhereCostRatio * typical : 1;
        int plantStates = design.Problem.Plant.States;
        _spread = Vector.Build.Dense(plantStates, i => p[i, i] > 0 ? Math.Sqrt(cost / (plantStates * p[i, i])) : 0);
    }

    public LoopSampler Sampler { get; }

    public int OwnLength => _design.Problem.Horizon ?? (_design.CostIsPerSample ? LongRun : LongRun / 2);

    public int ElsewhereLength => Math.Min(Horizon, ShortRun + (4 * _design.Problem.Paths.Max(path => path.Delay)));

    private int Horizon => _design.Problem.Horizon ?? int.MaxValue;

    /// <summary>The runs whose cost the design states.</summary>
    public SamplingPlan Own(int runs, long seed) =>
        new(runs, OwnLength) { Seed = seed, WarmUp = _design.CostIsPerSample ? WarmUp : 0 };

    public SamplingPlan Elsewhere(int runs, long seed) => new(runs, ElsewhereLength)
    {
        Seed = seed,
        Start = run =>
        {
            var random = new SeededRandom(seed, ~run);
            return Vector.Build.DenseOfEnumerable(_spread.Select(spread => spread * random.NextNormal()));
        },
    };

    /// <summary>How many evaluations of one step's regions take about this many multiplications.</summary>
    public int Affordable(double multiplications, int least, int most)
    {
        int states = _design.Policy.Steps[0][0].P.RowCount;
        return (int)Math.Clamp(multiplications / ((_design.Policy.MaxRegions + 4.0) * states * states / 2), least, most);
    }
}
