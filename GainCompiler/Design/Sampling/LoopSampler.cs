using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>
/// Runs a design's whole loop in double precision, with no input limits. Each run has its own random stream, so the result does
/// not depend on the number of cores.
/// </summary>
internal sealed class LoopSampler(DesignResult design)
{
    private readonly Loop _loop = new(design.Problem);
    private readonly ControlLaw _law = design.Law;
    private readonly double[] _priceOfMask = [.. Enumerable.Range(0, design.Problem.AllPaths + 1).Select(design.Problem.Price)];

    public LoopSample Run(SamplingPlan plan, Job job) => Sample(_law, createLaw: null, plan, job);

    /// <summary>With another law in place of the design's policy, and no failover.</summary>
    /// <param name="createLaw">Called once for each batch of runs, which then take turns at each sample.</param>
    /// <param name="law">Gives the estimator and the rest, if they are not to be the design's.</param>
    public LoopSample Run(Func<SampledLaw> createLaw, SamplingPlan plan, Job job, ControlLaw? law = null) =>
        Sample((law ?? _law) with { Detection = null }, createLaw, plan, job);

    private LoopSample Sample(ControlLaw law, Func<SampledLaw>? createLaw, SamplingPlan plan, Job job)
    {
        var program = new SampleProgram(_loop, law);
        int kept = Math.Min(plan.KeptRuns, plan.Runs);
        IEnumerable<int> keptSamples = Enumerable.Range(0, kept > 0 ? plan.Samples : 0);
        var result = new LoopSample(
            plan.Samples - plan.WarmUp,
            new double[plan.Runs],
            new double[plan.Runs],
            new double[plan.Runs],
            [.. keptSamples.Select(_ => new double[kept][])],
            [.. keptSamples.Select(_ => new int[kept])])
        { RunBeatCosts = new double[plan.Runs] };

        // The runs of a batch move in step, so that each step's regions are loaded once for all of them.
        int batchSize = Math.Clamp(plan.Runs / 4, 8, 128);
        int batches = ((plan.Runs - 1) / batchSize) + 1;
        int done = 0;
        Parallel.For(0, batches, new ParallelOptions { CancellationToken = job.Cancellation }, batch =>
        {
            int first = batch * batchSize;
            SampledRun[] runs = [.. Enumerable.Range(first, Math.Min(batchSize, plan.Runs - first))
                .Select(run => new SampledRun(program, plan.Seed, run, plan.Start?.Invoke(run)))];
            RunBatch(runs, first, createLaw?.Invoke(), plan, result, job.Cancellation);
            job.Report("Sampling the loop", (double)Interlocked.Increment(ref done) / batches);
        });
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunBatch(
        SampledRun[] runs, int first, SampledLaw? law, SamplingPlan plan, LoopSample result, CancellationToken stop)
    {
        PolicyEvaluator[] policies = [.. _law.Laws.Select(own => new PolicyEvaluator(own.Policy))];
        SampledLaw[] laws = law is null ? [.. policies.Select(policy => (SampledLaw)policy.Evaluate)] : [law];
        for (int sample = 0; sample < plan.Samples && !stop.IsCancellationRequested; sample++)
        {
            int dark = plan.Dark?.Invoke(sample) ?? 0;
            for (int i = 0, run = first; i < runs.Length; i++, run++)
            {
                runs[i].Advance(laws, dark);
                ScalarStepper loop = runs[i].Stepper;
                if (run < plan.KeptRuns)
                {
                    (result.States[sample][run], result.Regions[sample][run]) =
                        ([.. loop.LawState], policies[loop.LawIndex].Region);
                }

                if (sample < plan.WarmUp)
                {
                    continue;
                }

                result.RunControlCosts[run] += loop.Cost;
                result.RunCosts[run] += _priceOfMask[loop.Sent];
                result.RunPackets[run] += int.PopCount(loop.Sent);
                if (runs[i].Watch is { } watch)
                {
                    result.RunBeatCosts[run] += _priceOfMask[watch.Beats] + (watch.Reported ? _priceOfMask[^1] : 0);
                }
            }
        }

        for (int i = 0, run = first; i < runs.Length; i++, run++)
        {
            result.RunControlCosts[run] += plan.Samples == design.Problem.Horizon ? runs[i].Stepper.TerminalCost() : 0;
            result.RunCosts[run] += result.RunControlCosts[run];
        }
    }
}
