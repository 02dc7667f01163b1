using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>Ranks the closed sets of one problem. Every set meets the same states, losses and noise. Lower is better.</summary>
/// <param name="setting">The loop.</param>
/// <param name="schedule">The set to measure others against.</param>
internal sealed class ClosedSetScore(RoutingSetting setting, ClosedSet schedule)
{
    private const int Disturbances = 200;
    private const int MeasuredSamples = 20_000;

    // What the loop really costs matters most, but of two sets that run alike the one that promises more is better.
    private const double GuaranteeShare = 0.25;

    /// <summary>
    /// The samples before the states are those of the long run. Without noise or prices, the start is what counts.
    /// </summary>
    public int WarmUp { get; } = setting.IsScaleFree ? 0 : SamplingPlan.Settling(setting.RelaxedRadius());

    /// <summary>The figure that the design would report.</summary>
    public double Guarantee(ClosedSet set) => setting.IsScaleFree ? setting.StartCost(set.RegionsAt(0)) : set.CostPerSample;

    /// <summary>What rewiring lowers: g, or without one the promised cost of the initial state and of disturbances.</summary>
    public double Promise(ClosedSet set)
    {
        if (!setting.IsScaleFree)
        {
            return set.CostPerSample;
        }

        var random = new SeededRandom(SearchEffort.Seed);
        (RegionFinder finder, RegionFinder reference) = (Finder(set, 0), Finder(schedule, 0));
        double Ratio(double[] state) => reference.LeastValue(state) is var cost and > 0 ? finder.LeastValue(state) / cost : 1;
        double disturbed = Enumerable.Range(0, Disturbances).Average(_ => Ratio(setting.RandomStart(random)));
        return double.Lerp(Ratio(setting.Model.InitialState.ToArray()), disturbed, StateSampler.DisturbedShare);
    }

    public double Rank(ClosedSet set) =>
        setting.IsScaleFree ? Promise(set) : set.CostPerSample - ((1 - GuaranteeShare) * MeanSaving(set));

    private RegionFinder Finder(ClosedSet set, int step) => new RegionFinder(setting.Model.States).Load(set.RegionsAt(step));

    /// <summary>
    /// The true cost per sample is g, less what taking the minimum saves over following the successor. That saving varies far
    /// less than the cost, so a short run measures it well.
    /// </summary>
    private double MeanSaving(ClosedSet set)
    {
        var random = new SeededRandom(SearchEffort.Seed);
        RegionFinder[] finders = [.. set.Steps.Select((_, step) => Finder(set, step))];
        double[] state = setting.StaysAtRest ? setting.RandomStart(random) : setting.Model.InitialState.ToArray();
        double saved = 0;
        for (int sample = 0, index = finders[0].Find(state); sample < WarmUp + MeasuredSamples; sample++)
        {
            Piece piece = set.Steps[sample % finders.Length][index];
            int pattern = setting.Stepper.Step(state, piece.Region.K, random.NextDouble(), random);
            ReadOnlySpan<double> values = finders[(sample + 1) % finders.Length].Values(state);
            index = RegionFinder.Least(values);
            saved += sample < WarmUp ? 0 : values[piece.Branching.Successors[pattern]] - values[index];
        }

        return saved / MeasuredSamples;
    }
}
