using Gainc.Design.Model;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Samples the states that matter to a policy: mostly those of the problem's own run, and some that follow disturbances in any
/// direction at any time, so that the regions are good away from the initial state too.
/// </summary>
internal sealed class StateSampler
{
    public const double DisturbedShare = 0.15;
    private const double LeastRenewal = 0.02;

    private readonly RegionFinder _finder;
    private readonly Particles _own;
    private readonly Particles _disturbed;

    /// <param name="setting">The loop.</param>
    /// <param name="count">The states at each step.</param>
    /// <param name="cyclic">One set of regions serves all steps, so a run that settles must start again.</param>
    /// <param name="random">Shared with nothing that runs at the same time.</param>
    public StateSampler(RoutingSetting setting, int count, bool cyclic, SeededRandom random)
    {
        double[] Disturbance() => setting.RandomStart(random);
        _finder = new RegionFinder(setting.Model.States);
        _own = new Particles(
            setting,
            count - (count / 4),
            setting.StaysAtRest ? Disturbance : setting.Model.InitialState.ToArray,
            cyclic && setting.IsScaleFree ? 0 : null,
            random);
        _disturbed = new Particles(setting, count / 4, Disturbance, LeastRenewal, random);
    }

    /// <inheritdoc cref="Particles.CostLeft"/>
    public double CostLeft => _own.CostLeft;

    /// <summary>The states at this step, which then move on under its regions.</summary>
    public List<WeightedState> Step(IReadOnlyList<Region> regions)
    {
        List<WeightedState> visited = [];
        _own.Step(_finder.Load(regions), 1 - DisturbedShare, visited);
        _disturbed.Step(_finder, DisturbedShare, visited);
        return visited;
    }
}
