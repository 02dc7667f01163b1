using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>
/// The one description of a sample: sense, estimate, decide, deliver, and move on. The matrices of every analysis and both
/// steppers
/// come from these stages, and tests hold the firmware to them. Any thread may read it.
/// </summary>
internal sealed class SampleProgram
{
    private readonly Stage[]?[] _stages;
    private readonly Stage[] _sensing, _firstSensing;
    private readonly Tracking? _trueTracking;
    private readonly bool _limits;

    /// <param name="law">Null for commands that are left to the caller, who is given the true state.</param>
    /// <param name="limits">Whether the input limits apply. Exact analysis leaves them out.</param>
    public SampleProgram(Loop loop, ControlLaw? law, bool limits = false)
    {
        (Loop, Law, Blocks) = (loop, law, new LoopBlocks(loop, law));
        _limits = limits && loop.Problem.Plant.HasInputLimits;
        _trueTracking = law?.Tracking is null ? null : Tracking.Of(loop.Problem.Plant) ?? law.Tracking;
        _stages = new Stage[2 * (law?.Laws.Count ?? 1)][];
        Delays = [.. loop.Problem.Paths.Select(path => path.Delay)];
        Term sensorNoise = NoiseOf(loop.SensorNoise);
        (_sensing, _firstSensing) = (Tidy(Sense(sensorNoise, first: false)), Tidy(Sense(sensorNoise, first: true)));
        Moving = Tidy(Move());
        Cost = StageCost();
        int states = loop.Layout.States;
        Ending = Tidy(
        [
            .. ErrorFrom(Blocks.Target, Blocks.Gap),
            new Charge([.. Blocks.Error.Places, .. Blocks.InFlight.Places], Flat.Padded(
                loop.Problem.TerminalWeight, states, states)),
        ]);
    }

    public Loop Loop { get; }

    public ControlLaw? Law { get; }

    public LoopBlocks Blocks { get; }

    public int[] Delays { get; }

    /// <summary>
    /// A sample's cost without prices, on the error, the commands in flight, the new commands and the applied sum.
    /// </summary>
    public Charge Cost { get; }

    /// <summary>The plant's own step: from <see cref="LoopBlocks.Output"/> to its next state and load.</summary>
    public Stage[] Moving { get; }

    /// <summary>The cost at the end of a finite horizon.</summary>
    public Stage[] Ending { get; }

    /// <summary>From the plant's state to <see cref="LoopBlocks.Measurement"/>.</summary>
    public Stage[] Sensing(bool first) => first ? _firstSensing : _sensing;

    /// <summary>A whole sample. The lists of different laws differ only in their numbers.</summary>
    /// <param name="law">An index into the law's list.</param>
    /// <param name="first">The first sample of a run.</param>
    public Stage[] Stages(int law, bool first) => _stages[(2 * law) + (first ? 1 : 0)] ??= Tidy(
    [
        .. Sensing(first),
        .. Law is null ? [] : Control(Law.Laws[law], first),
        .. Actuate(),
        .. Moving,
        .. PassTime(),
    ]);

    /// <summary>How many samples ago the newest of these paths' due packets was sent; 0 if there is none.</summary>
    public int NewestDelay(int paths)
    {
        int newest = 0;
        for (int path = 0; path < Delays.Length; path++)
        {
            newest = LossLaw.Has(paths, path) && (newest == 0 || Delays[path] < newest) ? Delays[path] : newest;
        }

        return newest;
    }

    /// <summary>The rule of a <see cref="Hold"/>.</summary>
    /// <param name="age">
    /// How old the held bias was at the last sample. Ages past the longest delay are all alike, and count as that.
    /// </param>
    /// <param name="due">The paths that bring a bias now.</param>
    /// <returns>The age of the bias to take, or 0 to keep the held one; and the age of what is then held.</returns>
    public (int Taken, int Age) NextBias(int age, int due) => NewestDelay(due) is > 0 and var delay && delay <= age
        ? (delay, delay)
        : (0, Math.Min(age + 1, Blocks.BiasInFlight.Length / Loop.Layout.Inputs));

    /// <summary>The bias that was worked out this many samples ago.</summary>
    public Block BiasOfAge(int age) => Blocks.BiasInFlight.Slice((age - 1) * Blocks.Bias.Length, Blocks.Bias.Length);

    /// <summary>The command that is due now on a path.</summary>
    public Block Due(int path) => new(Loop.Layout.DueNow(path), Loop.Layout.Inputs);

    /// <summary>Drops what a loop has no use for.</summary>
    private static Stage[] Tidy(IEnumerable<Stage> stages) => [.. stages.Where(stage => stage is not
        (Sum { Target.Length: 0 } or Draw { Target.Length: 0 } or Hold { Target.Length: 0 } or Ramp { Gap.Length: 0 }))];

    private IEnumerable<Stage> Sense(Term noise, bool first)
    {
        LoopBlocks b = Blocks;
        if (b.Sensed.Start != b.Plant.Start)
        {
            yield return new Draw(noise.Source);
            yield return Sum.Of(b.Sensed, new Term(b.Plant, Loop.C), noise);
        }

        if (Loop.Chain is { } chain)
        {
            if (first)
            {
                yield return Sum.Of(b.SensorFilter, new Term(b.Sensed, chain.Filter?.Start));
            }

            yield return Sum.Of(b.Measurement, new Term(b.SensorFilter, chain.Filter?.C), new Term(b.Sensed, chain.Direct));
            yield return Sum.Of(b.SensorFilter, new Term(b.SensorFilter, chain.Filter?.A), new Term(b.Sensed, chain.Filter?.B));
        }
    }

    private IEnumerable<Stage> Control(PathSetLaw law, bool first)
    {
        (LoopBlocks b, Estimator? estimator, Tracking? tracking) = (Blocks, law.Estimator, Law!.Tracking);
        Block state = b.Estimate.Slice(0, b.Plant.Length);
        Block load = b.Estimate.Slice(state.Length, b.Estimate.Length - state.Length);
        if (estimator is not null && first)
        {
            yield return Sum.Of(b.Estimate, new Term(b.Measurement, estimator.Start));
        }
        else if (estimator is not null)
        {
            yield return Sum.Of(b.Innovation, new Term(b.Measurement), new Term(b.Prediction, estimator.C, -1));
            yield return Sum.Of(b.Estimate, new Term(b.Prediction), new Term(b.Innovation, estimator.Gain));
        }

        if (tracking is not null)
        {
            if (first && Law.RampSamples > 0)
            {
                yield return Sum.Of(b.Gap, new Term(state, tracking.Outputs), new Term(b.Target, Scale: -1));
            }

            yield return Sum.Of(b.Reference, new Term(b.Target), new Term(b.Gap));
            yield return Sum.Of(b.Deviation, new Term(state), new Term(b.Reference, tracking.State, -1));
        }

        yield return Sum.Of(b.Bias, new Term(b.Reference, tracking?.Input), new Term(load, Scale: -1));
        yield return new Decide(law);
        if (estimator is not null)
        {
            yield return new Hold(b.BelievedBias, law.TrustedPaths);
            IEnumerable<Term> due = law.Delivery.Select((share, path) => new Term(Due(path), Scale: share));
            yield return Sum.Of(b.Expected, [new Term(b.BelievedBias), .. due]);
            foreach (Stage clamp in Limit(b.Expected))
            {
                yield return clamp;
            }

            yield return Sum.Of(b.Prediction, new Term(b.Estimate, estimator.A), new Term(b.Expected, estimator.B));
        }
    }

    private Stage[] Actuate() =>
    [
        new Deliver(),
        .. ErrorFrom(Blocks.Reference),
        Cost,
        new Hold(Blocks.HeldBias, Trusted: null),
        Sum.Of(Blocks.Output, new Term(Blocks.Applied), new Term(Blocks.HeldBias)),
        .. Limit(Blocks.Output),
    ];

    private IEnumerable<Stage> Move()
    {
        Term noise = NoiseOf(Loop.Noise);
        yield return new Draw(noise.Source);
        yield return Sum.Of(Blocks.Plant, new Term(Blocks.Plant, Loop.A), new Term(Blocks.Output, Loop.B), new Term(
            Blocks.Load, Loop.B), noise);
        if (Loop.Problem.Plant.LoadDrift is { } covariance && NoiseOf(covariance) is var drift)
        {
            yield return new Draw(drift.Source);
            yield return Sum.Of(Blocks.Load, new Term(Blocks.Load), drift);
        }
    }

    /// <summary>Every packet comes a sample nearer, and the new ones set out.</summary>
    private IEnumerable<Stage> PassTime()
    {
        (LoopBlocks b, StateLayout layout) = (Blocks, Loop.Layout);
        List<int> sources = [];
        for (int path = 0; path < layout.Paths; path++)
        {
            sources.AddRange(Enumerable.Range(Due(path).End, layout.Newest(path) - layout.DueNow(path)));
            sources.AddRange(b.Commands.Slice(path * layout.Inputs, layout.Inputs).Places);
        }

        yield return Copy(b.InFlight, sources);
        yield return Copy(b.BiasInFlight, b.Bias.Places.Concat(b.BiasInFlight.Places));
        yield return new Ramp(b.Gap, Law?.RampSamples ?? 0);

        static Sum Copy(Block target, IEnumerable<int> from) =>
            new(target, [.. from.Take(target.Length).Select((source, row) => new Entry(row, source, 1))]);
    }

    private Stage[] ErrorFrom(params Block[] reference) => _trueTracking is null
        ? []
        : [Sum.Of(Blocks.Error, [new Term(Blocks.Plant), .. reference.Select(part => new Term(part, _trueTracking.State, -1))])];

    private Stage[] Limit(Block input) => _limits && Loop.Problem.Plant is var plant
        ? [new Clamp(input, [.. plant.InputMin - plant.Trim], [.. plant.InputMax - plant.Trim])]
        : [];

    /// <summary>Noise of a covariance, as its factor times a new block of standard normal numbers.</summary>
    private Term NoiseOf(Matrix covariance)
    {
        List<double[]> columns = Flat.Factor(Flat.Of(covariance), covariance.RowCount);
        return new Term(Blocks.Add(columns.Count), columns.Count == 0 ? null : Matrix.Build.DenseOfColumnArrays(columns));
    }

    // e'Me + u'Ru + v'Sv + 2 e'Nv
    private Charge StageCost()
    {
        (Problem problem, StateLayout layout) = (Loop.Problem, Loop.Layout);
        int applied = layout.States + layout.Commands;
        Matrix weight = Flat.Padded(problem.StateWeight, applied + layout.Inputs, applied + layout.Inputs);
        weight.SetSubMatrix(layout.States, layout.States, LoopModel.Repeated(problem.InputWeight, layout.Commands));
        if (problem.AppliedWeight is { } effort)
        {
            weight.SetSubMatrix(applied, applied, effort);
        }

        if (problem.CrossWeight is { } cross)
        {
            weight.SetSubMatrix(0, applied, cross);
            weight.SetSubMatrix(applied, 0, cross.Transpose());
        }

        Block[] weighed = [Blocks.Error, Blocks.InFlight, Blocks.Commands, Blocks.Applied];
        return new Charge([.. weighed.SelectMany(block => block.Places)], weight);
    }
}
