using Gainc.Design.Policies;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Builds a closed set from a periodic schedule. Each round adds the backups that help most on sampled states, which keeps the
/// set closed, then points the branches at better successors and drops the least useful pieces to make room for the next.
/// Only sets whose guarantee is at least as good as the schedule's can win.
/// </summary>
internal sealed class ClosedSetSearch
{
    private const int Rounds = 12;
    private const int Waves = 3;
    private const int ExploredSteps = 60;
    private const int FollowedSamples = 20;
    private const int MostSweeps = 3000;
    private const int MeasuredSamples = 20_000;

    private readonly RoutingSetting _setting;
    private readonly SearchEffort _effort;
    private readonly ClosedSet _schedule;
    private readonly PieceChooser _chooser;
    private readonly SeededRandom _random = new(SearchEffort.Seed);
    private readonly Explorer _explorer;
    private readonly int _rounds;
    private readonly int _sweeps;

    public ClosedSetSearch(RoutingSetting setting, BestSchedule periodic, SearchEffort effort)
    {
        (_setting, _effort, _chooser) = (setting, effort, new PieceChooser(setting));
        _schedule = ClosedSet.FromSchedule(periodic, oneStep: effort.Regions > periodic.Schedule.Count, setting.Model);
        _explorer = new Explorer(setting, effort.States / 4, cyclic: true, _random);
        double sweeps = SearchEffort.Work / (setting.BranchingBackupWork * effort.Regions * _schedule.Steps.Length);
        _rounds = (int)Math.Clamp(sweeps / 500, 1, Rounds);
        _sweeps = (int)Math.Min(sweeps / _rounds, MostSweeps);
    }

    public ClosedSet Run(Job job)
    {
        (ClosedSet best, double bestScore) = (_schedule, Score(_schedule));
        void Consider(ClosedSet set)
        {
            if (Guarantee(set) <= Guarantee(_schedule) * (1 + 1e-9) && Score(set) is var score && score < bestScore)
            {
                (best, bestScore) = (set, score);
            }
        }

        ClosedSet present = _schedule;
        for (int round = 0; round < _rounds && _effort.Regions > 1; round++)
        {
            job.Report("Choosing regions", (double)round / _rounds);
            List<WeightedState>[] states = [];
            for (int wave = Waves; wave > 0; wave--)
            {
                states = Explore(present);
                present = Grow(present, states, wave, job);
            }

            Consider(present);
            present = Improve(present, states, job);
            Consider(present);
            present = MakeRoom(present, states, job);
        }

        return best.WithOffsets(_setting.Model);
    }

    private double Guarantee(ClosedSet set) => _setting.IsScaleFree ? _setting.StartCost(set.RegionsAt(0)) : set.CostPerSample;

    private List<WeightedState>[] Explore(ClosedSet set)
    {
        int steps = set.Steps.Length;
        List<WeightedState>[] states = [.. set.Steps.Select(_ => new List<WeightedState>())];
        for (int sample = 0; sample < ExploredSteps; sample++)
        {
            states[sample % steps].AddRange(_explorer.Step(set.RegionsAt(sample)));
        }

        return states;
    }

    /// <summary>Fills a part of the room left. Later waves can then build on what this one adds.</summary>
    private ClosedSet Grow(ClosedSet set, List<WeightedState>[] states, int wavesLeft, Job job)
    {
        for (int step = set.Steps.Length - 1; step >= 0; step--)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            Piece[] present = set.Steps[step];
            IEnumerable<Piece> proposed = _chooser.Propose(set.RegionsAt(step + 1), states[step], 2 * _effort.Proposals)
                .Select(piece => piece with { Region = piece.Region with { Offset = piece.Region.Offset - set.CostPerSample } });
            Piece[] pieces = [.. present, .. proposed];
            int size = present.Length + ((_effort.Regions - present.Length + wavesLeft - 1) / wavesLeft);
            List<int> chosen = _chooser.Choose([.. pieces.Select(piece => piece.Region)], present.Length, size, states[step]);
            set = set.WithStep(step, [.. chosen.Select(index => pieces[index])]);
        }

        return set;
    }

    private Rewiring Rewire(ClosedSet set, List<WeightedState>[] states) =>
        new(_setting, set, [.. states.Select(step => step.Where((_, i) => i % 5 == 0))], FollowedSamples, _random);

    private ClosedSet Improve(ClosedSet set, List<WeightedState>[] states, Job job)
    {
        Rewiring rewiring = Rewire(set, states);
        List<int>[] all = [.. set.Steps.Select(pieces => Enumerable.Range(0, pieces.Length).ToList())];
        foreach (double share in (double[])[1, 0.3, 0.01])
        {
            if (rewiring.Apply(share, all).Evaluate(_setting.Model, _sweeps, job) is { } rewired && Merit(rewired) < Merit(set))
            {
                return rewired;
            }
        }

        return set;
    }

    private double Merit(ClosedSet set) => _setting.IsScaleFree ? Score(set) : set.CostPerSample;

    private ClosedSet MakeRoom(ClosedSet set, List<WeightedState>[] states, Job job)
    {
        int size = _effort.Regions - Math.Max(1, _effort.Regions / 4);
        List<int>[] kept = [.. states.Select((visited, step) => _chooser.Choose(set.RegionsAt(step), 0, size, visited))];
        if (Rewire(set, states).Apply(0, kept).Evaluate(_setting.Model, _sweeps, job) is { } smaller && Guarantee(smaller) < 1.02 * Guarantee(_schedule))
        {
            return smaller;
        }

        List<int>[] order = [.. states.Select((visited, step) => _chooser.Choose(set.RegionsAt(step), 0, _effort.Regions, visited))];
        kept = [.. set.Steps.Select(pieces => Enumerable.Range(0, pieces.Length).ToList())];
        for (int step = 0; step < kept.Length; step++)
        {
            int before = (step + kept.Length - 1) % kept.Length;
            while (kept[step].Count > size)
            {
                int[] unused = [.. kept[step].Except(kept[before].SelectMany(piece => set.Steps[before][piece].Branching.Successors))];
                if (unused.Length == 0)
                {
                    break;
                }

                kept[step].Remove(unused.MaxBy(piece => (uint)order[step].IndexOf(piece)));
            }
        }

        return Rewire(set, states).Apply(0, kept);
    }

    private double Score(ClosedSet set)
    {
        var random = new SeededRandom(SearchEffort.Seed, 1);
        RegionFinder[] finders = [.. set.Steps.Select((_, step) => new RegionFinder(_setting.Model.States).Load(set.RegionsAt(step)))];
        if (_setting.IsScaleFree)
        {
            RegionFinder reference = new RegionFinder(_setting.Model.States).Load(_schedule.RegionsAt(0));
            double Ratio(double[] state) => finders[0].Values(state).ToArray().Min() / reference.Values(state).ToArray().Min() is var ratio and >= 0 ? ratio : 1;
            double disturbed = Enumerable.Range(0, 200).Average(_ => Ratio(_setting.RandomStart(random)));
            return (Explorer.DisturbedShare * disturbed) + ((1 - Explorer.DisturbedShare) * Ratio(_setting.Model.InitialState.ToArray()));
        }

        LoopStepper stepper = _setting.Stepper;
        double[] state = _setting.StaysAtRest ? _setting.RandomStart(random) : _setting.Model.InitialState.ToArray();
        double[] next = new double[state.Length];
        double[] commands = new double[stepper.Layout.Commands];
        double saved = 0;
        int piece = finders[0].Find(state);
        for (int sample = 0; sample < MeasuredSamples; sample++)
        {
            Piece present = set.Steps[sample % set.Steps.Length][piece];
            int pattern = stepper.PatternAt(random.NextDouble());
            LoopStepper.Command(present.Region.K, state, commands);
            stepper.Advance(state, commands, stepper.Patterns[pattern].Arrived, next);
            stepper.Disturb(next, random);
            (state, next) = (next, state);
            ReadOnlySpan<double> values = finders[(sample + 1) % finders.Length].Values(state);
            piece = RegionFinder.Least(values);
            saved += sample < 500 ? 0 : values[present.Branching.Successors[pattern]] - values[piece];
        }

        return set.CostPerSample - (saved / (MeasuredSamples - 500));
    }
}
