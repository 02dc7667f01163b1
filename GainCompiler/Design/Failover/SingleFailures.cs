using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.Design.Failover;

/// <summary>Whoever installs several paths expects to survive the death of one, and must be told if they would not.</summary>
internal static class SingleFailures
{
    public static IEnumerable<string> Warnings(DesignResult design, Job job)
    {
        Problem problem = design.Problem;
        if (problem.Paths.Count == 1 || design.MeanSquareRadius >= ClosedLoop.StableBelow || !double.IsFinite(design.Cost))
        {
            yield break;
        }

        List<string> curable = [], fatal = [];
        for (int path = 0; path < problem.Paths.Count; path++)
        {
            job.Report("Trying each path's death", (double)path / problem.Paths.Count);
            int others = problem.AllPaths & ~(1 << path);
            if (!design.Fallbacks.Any(fallback => (fallback.Alive & ~others) == 0)
                && IsStable(design, others, job.Quiet) == false)
            {
                (!problem.Routing.Failover && LivingSets.MayHold(problem, others, job) ? curable : fatal)
                    .Add(Spelling.Quote(problem.Paths[path].Name));
            }
        }

        if (curable.Count > 0)
        {
            yield return $"If {string.Join(" or ", curable)} dies, this design loses the plant, because it leans on that path. "
                + "Set routing.failover to true, to switch to a design for the paths that remain.";
        }

        if (fatal.Count > 0)
        {
            yield return $"If {string.Join(" or ", fatal)} dies, the plant is lost even with routing.failover: no design for the "
                + "remaining paths was found that holds it. Lower their loss or delay, or add a path.";
        }
    }

    /// <returns>Null if that cannot be judged.</returns>
    private static bool? IsStable(DesignResult design, int alive, Job job)
    {
        var loop = new Loop(design.Problem.WithLiving(alive));
        try
        {
            return StaticDesigner.PeriodOf(design) is { } period
                ? design.Policy.Steps.Count < period ? null : new WholeLoop(loop, design.Law, period, job).IsStable()
                : design.Problem.Horizon < SampledGrowth.LeastHorizon ? null : new SampledGrowth(design, loop).IsStable();
        }
        catch (CheckFailedException)
        {
            return null;
        }
    }
}
