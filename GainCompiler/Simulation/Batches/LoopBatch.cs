using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Simulation.Links;

namespace Gainc.Simulation.Batches;

/// <summary>A batch of runs of the closed loop, side by side in float32. One thread may use it for batch after batch.</summary>
internal sealed class LoopBatch(BatchPlant plant, BatchLaw law, Replay? replay = null)
{
    // Costs move to double precision this often, so that a long run's sum loses nothing.
    private const int SamplesBetweenSums = 32;

    private readonly StateLayout _layout = plant.Layout;
    private readonly BatchRows _rows = plant.Rows;
    private readonly LaneBank _bank = new(plant.Rows.Count);
    private readonly LossDraws _losses = new(plant.Problem, replay);
    private readonly double[] _initialState = plant.Problem.InitialState.ToArray();
    private readonly RunSet[] _sent = new RunSet[plant.Layout.Paths];
    private readonly RunSet[] _arrived = new RunSet[plant.Layout.Paths];
    private RunSet[] _wins = [];
    private SeededRandom _lossRandom = new(0), _noiseRandom = new(0);
    private RunSet _counted;

    /// <summary>The next sample to run.</summary>
    public int Sample { get; private set; }

    /// <summary>How many lanes hold runs that were asked for. Only the last batch has fewer than all.</summary>
    public int Runs => _counted.Count;

    /// <summary>Each run's cost so far.</summary>
    public double[] Costs { get; } = new double[LaneBank.Lanes];

    /// <summary>Packets sent on each path by all the runs. The caller may clear it.</summary>
    public long[] Packets { get; } = new long[plant.Layout.Paths];

    /// <summary>In how many samples of each run an input limit has bound.</summary>
    public long[] SaturatedSamples { get; } = new long[LaneBank.Lanes];

    /// <summary>One entry of the augmented state, in each run.</summary>
    public ReadOnlySpan<float> State(int index) => _bank.Values(index);

    /// <summary>One entry of the last sample's v, in each run.</summary>
    public ReadOnlySpan<float> Output(int input) => _bank.Values(_rows.Outputs + input);

    /// <summary>Puts a batch at the initial state. Its random numbers depend on the seed and on its number alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(long seed, long batch, long totalRuns)
    {
        long firstRun = batch * LaneBank.Lanes;
        _counted = RunSet.First(totalRuns - firstRun);
        _lossRandom = new SeededRandom(seed, 2 * batch);
        _noiseRandom = new SeededRandom(seed, (2 * batch) + 1);
        _losses.Start(firstRun, totalRuns);
        for (int row = 0; row < _layout.States; row++)
        {
            _bank.Fill(row, row < _initialState.Length ? (float)_initialState[row] : 0);
        }

        Sample = 0;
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
            Step();
            if (Sample % SamplesBetweenSums == 0)
            {
                SumCosts();
                for (int row = 0; row < _layout.States; row++)
                {
                    _bank.DropVanishing(row);
                }
            }
        }

        SumCosts();
    }

    public void ChargeTerminalCost()
    {
        _bank.Add(plant.TerminalCost, _rows.Cost);
        SumCosts();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step()
    {
        Control(law.Steps[Sample % law.Steps.Length]);
        Charge();
        Actuate();
        for (int source = 0; source < plant.NoiseSources; source++)
        {
            NormalDraws.Fill(_bank.Values(_rows.Noise + source), _noiseRandom);
        }

        _bank.Multiply(plant.Dynamics, _rows.NextPlant);
        _bank.Renumber(_rows.Shift);
        Sample++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Control(BatchStep step)
    {
        BatchRegion first = step.Regions[0];
        _bank.Multiply(first.Gain, _rows.Commands);
        for (int path = 0; path < _sent.Length; path++)
        {
            _sent[path] = LossLaw.Has(first.Paths, path) ? RunSet.All : default;
        }

        if (step.Regions.Length > 1)
        {
            TryOtherRegions(step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryOtherRegions(BatchStep step)
    {
        BatchRegion[] regions = step.Regions;
        _wins = _wins.Length < regions.Length ? new RunSet[regions.Length] : _wins;
        _bank.Multiply(step.Projection, _rows.Projection);
        _bank.Fill(_rows.BestScore, 0);
        for (int region = 1; region < regions.Length; region++)
        {
            _bank.Fill(_rows.Score, regions[region].Offset);
            _bank.Add(regions[region].Score, _rows.Score);
            _wins[region] = _bank.KeepLess(_rows.Score, _rows.BestScore);
        }

        // A run is in the last region that beat all those before it.
        RunSet open = RunSet.All;
        for (int region = regions.Length - 1; region > 0; region--)
        {
            RunSet inside = _wins[region] & open;
            if (inside.IsEmpty)
            {
                continue;
            }

            open -= inside;
            _bank.Multiply(regions[region].Gain, _rows.Candidate);
            for (int command = 0; command < _layout.Commands; command++)
            {
                _bank.Copy(_rows.Candidate + command, _rows.Commands + command, inside);
            }

            for (int path = 0; path < _sent.Length; path++)
            {
                _sent[path] = LossLaw.Has(regions[region].Paths, path) ? _sent[path] | inside : _sent[path] - inside;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Charge()
    {
        _bank.Add(plant.StageCost, _rows.Cost);
        for (int path = 0; path < _sent.Length; path++)
        {
            Packets[path] += (_sent[path] & _counted).Count;
            if (plant.Prices[path] != 0)
            {
                _bank.Fill(_rows.Price, plant.Prices[path]);
                _bank.Add(_rows.Price, _rows.Cost, _sent[path]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Actuate()
    {
        _losses.Draw(Sample, _lossRandom, _arrived);
        for (int path = 0; path < _sent.Length; path++)
        {
            for (int input = 0; input < _layout.Inputs && !_arrived[path].IsAll; input++)
            {
                _bank.Keep(_layout.DueNow(path) + input, _arrived[path]);
            }
        }

        _bank.Multiply(plant.Sums, _rows.Outputs);
        if (plant.Limits.Length > 0)
        {
            Saturate();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Saturate()
    {
        RunSet saturated = default;
        for (int input = 0; input < plant.Limits.Length; input++)
        {
            saturated |= _bank.Clamp(_rows.Outputs + input, plant.Limits[input].Min, plant.Limits[input].Max) & _counted;
        }

        saturated.CountInto(SaturatedSamples);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumCosts()
    {
        Span<float> recent = _bank.Values(_rows.Cost);
        double[] costs = Costs;
        for (int lane = 0; lane < costs.Length; lane++)
        {
            costs[lane] += recent[lane];
        }

        _bank.Fill(_rows.Cost, 0);
    }
}
