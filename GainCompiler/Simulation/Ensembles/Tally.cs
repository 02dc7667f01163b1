using System.Runtime.CompilerServices;
using Gainc.Design.Static;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Records;

namespace Gainc.Simulation.Ensembles;

/// <summary>One thread's batches, and the whole-number counts of what happened in them, which add up in any order.</summary>
internal sealed class Tally(BatchProgram program, SimulationPlan plan, Action<int> samplesDone)
{
    private const int SamplesBetweenReports = 4096;

    private readonly LoopBatch _batch = new(program, plan.Scenario, plan.Replay, plan.Blackouts);
    private readonly bool _judgePerSample = program.Problem.CostIsPerSample;
    private readonly List<int[]> _stretches = Divergence.Stretches(program.Problem, plan.Samples, plan.Scenario.Steps);
    private readonly double[] _atWarmUp = new double[LaneBank.Lanes], _perSample = new double[LaneBank.Lanes];
    private readonly double[] _atBorders = new double[(Divergence.Parts + 1) * LaneBank.Lanes];
    private readonly long[] _saturatedBefore = new long[LaneBank.Lanes];
    private readonly double?[] _divergedTo = new double?[LaneBank.Lanes];
    private readonly CostDistribution _distribution = new();
    private readonly long[] _packets = new long[program.Problem.Paths.Count];
    private long _saturatedSamples, _saturatedRuns, _diverged, _leftStateLimits;
    private int _unreported;

    /// <summary>Runs one batch to the end of the plan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Moments Total, Moments PerSample) Run(long batch)
    {
        _batch.Start(plan.Seed, batch, plan.Runs);
        Array.Clear(_divergedTo);
        foreach (int[] borders in _stretches)
        {
            Judge(borders);
        }

        RunUntil(plan.Samples);
        return Finish();
    }

    public void Add(Tally other)
    {
        _distribution.Add(other._distribution);
        _saturatedSamples += other._saturatedSamples;
        _saturatedRuns += other._saturatedRuns;
        _diverged += other._diverged;
        _leftStateLimits += other._leftStateLimits;
        for (int path = 0; path < _packets.Length; path++)
        {
            _packets[path] += other._packets[path];
        }
    }

    /// <summary>For the tally to which all the others have been added.</summary>
    public SimulationResult Result(Moments total, Moments perSample) => new(program.Problem, plan)
    {
        Total = total,
        PerSample = perSample,
        Distribution = _distribution,
        PacketsByPath = Array.ConvertAll(_packets, sent => (double)sent / plan.Runs / (plan.Samples - plan.WarmUp)),
        SaturatedSamples = (double)_saturatedSamples / plan.Runs / plan.Samples,
        SaturatedRuns = (double)_saturatedRuns / plan.Runs,
        Diverged = _diverged,
        LeftStateLimits = _leftStateLimits,
    };

    /// <summary>Stops on the way to end the warm-up, and to report progress.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunUntil(int end)
    {
        for (int at = _batch.Sample; at < end; at = _batch.Sample)
        {
            if (at == plan.WarmUp)
            {
                Array.Clear(_batch.Packets);
                _batch.Costs.CopyTo(_atWarmUp, 0);
            }

            _batch.RunUntil(Math.Min(at + SamplesBetweenReports, at < plan.WarmUp ? Math.Min(plan.WarmUp, end) : end));
            _unreported += _batch.Sample - at;
            if (_unreported >= SamplesBetweenReports)
            {
                samplesDone(_unreported);
                _unreported = 0;
            }
        }
    }

    /// <summary>Runs through a stretch, and notes the runs that diverge in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(int[] borders)
    {
        const int LastQuarter = Divergence.Parts * 3 / 4;
        for (int part = 0; part < borders.Length; part++)
        {
            RunUntil(borders[part]);
            _batch.Costs.CopyTo(_atBorders, part * LaneBank.Lanes);
            if (part == LastQuarter)
            {
                _batch.SaturatedSamples.CopyTo(_saturatedBefore, 0);
            }
        }

        Span<double> costs = stackalloc double[Divergence.Parts];
        for (int lane = 0; lane < LaneBank.Lanes; lane++)
        {
            for (int part = 0, at = lane; part < costs.Length; part++, at += LaneBank.Lanes)
            {
                costs[part] = (_atBorders[at + LaneBank.Lanes] - _atBorders[at]) / (borders[part + 1] - borders[part]);
            }

            double saturated = _batch.SaturatedSamples[lane] - _saturatedBefore[lane];
            _divergedTo[lane] = Divergence.Judge(_divergedTo[lane], costs, saturated / (borders[^1] - borders[LastQuarter]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Moments Total, Moments PerSample) Finish()
    {
        if (plan.Samples == program.Problem.Horizon)
        {
            _batch.ChargeTerminalCost();
        }

        int runs = _batch.Runs.Count;
        double[] costs = _batch.Costs;
        for (int lane = 0; lane < runs; lane++)
        {
            _perSample[lane] = (costs[lane] - _atWarmUp[lane]) / (plan.Samples - plan.WarmUp);
            _diverged += _divergedTo[lane] is not null || Divergence.Overflowed(costs[lane]) ? 1 : 0;
            _saturatedSamples += _batch.SaturatedSamples[lane];
            _saturatedRuns += Math.Sign(_batch.SaturatedSamples[lane]);
        }

        for (int path = 0; path < _packets.Length; path++)
        {
            _packets[path] += _batch.Packets[path];
        }

        _leftStateLimits += _batch.LeftStateLimits.Count;
        _distribution.Add((_judgePerSample ? _perSample : costs).AsSpan(0, runs));
        return (Moments.Of(costs.AsSpan(0, runs)), Moments.Of(_perSample.AsSpan(0, runs)));
    }
}
