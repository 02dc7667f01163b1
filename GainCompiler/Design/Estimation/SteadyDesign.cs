using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Estimation;

/// <summary>Gains for one period of a schedule, with the estimator that goes with them.</summary>
/// <param name="Steps">Their P is a cost-to-go of the estimate alone, and says nothing exact about the whole loop.</param>
/// <param name="SearchModel">
/// The loop as the estimate sees it, on which other gains or regions can be sought for this estimator.
/// </param>
internal sealed record SteadyDesign(Region[] Steps, Estimator? Estimator, LoopModel SearchModel)
{
    public int[] Schedule => [.. Steps.Select(step => step.Paths)];

    public Policy Policy => new([.. Steps.Select(step => new[] { step })], Cyclic: true);

    /// <summary>The long run of these gains on a loop.</summary>
    public WholeLoop On(Loop loop, Job job, Func<LoopBlocks, Block[]>? nudged = null) => new(
        loop,
        new ControlLaw([new PathSetLaw(loop.Problem.AllPaths, Policy, Estimator, loop.Losses.Delivery)])
        {
            Tracking = Tracking.Of(loop.Problem.Plant),
        },
        Steps.Length,
        job,
        nudged);
}
