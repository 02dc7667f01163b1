using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Failover;

/// <summary>
/// Chooses how many missed packets make a path dead. A low limit takes runs of ordinary losses for deaths, and a high one lets
/// the
/// plant drift after a real death. It minimises the simulated cost of both, with the price of the beats, when each path dies once
/// in
/// <see cref="SamplesBetweenOutages"/> samples.
/// </summary>
internal sealed class DetectionSearch
{
    public const int SamplesBetweenOutages = 1000;

    // The search starts where ordinary losses would raise a false alarm about this often a beat, and leaves only for a real gain.
    private const double FirstFalseAlarmRate = 0.002;
    private const double WorthwhileGain = 0.003;

    // Even a path that loses nothing has a late packet now and then, so one miss is never a death.
    private static readonly int[] Limits = [2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 26, 32, 48, 64, 96, 128, 192, 255];
    private static readonly int[] PricedBeats = [1, 2, 3, 4, 6, 8];

    private readonly Problem _problem;
    private readonly LossProcess _losses;
    private readonly OutageTrials _trials;
    private readonly Job _job;
    private readonly Dictionary<string, double> _known = [];

    // The paths whose death changes the law. The limits of the others matter only to what the monitor shows.
    private readonly int[] _replaceable;

    private DetectionSearch(DesignResult design, Job job)
    {
        (_problem, _losses, _trials) = (design.Problem, LossProcess.Of(design.Problem), new OutageTrials(design, job));
        _job = job.Metered("Choosing how to notice a dead path", 8 * _problem.Paths.Count);
        ControlLaw law = design.Law;
        _replaceable =
            [.. Enumerable.Range(0, _problem.Paths.Count).Where(path => law.Choose(_problem.AllPaths & ~(1 << path), 0) > 0)];
    }

    public static Detection Best(DesignResult design, Job job)
    {
        var search = new DetectionSearch(design, job);
        Detection best = search.AtBeat(1);
        foreach (int beat in design.Problem.Price(design.Problem.AllPaths) > 0 ? PricedBeats[1..] : [])
        {
            Detection slower = search.AtBeat(beat);
            if (!(search.Cost(slower, search._replaceable) < search.Cost(best, search._replaceable)))
            {
                break;
            }

            best = slower;
        }

        return best;
    }

    private Detection AtBeat(int beat)
    {
        int[] rungs = [.. _problem.Paths.Select((_, path) => FirstRung(path, beat))];
        Detection With(int changed, int rung)
        {
            int[] limits = [.. rungs.Select((own, path) => Limits[path == changed ? rung : own])];
            return new Detection(beat, limits, limits);
        }

        foreach (int path in _replaceable)
        {
            bool Gains(int move) => rungs[path] + move is var next && next >= 0 && next < Limits.Length
                && Cost(With(path, rungs[path]), [path]) is var present
                && (double.IsFinite(present) ? Cost(With(path, next), [path]) < (1 - WorthwhileGain) * present : move < 0);
            for (int move = Gains(-1) ? -1 : 1; Gains(move);)
            {
                rungs[path] += move;
            }
        }

        return With(0, rungs[0]);
    }

    /// <summary>
    /// A run of n losses starts with probability p (1 − q) qⁿ⁻¹, where q is the chance of a loss a beat after a loss.
    /// </summary>
    private int FirstRung(int path, int beat)
    {
        double loss = _losses.Loss(path);
        double again = loss + ((1 - loss) * Math.Pow(_losses.LossAfterLoss(path) - _losses.LossAfterArrival(path), beat));
        return Array.FindIndex(
            Limits, limit => limit == Limits[^1] || loss * (1 - again) * Math.Pow(again, limit - 1) <= FirstFalseAlarmRate);
    }

    /// <summary>A sample's, with the outages of some paths spread over the time between them.</summary>
    private double Cost(Detection detection, int[] failing) =>
        Trial(detection, dead: 0) + failing.Sum(path => Trial(detection, 1 << path) / SamplesBetweenOutages);

    private double Trial(Detection detection, int dead)
    {
        string key = $"{dead} {detection.Beat} {string.Join(' ', detection.SilentLimit)}";
        if (!_known.TryGetValue(key, out double cost))
        {
            _job.Step();
            LoopSample? normal = dead == 0 ? _trials.Normal(detection) : null;
            _known[key] = cost = normal is null
                ? _trials.Outage(detection, dead)
                : normal.CostPerSample + normal.BeatCostPerSample;
        }

        return cost;
    }
}
