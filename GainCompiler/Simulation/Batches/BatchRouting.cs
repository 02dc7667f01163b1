using System.Runtime.CompilerServices;
using Gainc.Design.Model;

namespace Gainc.Simulation.Batches;

/// <summary>The stages in which the runs of a batch differ by their packets: which each sends, and what each gets.</summary>
internal sealed class BatchRouting(BatchProgram program, LaneBank bank)
{
    private readonly LoopBlocks _blocks = program.Blocks;
    private readonly int[] _delays = program.Description.Delays;
    private readonly int[] _quickestFirst =
        [.. program.Description.Delays.Index().OrderBy(path => path.Item).Select(path => path.Index)];

    // A ring: for each of the last samples and each path, the runs that sent on it.
    private readonly RunSet[][] _sent =
        [.. Enumerable.Range(0, program.Description.Delays.Max() + 1).Select(_ => new RunSet[program.Description.Delays.Length])];

    private RunSet[] _wins = [];
    private int _now;

    /// <summary>For each path, the runs that send on it in this sample.</summary>
    public RunSet[] Sent => _sent[_now];

    public void Start()
    {
        Array.ForEach(_sent, Array.Clear);
        bank.Fill(program.BiasAge, _sent.Length);
        bank.Fill(program.BiasAge + 1, _sent.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NextSample()
    {
        _now = _now + 1 < _sent.Length ? _now + 1 : 0;
        Sent.AsSpan().Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decide(BatchDecision decision, int sample, in RunSet runs)
    {
        BatchStep step = decision.Steps[sample % decision.Steps.Length];
        if (step.Regions.Length > 1)
        {
            Score(step);
        }

        // A run is in the last region that beat all those before it.
        RunSet open = runs, silent = default;
        for (int region = step.Regions.Length - 1; !open.IsEmpty; region--)
        {
            if ((region > 0 ? _wins[region] & open : open) is { IsEmpty: false } inside)
            {
                bank.Set(_blocks.Commands.Start, step.Regions[region].Gain, inside, program.Spare);
                Send(step.Regions[region].Paths, inside);
                silent |= step.Regions[region].Paths == 0 ? inside : default;
                open -= inside;
            }
        }

        if (decision.Trigger is { } trigger)
        {
            SendChangedBias(trigger, runs, silent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deliver(RunSet[] arrived)
    {
        for (int input = 0; input < _blocks.Applied.Length; input++)
        {
            bank.Fill(_blocks.Applied.Start + input, 0);
            for (int path = 0; path < arrived.Length; path++)
            {
                bank.AddRow(program.Description.Due(path).Start + input, _blocks.Applied.Start + input, arrived[path]);
            }
        }
    }

    /// <summary>A bias that falls due is taken unless the one held was sent later, which makes it the younger.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void HoldBias(Hold hold, RunSet[] arrived, in RunSet runs)
    {
        int age = program.BiasAge + (hold.Trusted is null ? 0 : 1);
        foreach (int path in _quickestFirst)
        {
            int delay = _delays[path];
            RunSet comes = hold.Trusted is not { } trusted ? arrived[path] : LossLaw.Has(trusted, path) ? runs : default;
            RunSet taken = comes & _sent[(_now + _sent.Length - delay) % _sent.Length][path] & bank.Outside(age, 0, delay - 1);
            if (!taken.IsEmpty)
            {
                bank.Copy(program.Description.BiasOfAge(delay).Start, hold.Target.Start, hold.Target.Length, taken);
                bank.Fill(program.Spare, delay - 1);
                bank.Copy(program.Spare, age, 1, taken);
            }
        }

        bank.Add(age, 1, runs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(BatchStep step)
    {
        BatchRegion[] regions = step.Regions;
        _wins = _wins.Length < regions.Length ? new RunSet[regions.Length] : _wins;
        bank.Set(program.Projection, step.Projection, RunSet.All, program.Spare);
        bank.Fill(program.BestScore, 0);
        for (int region = 1; region < regions.Length; region++)
        {
            bank.Fill(program.Score, regions[region].Offset);
            bank.Add(regions[region].Score, program.Score);
            _wins[region] = bank.KeepLess(program.Score, program.BestScore);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendChangedBias(BiasTrigger trigger, in RunSet runs, in RunSet silent)
    {
        RunSet changed = default;
        for (int input = 0; input < _blocks.Bias.Length && !silent.IsEmpty; input++)
        {
            bank.Set(program.Spare,
                [new WeightedRow(_blocks.Bias.Start + input, 1), new WeightedRow(_blocks.SentBias.Start + input, -1)]);
            changed |= bank.Outside(program.Spare, -(float)trigger.Thresholds[input], (float)trigger.Thresholds[input]) & silent;
        }

        Send(1 << trigger.Path, changed);
        bank.Copy(_blocks.Bias.Start, _blocks.SentBias.Start, _blocks.Bias.Length, (runs - silent) | changed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Send(int paths, in RunSet runs)
    {
        RunSet[] sent = Sent;
        for (int path = 0; path < sent.Length; path++)
        {
            sent[path] |= LossLaw.Has(paths, path) ? runs : default;
        }
    }
}
