using Gainc.Design.Model;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Point-based value iteration over a finite horizon: sample the closed loop, sweep back keeping the backups that matter on
/// those states, and repeat. The sweep with the best guarantee wins, and the periodic schedule is the one to beat.
/// </summary>
internal sealed class FiniteBudget(RoutingSetting setting, BestSchedule periodic, SearchEffort effort)
{
    private const int WholeSweeps = 2;
    private const int MostSweeps = 3;
    private const int MostSweepsOfSettlingRun = 5;
    private const int MostThoroughness = 3;
    private const double NegligibleCost = 1e-3;

    private readonly PieceChooser _chooser = new(setting);

    /// <summary>
    /// Region 0 of every step is the schedule's, so no state costs more than under it. A tiny budget cannot spare it.
    /// At rest, one region of the budget may have gone to <see cref="SilentAtRest"/>.
    /// </summary>
    private bool KeepsSchedule => effort.Regions >= (setting.StaysAtRest ? 3 : 4);

    /// <summary>The first steps of the horizon.</summary>
    /// <param name="count">How many.</param>
    /// <param name="after">The pieces of the step that follows them.</param>
    /// <param name="job">For progress.</param>
    public IReadOnlyList<Region>[] Solve(int count, IReadOnlyList<Region> after, Job job)
    {
        IReadOnlyList<Region>[] scheduled = [.. periodic.Design.Policy.Steps.Take(count), after];
        IReadOnlyList<Region>[] best = scheduled, latest = scheduled;
        int sweeps = (int)Math.Clamp(
            effort.AffordableSteps / count, WholeSweeps, setting.IsScaleFree ? MostSweepsOfSettlingRun : MostSweeps);
        int costlySteps = count;
        for (int sweep = 0; sweep < sweeps && count > 0; sweep++)
        {
            // Later sweeps spend the same work on fewer steps: those before the run has settled.
            int length = sweep < WholeSweeps ? count : costlySteps;
            double spare = Math.Max(count, Math.Min(effort.AffordableSteps / sweeps, 100)) / length;
            int thoroughness = sweep < WholeSweeps ? 1 : (int)Math.Clamp(spare, 1, MostThoroughness);
            (List<List<WeightedState>> states, costlySteps) = Explore(latest, length, thoroughness * effort.States, sweep);
            latest = [.. latest];
            for (int step = states.Count - 1; step >= 0; step--)
            {
                job.Report("Choosing regions", (sweep + 1 - ((double)step / states.Count)) / sweeps);
                latest[step] = Choose(scheduled[step][0], latest[step + 1], states[step], thoroughness * effort.Proposals);
            }

            // A later sweep wins a tie, because its regions serve other states better.
            bool better = setting.StartCost(latest[0]) is var cost and >= 0 && cost <= (1 + 1e-12) * setting.StartCost(best[0]);
            best = better || (setting.StaysAtRest && KeepsSchedule) ? latest : best;
        }

        return best[..count];
    }

    private (List<List<WeightedState>> States, int CostlySteps) Explore(
        IReadOnlyList<Region>[] steps, int length, int count, int sweep)
    {
        var sampler = new StateSampler(setting, count, cyclic: false, new SeededRandom(SearchEffort.Seed, sweep));
        List<List<WeightedState>> states = [];
        int costlySteps = 0;
        while (states.Count < length)
        {
            states.Add(sampler.Step(steps[states.Count]));
            costlySteps = setting.IsScaleFree && sampler.CostLeft < NegligibleCost ? costlySteps : states.Count;
        }

        return (states, costlySteps);
    }

    private Region[] Choose(Region scheduled, IReadOnlyList<Region> next, List<WeightedState> states, int proposals)
    {
        // Where the schedule's next piece may be gone, its action has to follow on from one that was kept.
        Region first = KeepsSchedule
            ? scheduled
            : Branching.Always(scheduled.Paths, 0, setting.Model).BackUp(setting.Model, next);
        Region[] pieces = [first, .. _chooser.Propose(next, states, proposals, scheduled).Select(piece => piece.Region)];
        return [.. _chooser.Choose(pieces, kept: KeepsSchedule ? 1 : 0, effort.Regions, states).Select(index => pieces[index])];
    }
}
