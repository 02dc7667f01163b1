using System.Runtime.CompilerServices;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// The policy-improvement step for a closed set. The guarantee is the cost of a controller that follows the successors instead
/// of taking the minimum, so this samples that controller and scores every piece as the successor of every branch.
/// </summary>
internal sealed class Rewiring
{
    private const int FollowedSamples = 20;

    private readonly ClosedSet _set;
    private readonly RoutingSetting _setting;
    private readonly RegionFinder[] _successors;

    // [step][piece][pattern][successor]: the weighted cost of going on with that successor.
    private readonly double[][][][] _scores;

    /// <param name="setting">The loop.</param>
    /// <param name="set">To improve.</param>
    /// <param name="states">Of each step. The following controller sets out from some of them.</param>
    /// <param name="random">For its losses and noise.</param>
    public Rewiring(RoutingSetting setting, ClosedSet set, List<WeightedState>[] states, SeededRandom random)
    {
        (_setting, _set) = (setting, set);
        int n = setting.Model.States;
        _successors = [.. set.Steps.Select((_, step) =>
            new RegionFinder(n).Load(Piece.BeforeNoise(setting.Model, set.RegionsAt(step + 1))))];
        _scores =
        [
            .. set.Steps.Select((pieces, step) => pieces
                .Select(_ => _setting.Patterns.Select(_ => new double[_successors[step].Regions.Count]).ToArray()).ToArray()),
        ];

        // Each start costs a score for every pattern, so many patterns get fewer starts.
        int spacing = 5 + (2 * (_setting.Patterns.Length / 16));
        for (int step = 0; step < set.Steps.Length; step++)
        {
            RegionFinder finder = new RegionFinder(n).Load(set.RegionsAt(step));
            for (int i = 0; i < states[step].Count; i += spacing)
            {
                Follow(step, finder.Find(states[step][i].State), states[step][i], random);
            }
        }
    }

    /// <summary>The set with some branches redirected. Unless none was, it needs evaluating.</summary>
    /// <param name="share">Of the changes that look better, the best share to make.</param>
    /// <param name="kept">The pieces of each step that stay. A branch to any other is always redirected.</param>
    public ClosedSet Apply(double share, List<int>[] kept)
    {
        double[] gains =
        [
            .. kept.SelectMany((pieces, step) => pieces.SelectMany(piece => Branches(step, piece, kept)))
                .Select(branch => branch.Gain).Where(gain => gain > 0).OrderDescending(),
        ];
        double leastGain = gains.Take((int)Math.Ceiling(share * gains.Length)).LastOrDefault(double.PositiveInfinity);
        Piece Rewired(int step, int index)
        {
            List<int> next = kept[(step + 1) % kept.Length];
            IEnumerable<int> successors = Branches(step, index, kept)
                .Select(branch => branch.Gain >= leastGain || !next.Contains(branch.Present) ? branch.Best : branch.Present);
            Piece piece = _set.Steps[step][index];
            return piece with { Branching = piece.Branching with { Successors = [.. successors.Select(i => next.IndexOf(i))] } };
        }

        return _set with { Steps = [.. kept.Select((pieces, step) => pieces.Select(index => Rewired(step, index)).ToArray())] };
    }

    private IEnumerable<(int Present, int Best, double Gain)> Branches(int step, int piece, List<int>[] kept) =>
        _scores[step][piece].Zip(_set.Steps[step][piece].Branching.Successors, (scores, present) =>
        {
            int best = kept[(step + 1) % kept.Length].MinBy(successor => scores[successor]);
            return (present, best, scores[present] - scores[best]);
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(int step, int index, WeightedState start, SeededRandom random)
    {
        double[] state = [.. start.State];
        for (int sample = 0; sample < FollowedSamples; sample++, step = (step + 1) % _set.Steps.Length)
        {
            Piece piece = _set.Steps[step][index];
            for (int pattern = 0; pattern < _setting.Patterns.Length; pattern++)
            {
                (int arrived, double probability) = _setting.Patterns[pattern];
                ReadOnlySpan<double> next = _setting.Stepper.Next(state, piece.Region.K, arrived);
                Flat.AddScaled(_scores[step][index][pattern], start.Weight * probability, _successors[step].Values(next));
            }

            index = piece.Branching.Successors[_setting.Stepper.Step(state, piece.Region.K, random.NextDouble(), random)];
        }
    }
}
