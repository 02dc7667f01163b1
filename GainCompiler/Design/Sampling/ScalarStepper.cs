using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>
/// One run of a loop in double precision. It carries out the stages of a <see cref="SampleProgram"/>. For one thread.
/// </summary>
internal sealed class ScalarStepper
{
    // A settled loop would otherwise go on in subnormal numbers, which are many times slower.
    private const double Negligible = 1e-140;

    private readonly SampleProgram _program;
    private readonly LoopBlocks _blocks;
    private readonly double[] _values, _sums, _commands;

    // The paths sent on in the last samples, as a ring, and how old the actuator's bias and the controller's are.
    private readonly int[] _sent;
    private int _heldAge, _believedAge;

    /// <param name="start">The plant's first state, or null for the problem's.</param>
    public ScalarStepper(SampleProgram program, IEnumerable<double>? start = null)
    {
        (_program, _blocks) = (program, program.Blocks);
        (_values, _sums) = (new double[_blocks.Length], new double[_blocks.Length]);
        (LawState, _commands) = (new double[program.Loop.Layout.States], new double[_blocks.Commands.Length]);
        _sent = new int[_heldAge = _believedAge = program.Delays.Max()];
        (start ?? program.Loop.Problem.InitialState).ToArray().CopyTo(_values, 0);
    }

    /// <summary>Samples taken.</summary>
    public int Step { get; private set; }

    /// <summary>The index of the law in use. Set it between samples to fail over.</summary>
    public int LawIndex { get; set; }

    /// <summary>What the law acted on in the last sample: the deviation, then the commands in flight.</summary>
    public double[] LawState { get; }

    /// <summary>The paths sent on in the last sample.</summary>
    public int Sent { get; private set; }

    /// <summary>The paths whose packet due in the last sample would have arrived; null before the first.</summary>
    public int? Arrived { get; private set; }

    /// <summary>The last sample's cost, without prices.</summary>
    public double Cost { get; private set; }

    /// <summary>Whether the output was clamped in the last sample.</summary>
    public bool Saturated { get; private set; }

    /// <summary>The numbers of a block, to read or to set.</summary>
    public Span<double> this[Block block] => _values.AsSpan(block.Start, block.Length);

    /// <summary>A whole sample, with losses drawn from the loop's own process.</summary>
    public void Advance(SampledLaw law, SeededRandom random) =>
        Advance(law, _program.Loop.Losses.Draw(Arrived, random.NextDouble()), random);

    /// <summary>
    /// A whole sample. It takes as many random numbers whatever the state, so that two laws can meet the same noise.
    /// </summary>
    /// <param name="law">Evaluates the policy of the law in use. Null if the program leaves the commands to the caller.</param>
    /// <param name="arrived">The paths that deliver what is due now.</param>
    /// <param name="noise">Null for none.</param>
    public void Advance(SampledLaw? law, int arrived, SeededRandom? noise)
    {
        Arrived = arrived;
        Run(_program.Stages(LawIndex, first: Step == 0), noise, law);
        _sent[Step++ % _sent.Length] = Sent;
    }

    /// <summary>The cost of ending a finite horizon here.</summary>
    public double TerminalCost()
    {
        Run(_program.Ending, noise: null);
        return Cost;
    }

    /// <summary>Takes the reference straight to a value, measured from the set point.</summary>
    public void SetReference(ReadOnlySpan<double> reference)
    {
        reference.CopyTo(this[_blocks.Target]);
        this[_blocks.Gap].Clear();
    }

    /// <summary>Becomes another run of the same program, with every number scaled.</summary>
    public void CopyFrom(ScalarStepper other, double scale)
    {
        for (int i = 0; i < _values.Length; i++)
        {
            _values[i] = scale * other._values[i];
        }

        other._sent.CopyTo(_sent, 0);
        (Step, LawIndex, Arrived, _heldAge, _believedAge) =
            (other.Step, other.LawIndex, other.Arrived, other._heldAge, other._believedAge);
    }

    /// <summary>Carries out a part of a sample, such as the plant's own step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Stage[] stages, SeededRandom? noise, SampledLaw? law = null)
    {
        foreach (Stage stage in stages)
        {
            switch (stage)
            {
                case Sum sum:
                    Set(sum);
                    break;
                case Draw draw:
                    foreach (ref double number in this[draw.Target])
                    {
                        number = noise?.NextNormal() ?? 0;
                    }

                    break;
                case Decide decide:
                    Command(law!, decide.Law.BiasTrigger);
                    break;
                case Deliver:
                    AddUpArrivals();
                    break;
                case Charge charge:
                    Cost = Weigh(charge.Products);
                    break;
                case Hold hold:
                    TakeBias(hold.Target, hold.Trusted ?? Arrived!.Value, ref hold.Trusted is null ? ref _heldAge : ref _believedAge);
                    break;
                case Clamp clamp:
                    Saturated = Limit(clamp);
                    break;
                case Ramp ramp:
                    foreach (ref double gap in this[ramp.Gap])
                    {
                        gap *= ramp.ShareLeft(Step);
                    }

                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set(Sum sum)
    {
        (double[] values, double[] sums, Entry[] entries, int[] rowEnds) = (_values, _sums, sum.Entries, sum.RowEnds);
        for (int row = 0, entry = 0; row < rowEnds.Length; row++)
        {
            double total = 0;
            for (int end = rowEnds[row]; entry < end; entry++)
            {
                total += entries[entry].Weight * values[entries[entry].Column];
            }

            sums[row] = Math.Abs(total) < Negligible ? 0 : total;
        }

        for (int row = 0, start = sum.Target.Start; row < rowEnds.Length; row++)
        {
            values[start + row] = sums[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Command(SampledLaw law, BiasTrigger? trigger)
    {
        this[_blocks.Deviation].CopyTo(LawState);
        this[_blocks.InFlight].CopyTo(LawState.AsSpan(_blocks.Deviation.Length));
        Sent = law(Step, LawState, _commands);
        _commands.CopyTo(this[_blocks.Commands]);
        Span<double> bias = this[_blocks.Bias], sentBias = this[_blocks.SentBias];
        for (int i = 0; i < bias.Length && Sent == 0 && trigger is not null; i++)
        {
            Sent = Math.Abs(bias[i] - sentBias[i]) > trigger.Thresholds[i] ? 1 << trigger.Path : 0;
        }

        if (Sent != 0)
        {
            bias.CopyTo(sentBias);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUpArrivals()
    {
        Span<double> applied = this[_blocks.Applied];
        applied.Clear();
        for (int path = 0, arrived = Arrived!.Value; path < _program.Delays.Length; path++)
        {
            for (int i = 0; i < applied.Length && LossLaw.Has(arrived, path); i++)
            {
                applied[i] += _values[_program.Due(path).Start + i];
            }
        }
    }

    private void TakeBias(Block held, int paths, ref int age)
    {
        int due = 0;
        for (int path = 0; path < _program.Delays.Length; path++)
        {
            due |= _sent[(Step + _sent.Length - _program.Delays[path]) % _sent.Length] & (1 << path);
        }

        (int taken, age) = _program.NextBias(age, due & paths);
        if (taken > 0)
        {
            this[_program.BiasOfAge(taken)].CopyTo(this[held]);
        }
    }

    private bool Limit(Clamp clamp)
    {
        Span<double> input = this[clamp.Target];
        bool clamped = false;
        for (int i = 0; i < input.Length; i++)
        {
            clamped |= input[i] < clamp.Min[i] || input[i] > clamp.Max[i];
            input[i] = Math.Clamp(input[i], clamp.Min[i], clamp.Max[i]);
        }

        return clamped;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Weigh(Entry[] products)
    {
        (double[] values, double sum) = (_values, 0);
        foreach (ref readonly Entry product in products.AsSpan())
        {
            sum += product.Weight * values[product.Row] * values[product.Column];
        }

        return sum;
    }
}
