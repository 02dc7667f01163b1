using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Links;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Batches;

/// <summary>
/// The vector stepper: it carries out a sample's stages for a batch of runs, side by side in float32. One thread may use it for
/// batch after batch.
/// </summary>
internal sealed class LoopBatch
{
    // Costs move to double precision this often, so that a long run's sum loses nothing.
    private const int SamplesBetweenSums = 32;

    private readonly BatchProgram _program;
    private readonly LoopBlocks _blocks;
    private readonly Plant _plant;
    private readonly Scenario _scenario;
    private readonly LaneBank _bank;
    private readonly BatchRouting _routing;
    private readonly LossDraws _losses;
    private readonly BatchFailover? _failover;
    private readonly float[] _prices, _leastStates, _mostStates;
    private SeededRandom _noise = new(0);

    public LoopBatch(BatchProgram program, Scenario scenario, Replay? replay = null, IReadOnlyList<Blackout>? blackouts = null)
    {
        (_program, _blocks, _plant, _scenario) = (program, program.Blocks, program.Problem.Plant, scenario);
        _bank = new LaneBank(program.Rows);
        _routing = new BatchRouting(program, _bank);
        _losses = Losses(Direction.ToActuator);
        _failover = program.Description.Law!.Detection is null ? null : new(program.Description, Losses(Direction.ToController));
        Packets = new long[program.Problem.Paths.Count];
        _prices = [.. program.Problem.Paths.Select(path => (float)path.Price)];
        (_leastStates, _mostStates) =
            (Limits(_plant.StateMin, float.NegativeInfinity), Limits(_plant.StateMax, float.PositiveInfinity));

        LossDraws Losses(Direction direction) => new(program.Description.Loop, direction, replay, blackouts ?? []);

        float[] Limits(Vector? limits, float none) => (_plant.StateMin ?? _plant.StateMax) is null
            ? []
            : [.. _plant.SetPoint.Select((point, i) => (float?)(limits?[i] - point) ?? none)];
    }

    /// <summary>The next sample to run.</summary>
    public int Sample { get; private set; }

    /// <summary>The lanes that hold runs that were asked for. Only the last batch has fewer than all.</summary>
    public RunSet Runs { get; private set; }

    /// <summary>Each run's cost so far.</summary>
    public double[] Costs { get; } = new double[LaneBank.Lanes];

    /// <summary>Commands sent on each path by all the runs. The caller may clear it.</summary>
    public long[] Packets { get; }

    /// <summary>In how many samples of each run an input limit has bound.</summary>
    public long[] SaturatedSamples { get; } = new long[LaneBank.Lanes];

    /// <summary>The runs in which the plant has been outside its state limits.</summary>
    public RunSet LeftStateLimits { get; private set; }

    /// <summary>One of the loop's numbers in each run, as the last sample left it.</summary>
    public ReadOnlySpan<float> Values(int place) => _bank.Values(place);

    /// <summary>Puts a batch at the initial state. Its random numbers depend on the seed and on its number alone.</summary>
    public void Start(long seed, long batch, long totalRuns)
    {
        Runs = RunSet.First(totalRuns - (batch * LaneBank.Lanes));
        _noise = new SeededRandom(seed, (2 * batch) + 1);
        _losses.Start(seed, batch, totalRuns);
        _failover?.Start(seed, batch, totalRuns);
        _routing.Start();
        Vector start = _program.Problem.InitialState;
        for (int row = 0; row < _blocks.Length; row++)
        {
            _bank.Fill(row, row < start.Count ? (float)start.At(row) : 0);
        }

        (Sample, LeftStateLimits) = (0, default);
        Array.Clear(Costs);
        Array.Clear(Packets);
        Array.Clear(SaturatedSamples);
    }

    /// <summary>Runs the samples before <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunUntil(int end)
    {
        while (Sample < end)
        {
            Step(Sample == 0 ? _program.First : _program.Later);
            if (++Sample % SamplesBetweenSums == 0)
            {
                SumCosts();
                for (int row = 0; row < _blocks.State.End; row++)
                {
                    _bank.DropVanishing(row);
                }
            }
        }

        SumCosts();
    }

    public void ChargeTerminalCost()
    {
        Run(_program.Ending, RunSet.All);
        SumCosts();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(BatchSample sample)
    {
        if (!_scenario.IsEmpty)
        {
            FollowScenario();
        }

        for (int state = 0; state < _leastStates.Length; state++)
        {
            LeftStateLimits |= _bank.Outside(state, _leastStates[state], _mostStates[state]) & Runs;
        }

        _losses.Draw(Sample);
        _failover?.Believe(Sample);
        _routing.NextSample();
        Run(sample.Sensing, RunSet.All);
        for (int law = 0; law < sample.ControlByLaw.Length; law++)
        {
            if ((_failover?.RunsByLaw[law] ?? (law == 0 ? RunSet.All : default)) is { IsEmpty: false } runs)
            {
                Run(sample.ControlByLaw[law], runs);
            }
        }

        Run(sample.Actuating, RunSet.All);
        _failover?.Pass(_routing.Sent, _losses.Arrived);
        for (int path = 0; path < _prices.Length; path++)
        {
            Packets[path] += (_routing.Sent[path] & Runs).Count;
            if (_prices[path] != 0)
            {
                _bank.Add(_program.Cost, _prices[path], _routing.Sent[path]);
            }
        }
    }

    /// <param name="runs">Only the controller's stages are ever carried out for fewer than all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Stage[] stages, in RunSet runs)
    {
        foreach (Stage stage in stages)
        {
            switch (stage)
            {
                case LinearForms sum:
                    _bank.Set(sum.FirstRow, sum.Forms, runs, _program.Spare, sum.ReadsOtherRows);
                    break;
                case QuadraticForm cost:
                    _bank.Add(cost, _program.Cost);
                    break;
                case Draw draw:
                    for (int row = draw.Target.Start; row < draw.Target.End; row++)
                    {
                        NormalDraws.Fill(_bank.Values(row), _noise);
                    }

                    break;
                case BatchDecision decision:
                    _routing.Decide(decision, Sample, runs);
                    break;
                case Deliver:
                    _routing.Deliver(_losses.Arrived);
                    break;
                case Hold hold:
                    _routing.HoldBias(hold, _losses.Arrived, runs);
                    break;
                case Clamp clamp:
                    Limit(clamp);
                    break;
                case Ramp ramp:
                    for (int row = ramp.Gap.Start; row < ramp.Gap.End; row++)
                    {
                        _bank.Set(row, [new WeightedRow(row, (float)ramp.ShareLeft(Sample))]);
                    }

                    break;
                default:
                    throw new InvalidOperationException($"The vector stepper cannot carry out {stage}.");
            }
        }
    }

    private void FollowScenario()
    {
        if (_scenario.LoadChanges.TryGetValue(Sample, out Vector? change))
        {
            for (int input = 0; input < change.Count; input++)
            {
                _bank.Add(_blocks.Load.Start + input, (float)change[input], RunSet.All);
            }
        }

        if (_scenario.References.TryGetValue(Sample, out Vector? reference))
        {
            Vector target = reference - (_plant.Tracked! * _plant.SetPoint);
            for (int output = 0; output < _blocks.Target.Length; output++)
            {
                _bank.Fill(_blocks.Target.Start + output, (float)target[output]);
                _bank.Fill(_blocks.Gap.Start + output, 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Limit(Clamp clamp)
    {
        RunSet saturated = default;
        for (int input = 0; input < clamp.Target.Length; input++)
        {
            saturated |= _bank.Clamp(clamp.Target.Start + input, (float)clamp.Min[input], (float)clamp.Max[input]);
        }

        if (clamp.Target.Start == _blocks.Output.Start)
        {
            saturated.CountInto(SaturatedSamples);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumCosts()
    {
        Span<float> recent = _bank.Values(_program.Cost);
        double[] costs = Costs;
        for (int lane = 0; lane < costs.Length; lane++)
        {
            costs[lane] += recent[lane];
        }

        _bank.Fill(_program.Cost, 0);
    }
}
