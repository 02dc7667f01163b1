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
    private readonly ClosedSet _set;
    private readonly RoutingSetting _setting;
    private readonly RegionFinder[] _finders;

    // [step][piece][pattern][successor]: the weighted cost of going on with that successor.
    private readonly double[][][][] _scores;

    /// <param name="setting">The loop.</param>
    /// <param name="set">To improve.</param>
    /// <param name="starts">States of each step, from which the following controller sets out.</param>
    /// <param name="length">How many samples it follows for, on average.</param>
    /// <param name="random">For its losses and noise.</param>
    public Rewiring(RoutingSetting setting, ClosedSet set, IReadOnlyList<IEnumerable<WeightedState>> starts, int length, SeededRandom random)
    {
        (_setting, _set) = (setting, set);
        int n = setting.Model.States;
        _finders = [.. set.Steps.Select((_, step) => new RegionFinder(n).Load(Piece.BeforeNoise(setting.Model, set.RegionsAt(step + 1))))];
        _scores =
        [
            .. set.Steps.Select((pieces, step) => pieces
                .Select(_ => setting.Stepper.Patterns.Select(_ => new double[_finders[step].Regions.Count]).ToArray()).ToArray()),
        ];
        for (int step = 0; step < set.Steps.Length; step++)
        {
            RegionFinder finder = new RegionFinder(n).Load(set.RegionsAt(step));
            foreach (WeightedState start in starts[step])
            {
                Follow(step, finder.Find(start.State), start, length, random);
            }
        }
    }

    /// <summary>The set with the most promising share of the changes made and only some pieces kept. It needs evaluating.</summary>
    /// <param name="share">Changes interfere, so all at once may do worse than a few.</param>
    /// <param name="kept">The indices of the pieces that stay, for each step.</param>
    public ClosedSet Apply(double share, IReadOnlyList<List<int>> kept)
    {
        int steps = _set.Steps.Length;
        (int Present, int Best, double Gain) Judge(int step, int piece, int pattern)
        {
            double[] scores = _scores[step][piece][pattern];
            int present = _set.Steps[step][piece].Branching.Successors[pattern];
            int best = kept[(step + 1) % steps].MinBy(successor => scores[successor]);
            return (present, best, scores[present] - scores[best]);
        }

        var branches = kept.Select((pieces, step) => pieces
            .Select(piece => _setting.Stepper.Patterns.Select((_, pattern) => Judge(step, piece, pattern)).ToArray()).ToArray()).ToArray();
        double[] gains = [.. branches.SelectMany(step => step.SelectMany(piece => piece)).Select(branch => branch.Gain).Where(gain => gain > 0).OrderDescending()];
        double threshold = gains.Take((int)Math.Ceiling(share * gains.Length)).LastOrDefault(double.PositiveInfinity);
        Piece Rewired(int step, int place)
        {
            List<int> next = kept[(step + 1) % steps];
            Piece piece = _set.Steps[step][kept[step][place]];
            int[] successors =
                [.. branches[step][place].Select(branch => next.IndexOf(branch.Gain >= threshold || !next.Contains(branch.Present) ? branch.Best : branch.Present))];
            return piece with { Branching = piece.Branching with { Successors = successors } };
        }

        return _set with { Steps = [.. kept.Select((pieces, step) => pieces.Select((_, place) => Rewired(step, place)).ToArray())] };
    }

    private void Follow(int step, int piece, WeightedState start, int length, SeededRandom random)
    {
        LoopStepper stepper = _setting.Stepper;
        double[] state = [.. start.State];
        double[] next = new double[state.Length];
        double[] commands = new double[stepper.Layout.Commands];
        for (int sample = 0; sample < length; sample++, step = (step + 1) % _set.Steps.Length)
        {
            Piece present = _set.Steps[step][piece];
            LoopStepper.Command(present.Region.K, state, commands);
            for (int pattern = 0; pattern < stepper.Patterns.Length; pattern++)
            {
                stepper.Advance(state, commands, stepper.Patterns[pattern].Arrived, next);
                Flat.AddScaled(_scores[step][piece][pattern], start.Weight * stepper.Patterns[pattern].Probability, _finders[step].Values(next));
            }

            int drawn = stepper.PatternAt(random.NextDouble());
            stepper.Advance(state, commands, stepper.Patterns[drawn].Arrived, next);
            stepper.Disturb(next, random);
            (state, next, piece) = (next, state, present.Branching.Successors[drawn]);
        }
    }
}
