using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Failover;

/// <summary>
/// Adds a design for each set of living paths that can hold the plant, and the rule by which a dead path is noticed.
/// </summary>
internal static class FailoverDesigner
{
    /// <param name="design">For all paths. It comes back unchanged unless its problem asks for failover.</param>
    /// <param name="designer">Designs a problem by its routing, without failover.</param>
    public static DesignResult Extend(DesignResult design, Func<Problem, Job, DesignResult> designer, Job job)
    {
        Problem problem = design.Problem;
        if (!problem.Routing.Failover || problem.Paths.Count == 1)
        {
            return design;
        }

        int[] sets = LivingSets.Tried(problem);
        List<DesignResult> fallbacks = [];
        foreach ((int index, int alive) in sets.Index())
        {
            Job ofSet = job.Part("Designing for failed paths", index, sets.Length);
            IEnumerable<Problem> ways = LivingSets.MayHold(problem, alive, ofSet) ? LivingSets.Problems(problem, alive) : [];
            if (ways.Select(living => TryDesign(living, designer, ofSet)).FirstOrDefault(set => Holds(set, design)) is { } found)
            {
                fallbacks.Add(found with { Alive = alive, RampSamples = design.RampSamples });
            }
        }

        design = design with { Fallbacks = [.. fallbacks.OrderBy(fallback => fallback.Cost)] };
        return design with { Detection = DetectionSearch.Best(design, job) };
    }

    /// <summary>
    /// A finite horizon always has a design. One that merely lasts until the end is no use, unless all paths do no more.
    /// </summary>
    private static bool Holds(DesignResult? set, DesignResult whole) =>
        set is not null && double.IsFinite(set.Cost) && (!(set.MeanSquareRadius >= 1) || whole.MeanSquareRadius >= 1);

    private static DesignResult? TryDesign(Problem living, Func<Problem, Job, DesignResult> designer, Job job)
    {
        try
        {
            return designer(living, job);
        }
        catch (GaincException refusal) when (refusal is NoDesignException or CheckFailedException)
        {
            return null;
        }
    }
}
