using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Builds a closed set from a periodic schedule. Each round adds the backups that help most on sampled states, which keeps the
/// set closed, then points the branches at better successors and drops the least useful pieces to make room for the next.
/// Only a set whose guarantee is at least as good as the best schedule's can win.
/// </summary>
internal sealed class ClosedSetSearch
{
    private const int MostRounds = 12;
    private const int IdleRounds = 3;
    private const int Waves = 3;
    private const int ExploredSteps = 60;
    private const int MostSweeps = 3000;
    private const double WorthwhileGain = 5e-4;

    // Between rounds the set may be this much worse than the schedule, since growing it again usually makes that up.
    private const double Setback = 1.02;

    // Changes of successor interfere, so where all at once fail, the most promising are tried alone.
    private static readonly double[] SharesOfChanges = [1, 0.3, 0.01];

    private readonly RoutingSetting _setting;
    private readonly SearchEffort _effort;
    private readonly Job _job;
    private readonly ClosedSet _start;
    private readonly ClosedSetScore _score;
    private readonly PieceChooser _chooser;
    private readonly SeededRandom _random = new(SearchEffort.Seed);
    private readonly StateSampler _sampler;
    private readonly double _mustMatch;
    private readonly int _rounds;
    private readonly int _sweeps;
    private ClosedSet? _best;
    private double _bestRank = double.PositiveInfinity;

    private ClosedSetSearch(RoutingSetting setting, ClosedSet start, double guarantee, SearchEffort effort, Job job)
    {
        (_setting, _effort, _job, _chooser) = (setting, effort, job, new PieceChooser(setting));
        _start = start;
        _score = new ClosedSetScore(setting, _start);
        _sampler = new StateSampler(setting, effort.States / 4, cyclic: true, _random);
        _mustMatch = guarantee * (1 + 1e-9);
        double sweeps = SearchEffort.Work / (setting.BranchingBackupWork * effort.Regions * _start.Steps.Length);
        _rounds = effort.Regions > 1 ? (int)Math.Clamp(sweeps / 500, 1, MostRounds) : 0;
        _sweeps = (int)Math.Min(sweeps / Math.Max(_rounds, 1), MostSweeps);
    }

    /// <summary>A set that guarantees no more than the best schedule costs.</summary>
    public static ClosedSet Find(RoutingSetting setting, BestSchedule best, SearchEffort effort, Job job)
    {
        ClosedSet? From(BestSchedule start)
        {
            var pieces = ClosedSet.FromSchedule(start, oneStep: effort.Regions > start.Schedule.Count, setting.Model);
            return new ClosedSetSearch(setting, pieces, best.Design.Cost, effort, job).Run();
        }

        // A long period would fill the budget. A shorter one leaves room for pieces that usually gain more than it loses.
        int roomy = effort.Regions / 2;
        if (best.Schedule.Count > roomy && roomy > 0
            && ScheduleSearch.Best(setting, horizon: null, job, longestPeriod: roomy) is { } shorter
            && From(shorter) is { } set)
        {
            return set;
        }

        return From(best)!;
    }

    /// <summary>A set that guarantees no more than a given one, whose pieces have converged.</summary>
    public static ClosedSet Refine(RoutingSetting setting, ClosedSet start, SearchEffort effort, Job job) =>
        new ClosedSetSearch(setting, start, new ClosedSetScore(setting, start).Guarantee(start), effort, job).Run()!;

    private ClosedSet? Run()
    {
        ClosedSet present = _start;
        Consider(present);
        for (int sample = 0; sample < _score.WarmUp && _rounds > 0; sample += ExploredSteps)
        {
            Explore(present);
        }

        for (int round = 0, idle = 0; round < _rounds; round++)
        {
            _job.Report("Choosing regions", (double)round / _rounds);
            double rankBefore = _bestRank;
            List<WeightedState>[] states = [];
            for (int wavesLeft = Waves; wavesLeft > 0; wavesLeft--)
            {
                states = Explore(present);
                present = Grow(present, states, wavesLeft);
            }

            Consider(present);
            if (Improve(present, states) is { } improved)
            {
                Consider(present = improved);
            }

            idle = _bestRank < rankBefore * (1 - WorthwhileGain) ? 0 : idle + 1;
            if (idle == IdleRounds || round == _rounds - 1)
            {
                break;
            }

            present = MakeRoom(present, states, round);
        }

        return _best?.Levelled();
    }

    private void Consider(ClosedSet set)
    {
        if (_score.Guarantee(set) <= _mustMatch && _score.Rank(set) is var rank && (_best is null || rank < _bestRank)
            && (set.IsRough ? set.Evaluate(_setting.Model, roughly: false, 2 * _sweeps, _job) : set) is { } finished
            && _score.Guarantee(finished) <= _mustMatch)
        {
            (_best, _bestRank) = (finished, rank);
        }
    }

    private List<WeightedState>[] Explore(ClosedSet set)
    {
        List<WeightedState>[] states = [.. set.Steps.Select(_ => new List<WeightedState>())];
        for (int sample = 0; sample < ExploredSteps; sample++)
        {
            states[sample % states.Length].AddRange(_sampler.Step(set.RegionsAt(sample)));
        }

        return states;
    }

    /// <summary>Fills a part of the room left, so that later waves can build on what this one adds.</summary>
    private ClosedSet Grow(ClosedSet set, List<WeightedState>[] states, int wavesLeft)
    {
        double growth = set.CostPerSample;
        for (int step = set.Steps.Length - 1; step >= 0; step--)
        {
            _job.Cancellation.ThrowIfCancellationRequested();
            Piece[] present = set.Steps[step];
            IEnumerable<Piece> proposed =
                _chooser.Propose(set.RegionsAt(step + 1), states[step], 2 * _effort.Proposals, _start.Steps[step][0].Region);
            Piece[] pieces = [.. present, .. proposed.Select(piece => piece.WithOffset(piece.Region.Offset - growth))];
            int size = present.Length + ((_effort.Regions - present.Length + wavesLeft - 1) / wavesLeft);
            List<int> chosen = _chooser.Choose([.. pieces.Select(piece => piece.Region)], present.Length, size, states[step]);
            set = set.WithStep(step, [.. chosen.Select(index => pieces[index])]);
        }

        return set;
    }

    private ClosedSet? Improve(ClosedSet set, List<WeightedState>[] states)
    {
        var rewiring = new Rewiring(_setting, set, states, _random);
        double promise = _score.Promise(set);
        return SharesOfChanges
            .Select(share => rewiring.Apply(share, set.AllIndices()).Evaluate(_setting.Model, roughly: true, _sweeps, _job))
            .FirstOrDefault(rewired => rewired is not null && _score.Promise(rewired) < promise);
    }

    /// <summary>How much goes varies by round, or the search would fall into a cycle.</summary>
    private ClosedSet MakeRoom(ClosedSet set, List<WeightedState>[] states, int round)
    {
        int size = _effort.Regions - Math.Max(1, _effort.Regions * (1 + (round % 3)) / 7);
        var rewiring = new Rewiring(_setting, set, states, _random);
        List<int>[] useful = [.. states.Select((visited, step) => _chooser.Choose(set.RegionsAt(step), kept: 0, size, visited))];
        if (rewiring.Apply(share: 0, useful).Evaluate(_setting.Model, roughly: true, _sweeps, _job) is { } smaller
            && _score.Guarantee(smaller) <= Setback * _score.Guarantee(_start))
        {
            return smaller;
        }

        // Pieces that are nobody's successor can go without changing the rest.
        List<int>[] kept = set.AllIndices();
        for (int step = 0; step < kept.Length; step++)
        {
            int before = (step + kept.Length - 1) % kept.Length;
            int[] Spare() =>
                [.. kept[step].Except(kept[before].SelectMany(index => set.Steps[before][index].Branching.Successors))];
            while (kept[step].Count > size && Spare() is { Length: > 0 } spare)
            {
                kept[step].Remove(spare.MaxBy(index => useful[step].IndexOf(index) is var place and >= 0 ? place : size));
            }
        }

        return rewiring.Apply(share: 0, kept);
    }
}
