using System.Runtime.CompilerServices;
using Gainc.Design.Static;
using Gainc.Simulation.Batches;

namespace Gainc.Simulation.Ensembles;

/// <summary>One thread's batches, and the whole-number counts of what happened in them, which add up in any order.</summary>
internal sealed class Tally(BatchPlant plant, BatchLaw law, FusedLoop? fused, SimulationPlan plan, Action<int> samplesDone)
{
    private const int SamplesBetweenReports = 4096;
    private const int EndingSamples = 16;
    private const double DivergentGrowth = 1e4;

    private readonly LoopBatch _batch = new(plant, law, plan.Replay, fused);
    private readonly bool _judgePerSample = StaticDesigner.IsCostPerSample(plant.Problem);
    private readonly double[] _atWarmUp = new double[LaneBank.Lanes], _atHalf = new double[LaneBank.Lanes];
    private readonly double[] _atEnding = new double[LaneBank.Lanes], _perSample = new double[LaneBank.Lanes];
    private readonly CostDistribution _distribution = new();
    private readonly long[] _packets = new long[plant.Layout.Paths];
    private long _saturatedSamples, _saturatedRuns, _diverged;
    private int _unreported;

    /// <summary>Runs one batch to the end of the plan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Moments Total, Moments PerSample) Run(long batch)
    {
        // In a short run, growth cannot be told from the start of a transient.
        int half = plan.Samples / 2, ending = plan.Samples >= 3 * EndingSamples ? plan.Samples - EndingSamples : plan.Samples;
        _batch.Start(plan.Seed, batch, plan.Runs);
        for (int at = 0; at < plan.Samples;)
        {
            if (at == plan.WarmUp)
            {
                Array.Clear(_batch.Packets);
            }

            int stop = Math.Min(at + SamplesBetweenReports, plan.Samples);
            stop = Pause(_atEnding, ending, Pause(_atHalf, half, Pause(_atWarmUp, plan.WarmUp, stop)));
            _batch.RunUntil(stop);
            _unreported += stop - at;
            at = stop;
            if (_unreported >= SamplesBetweenReports)
            {
                samplesDone(_unreported);
                _unreported = 0;
            }
        }

        return Finish(ending < plan.Samples ? DivergentGrowth * EndingSamples / half : double.PositiveInfinity);
    }

    public void Add(Tally other)
    {
        _distribution.Add(other._distribution);
        _saturatedSamples += other._saturatedSamples;
        _saturatedRuns += other._saturatedRuns;
        _diverged += other._diverged;
        for (int path = 0; path < _packets.Length; path++)
        {
            _packets[path] += other._packets[path];
        }
    }

    /// <summary>For the tally to which all the others have been added.</summary>
    public SimulationResult Result(Moments total, Moments perSample) => new(plant.Problem, plan)
    {
        Total = total,
        PerSample = perSample,
        Distribution = _distribution,
        PacketsByPath = Array.ConvertAll(_packets, sent => (double)sent / plan.Runs / (plan.Samples - plan.WarmUp)),
        SaturatedSamples = (double)_saturatedSamples / plan.Runs / plan.Samples,
        SaturatedRuns = (double)_saturatedRuns / plan.Runs,
        Diverged = _diverged,
    };

    /// <summary>Notes the costs if the batch is at a mark, and otherwise brings the next stop forward to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Pause(double[] costs, int mark, int stop)
    {
        if (_batch.Sample == mark)
        {
            _batch.Costs.CopyTo(costs, 0);
        }

        return _batch.Sample < mark ? Math.Min(mark, stop) : stop;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Moments Total, Moments PerSample) Finish(double divergentShare)
    {
        int runs = _batch.Runs;
        double[] costs = _batch.Costs;
        for (int lane = 0; lane < runs; lane++)
        {
            bool grew = _atHalf[lane] > 0 && costs[lane] - _atEnding[lane] > divergentShare * _atHalf[lane];
            _diverged += grew || !double.IsFinite(costs[lane]) ? 1 : 0;
        }

        if (plan.Samples == plant.Problem.Horizon)
        {
            _batch.ChargeTerminalCost();
        }

        for (int lane = 0; lane < runs; lane++)
        {
            _perSample[lane] = (costs[lane] - _atWarmUp[lane]) / (plan.Samples - plan.WarmUp);
        }

        for (int path = 0; path < _packets.Length; path++)
        {
            _packets[path] += _batch.Packets[path];
        }

        _saturatedSamples += _batch.SaturatedSamples;
        _saturatedRuns += _batch.SaturatedRuns.Count;
        _distribution.Add((_judgePerSample ? _perSample : costs).AsSpan(0, runs));
        return (Moments.Of(costs.AsSpan(0, runs)), Moments.Of(_perSample.AsSpan(0, runs)));
    }
}
