using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Failover;

/// <summary>Adds a design for each set of living paths that can hold the plant, and the rule by which a dead path is noticed.</summary>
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
            if (LivingSets.MayHold(problem, alive, ofSet)
                && LivingSets.Problems(problem, alive).Select(living => TryDesign(living, designer, ofSet)).FirstOrDefault(Holds) is { } found)
            {
                fallbacks.Add(found with { Alive = alive, RampSamples = design.RampSamples });
            }
        }

        design = design with { Fallbacks = [.. fallbacks.OrderBy(fallback => fallback.Cost)] };
        return design with { Detection = DetectionSearch.Best(design, job) };
    }

    /// <summary>A finite horizon always has a design, but one that merely lasts until the end does not hold the plant.</summary>
    private static bool Holds(DesignResult? design) => design is { MeanSquareRadius: null or < 1 } && double.IsFinite(design.Cost);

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
