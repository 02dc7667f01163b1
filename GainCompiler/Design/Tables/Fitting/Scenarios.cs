using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using MathNet.Numerics;

namespace Gainc.Design.Tables.Fitting;

/// <summary>The runs on which a dynamic table is fitted and judged: from the problem's initial state, and from others.</summary>
internal sealed class Scenarios
{
    /// <summary>How much a disturbance counts beside the problem's own runs.</summary>
    public const double ElsewhereWeight = 0.25;

    /// <summary>
    /// The length of a run that stands for an infinite horizon, and how much of it a cost per sample leaves out.
    /// </summary>
    private const int LongRun = 1200, WarmUp = 200;

    /// <summary>
    /// Runs from other states show how a disturbance is met, which their start tells. Under prices a finite design also plans
    /// to wait, so a wrong choice may not be paid for until its horizon ends.
    /// </summary>
    private const int ShortRun = 60, WaitingRun = 400;

    /// <summary>
    /// The largest other states cost this many times the loop's own, and each further size about as many times less.
    /// </summary>
    private const double SizeRatio = 30;

    private const int MostSizes = 4;

    private readonly DesignResult _design;
    private readonly double[] _startCosts;

    public Scenarios(DesignResult design, Job job)
    {
        _design = design;
        Sampler = new LoopSampler(design);
        IReadOnlyList<Region> first = design.Policy.Steps[0];
        StateCost = SteepPieces.Flattest(first).P;
        Price = design.Problem.Paths.Max(path => path.Price);

        // Other states are sized by their cost, so units do not matter. The largest outweigh prices and noise, because a law's
        // choices there decide whether it is stable. Under prices each size has choices of its own, down to one packet's worth.
        LoopSample pilot = Sampler.Run(new SamplingPlan(8, Math.Min(Horizon, WarmUp)) { KeptRuns = 8 }, job.Quiet);
        double typical = pilot.States.Max(states => states.Average(state => Flat.Quadratic(StateCost, state)));
        double offsets = Price + first.Max(region => region.Offset) - first.Min(region => region.Offset);
        double largest = typical + offsets > 0 ? SizeRatio * Math.Max(typical, offsets) : 1;
        int sizes = Price > 0 ? (int)Math.Clamp(1.5 + Math.Log(largest / Price, SizeRatio), 2, MostSizes) : 1;
        _startCosts = sizes == 1 ? [largest] : Generate.LogSpaced(sizes, Math.Log10(largest), Math.Log10(Price));
    }

    /// <summary>The form that says how large a state is.</summary>
    public Matrix StateCost { get; }

    /// <summary>The highest price of a packet. However small a state is, a wrong choice there can cost this.</summary>
    public double Price { get; }

    public LoopSampler Sampler { get; }

    public int OwnLength => _design.Problem.Horizon ?? (_design.CostIsPerSample ? LongRun : LongRun / 2);

    public int ElsewhereLength => Math.Min(
        Horizon,
        Price > 0 && !_design.Policy.Cyclic ? WaitingRun : ShortRun + (4 * _design.Problem.Paths.Max(path => path.Delay)));

    private int Horizon => _design.Problem.Horizon ?? int.MaxValue;

    /// <summary>The runs whose cost the design states.</summary>
    public SamplingPlan Own(int runs, long seed) =>
        new(runs, OwnLength) { Seed = seed, WarmUp = _design.CostIsPerSample ? WarmUp : 0 };

    /// <summary>Runs from states in random directions: a plan for each size of state, which are judged apart.</summary>
    public SamplingPlan[] Elsewhere(int runs, long seed) =>
        [.. _startCosts.Select(
            cost => new SamplingPlan(runs, ElsewhereLength) { Seed = seed, Start = run => Start(cost, seed, run) })];

    /// <summary>How many evaluations of one step's regions take about this many multiplications.</summary>
    public int Affordable(double multiplications, int least, int most)
    {
        int states = _design.Policy.Steps[0][0].P.RowCount;
        return (int)Math.Clamp(multiplications / ((_design.Policy.MaxRegions + 4.0) * states * states / 2), least, most);
    }

    private Vector Start(double cost, long seed, int run)
    {
        var random = new SeededRandom(seed, ~run);
        int states = _design.Problem.Plant.States;
        return Vector.Build.DenseOfEnumerable(StateCost.Diagonal().Take(states)
            .Select(weight => random.NextNormal() * (weight > 0 ? Math.Sqrt(cost / (states * weight)) : 0)));
    }
}
