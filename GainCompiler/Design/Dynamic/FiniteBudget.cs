using Gainc.Design.Policies;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Point-based value iteration over a finite horizon: sample the closed loop, sweep back keeping the backups that matter on
/// those states, and repeat. Region 0 of every step is the periodic schedule's, so no state costs more than under it.
/// </summary>
internal sealed class FiniteBudget(RoutingSetting setting, BestSchedule periodic, SearchEffort effort)
{
    private const int WholeSweeps = 2;
    private const double NegligibleCost = 1e-3;

    private readonly PieceChooser _chooser = new(setting);

    /// <summary>The first steps of the horizon.</summary>
    /// <param name="count">How many.</param>
    /// <param name="after">The pieces of the step that follows them.</param>
    /// <param name="job">For progress.</param>
    public IReadOnlyList<Region>[] Solve(int count, IReadOnlyList<Region> after, Job job)
    {
        IReadOnlyList<Region>[] scheduled = [.. periodic.Design.Policy.Steps.Take(count), after];
        IReadOnlyList<Region>[] best = scheduled, latest = scheduled;
        for (int sweep = 0; sweep < effort.Sweeps && count > 0; sweep++)
        {
            List<List<WeightedState>> states = Explore(latest, sweep);
            latest = [.. latest];
            for (int step = states.Count - 1; step >= 0; step--)
            {
                job.Report("Choosing regions", (sweep + 1 - ((double)step / states.Count)) / effort.Sweeps);
                latest[step] = Choose(scheduled[step][0], latest[step + 1], states[step]);
            }

            // The first sweep wins a tie with the schedule, because its regions also serve other states.
            double margin = ReferenceEquals(best, scheduled) ? 1 + 1e-12 : 1;
            best = setting.StartCost(latest[0]) <= margin * setting.StartCost(best[0]) ? latest : best;
        }

        return best[..count];
    }

    /// <summary>The states of each step. Later sweeps stop where the run has settled, and leave the steps beyond as they are.</summary>
    private List<List<WeightedState>> Explore(IReadOnlyList<Region>[] steps, int sweep)
    {
        var explorer = new Explorer(setting, effort.States, cyclic: false, new SeededRandom(SearchEffort.Seed, sweep));
        List<List<WeightedState>> states = [];
        while (states.Count < steps.Length - 1 && (sweep < WholeSweeps || !setting.IsScaleFree || explorer.CostLeft > NegligibleCost))
        {
            states.Add(explorer.Step(steps[states.Count]));
        }

        return states;
    }

    private Region[] Choose(Region scheduled, IReadOnlyList<Region> next, List<WeightedState> states)
    {
        if (effort.Regions == 1)
        {
            // With no room beside the schedule, its action must follow on from whichever piece was kept.
            scheduled = Branching.Always(scheduled.Paths, 0, setting.Model).BackUp(setting.Model, next);
        }

        Region[] pieces = [scheduled, .. _chooser.Propose(next, states, effort.Proposals).Select(piece => piece.Region)];
        return [.. _chooser.Choose(pieces, kept: effort.Regions == 1 ? 0 : 1, effort.Regions, states).Select(index => pieces[index])];
    }
}
