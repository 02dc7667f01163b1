using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Analysis;

/// <summary>
/// The exact second moments of a plant, its controller and its actuator together, under a law whose paths follow a schedule. It
/// takes in the estimator, the held bias and bursts, and leaves out the input limits. Not for several threads.
/// </summary>
internal sealed class WholeLoop
{
    // Numbers in all the matrices of a cycle, and multiplications in one pass round it.
    private const double MostEntries = 3e7, MostWork = 3e9;

    private readonly SampleProgram _program;
    private readonly PathSetLaw _law;
    private readonly int _period;
    private readonly Job _job;
    private readonly List<Mode> _modes;
    private readonly Block[]? _nudged;

    /// <param name="law">Only its first law counts, with one region a step.</param>
    /// <param name="period">The length of the schedule. Stability is that of the first period's gains, held for ever.</param>
    /// <param name="nudged">Chooses signals whose effect is wanted, as for <see cref="LinearSample"/>.</param>
    /// <exception cref="CheckFailedException">The loop is too large.</exception>
    public WholeLoop(Loop loop, ControlLaw law, int period, Job job, Func<LoopBlocks, Block[]>? nudged = null)
    {
        (_program, _law, _period, _job) = (new SampleProgram(loop, law), law.Laws[0], period, job);
        (_modes, _nudged) = (JumpSample.ModesOf(_program), nudged?.Invoke(_program.Blocks));
        double size = _program.Blocks.State.Length;
        Work = period * _modes.Count * size * size * size;
        if (Work > MostWork || Work / size * (loop.Layout.Paths + 1) > MostEntries)
        {
            throw new CheckFailedException(
                $"The whole loop is too large to analyse: {size} states in {_modes.Count} modes, over a period of {period}. "
                + "Shorten the schedule or the delays, or give a burst only to the paths that need one.");
        }
    }

    public SampleProgram Program => _program;

    /// <summary>About how many multiplications one pass round the schedule takes.</summary>
    public double Work { get; }

    /// <summary>One period, long after the start.</summary>
    public JumpCycle Cycle => field ??= SteadyCycle();

    private Problem Problem => _program.Loop.Problem;

    /// <summary>Whole periods after which the start has left no trace in what is sent, believed or ramped.</summary>
    private int Settled => _period * (2 + (((2 * _program.Delays.Max()) + _program.Law!.RampSamples) / _period));

    public static WholeLoop Of(DesignResult design, int period, Job job) =>
        new(new Loop(design.Problem), design.Law, period, job);

    public bool IsStable() => Cycle.IsStable();

    public double Radius() => Cycle.Radius();

    /// <summary>The problem's cost: a total, or a sample's. It is infinite for an unstable loop that runs for ever.</summary>
    public double Cost()
    {
        double cost = Problem.Horizon is { } horizon ? Total(horizon)
            : !IsStable() ? double.PositiveInfinity
            : Problem.CostIsPerSample ? SumOverCycle(Cycle.Moments(), withNoise: true) / _period
            : Total(horizon: null);
        return double.IsNaN(cost) ? double.PositiveInfinity : cost;
    }

    private double SumOverCycle(double[][]? moments, bool withNoise) => moments is null
        ? throw new CheckFailedException("The cost of the whole loop did not converge in double precision. Scale the states to "
            + "similar sizes.")
        : Cycle.Samples.Select((sample, k) =>
            withNoise
                ? sample.Cost(moments[k], Cycle.Shares[k]) + Price(k)
                : sample.Cost(moments[k], new double[_modes.Count])).Sum();

    private double Price(int step) =>
        Problem.Paths.Where((_, path) => LossLaw.Has(RegionAt(step, steady: false).Paths, path)).Sum(path => path.Price);

    private Region RegionAt(int step, bool steady) => _law.Policy.At(steady ? step % _period : step)[0];

    /// <summary>Carries the moments forward from the initial state, to the horizon or until the cycle takes over.</summary>
    private double Total(int? horizon)
    {
        int size = _program.Blocks.State.Length;
        double[] shares = FirstShares(), start = [.. Problem.InitialState, .. new double[size - Problem.InitialState.Count]];
        double[] moments = [.. shares.SelectMany(share => start.SelectMany(entry => Flat.Scaled(share * entry, start)))];
        Dictionary<(object Gain, int Step, int Believed, int Due), JumpSample> known = new(new SameSample());
        double total = 0;
        foreach ((int step, (SampleCase given, int due)) in Cases(steady: false).Take(horizon ?? Settled).Index())
        {
            _job.Report("Finding the exact cost", (double)step / (horizon ?? Settled));
            if (known.Count > 2 * _period)
            {
                known.Clear();
            }

            (object, int, int, int) key = (given.Gain!, given.Step, given.BelievedBias, due);
            JumpSample sample = known[key] = known.GetValueOrDefault(key) ?? new JumpSample(_program, _modes, given, due);
            total += sample.Cost(moments, shares) + Price(step);
            (moments, shares) = (sample.Forward(moments, 1, shares), sample.Shares(shares));
            moments = Flat.Largest(moments) < 1e-200 ? new double[moments.Length] : moments;
        }

        if (horizon is null)
        {
            return total + SumOverCycle(Cycle.Moments(kick: moments, withNoise: false), withNoise: false);
        }

        Matrix last = new LinearSample(_program, new SampleCase([]), ending: true).Charged;
        double[] terminal =
            new SparseMap(last.SubMatrix(0, last.RowCount, 0, size)).Congruence(Flat.Of(((Charge)_program.Ending[^1]).Weight));
        return total + moments.Chunk(size * size).Sum(moment => Flat.Dot(terminal, moment));
    }

    private double[] FirstShares()
    {
        LossProcess losses = _program.Loop.Losses;
        return [.. _modes.Select(mode => mode.BiasAge != _modes[^1].BiasAge
            ? 0
            : losses.Patterns.Where(pattern => (pattern.Arrived & losses.BurstyPaths) == mode.Arrived)
                .Sum(pattern => pattern.Probability))];
    }

    /// <summary>What the schedule settles about each sample of a run, and the paths on which a packet falls due in it.</summary>
    private IEnumerable<(SampleCase Given, int Due)> Cases(bool steady)
    {
        int[] delays = _program.Delays, sent = new int[delays.Max()];
        for (int step = 0, believedAge = _modes[^1].BiasAge; ; step++)
        {
            int due = delays.Select((delay, path) => sent[(step + sent.Length - delay) % sent.Length] & (1 << path)).Sum();
            (int believed, believedAge) = _program.NextBias(believedAge, due & _law.TrustedPaths);
            Region region = RegionAt(step, steady);
            sent[step % sent.Length] = region.Paths;
            var given = new SampleCase([], region.K) { BelievedBias = believed };
            yield return (step > _program.Law!.RampSamples ? given : given with { Step = step }, due);
        }
    }

    private JumpCycle SteadyCycle()
    {
        JumpSample[] samples = [.. Cases(steady: true).Skip(Settled).Take(_period).Select(sample =>
        {
            _job.Step();
            return new JumpSample(_program, _modes, sample.Given, sample.Due, _nudged);
        })];

        // The chains start in their steady state, and a bias's age forgets its start within the longest delay.
        double[] shares = FirstShares();
        for (int k = 0; k < _period * (1 + (_modes[^1].BiasAge / _period)); k++)
        {
            shares = samples[k % _period].Shares(shares);
        }

        LossProcess losses = _program.Loop.Losses;
        double memory = _program.Delays.Select((_, path) => losses.LossAfterLoss(path) - losses.LossAfterArrival(path)).Max();
        return new JumpCycle(samples, shares, memory, _job);
    }

    /// <summary>Steps share their gains once a design has settled, and comparing references is enough to find that.</summary>
    private sealed class SameSample : IEqualityComparer<(object Gain, int Step, int Believed, int Due)>
    {
        public bool Equals((object Gain, int Step, int Believed, int Due) x, (object Gain, int Step, int Believed, int Due) y) =>
            ReferenceEquals(x.Gain, y.Gain) && (x.Step, x.Believed, x.Due) == (y.Step, y.Believed, y.Due);

        public int GetHashCode((object Gain, int Step, int Believed, int Due) key) =>
            ReferenceEqualityComparer.Instance.GetHashCode(key.Gain);
    }
}
