using System.Numerics;
using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>
/// Runs the model's closed loop in double precision, with no input limits. Each run has its own random stream, so the result
/// does not depend on the number of cores.
/// </summary>
internal sealed class LoopSampler(Problem problem)
{
    private readonly LoopStepper _stepper = new(problem);

    private readonly double[] _priceOfMask =
    [
        .. Enumerable.Range(0, problem.AllPaths + 1)
            .Select(mask => problem.Paths.Where((_, path) => LossLaw.Has(mask, path)).Sum(path => path.Price)),
    ];

    private delegate (int Paths, int Region) Controller(int sample, double[] state, double[] commands);

    public LoopSample Run(Policy policy, SamplingPlan plan, Job job) => Sample(() => MinimumRule(policy), plan, job);

    /// <param name="createLaw">Called once for each batch of runs, which then take turns at each sample.</param>
    /// <param name="plan">What to sample.</param>
    /// <param name="job">For progress.</param>
    public LoopSample Run(Func<SampledLaw> createLaw, SamplingPlan plan, Job job) => Sample(
        () =>
        {
            SampledLaw law = createLaw();
            return (sample, state, commands) => (law(sample, state, commands), 0);
        },
        plan,
        job);

    private Controller MinimumRule(Policy policy)
    {
        var finder = new RegionFinder(_stepper.Layout.States);
        IReadOnlyList<Region> regions = [];
        int loaded = -1;
        return (sample, state, commands) =>
        {
            if (sample != loaded)
            {
                (loaded, regions) = (sample, policy.At(sample));
                if (regions.Count > 1)
                {
                    finder.Load(regions);
                }
            }

            int chosen = regions.Count > 1 ? finder.Find(state) : 0;
            LoopStepper.Command(regions[chosen].K, state, commands);
            return (regions[chosen].Paths, chosen);
        };
    }

    private LoopSample Sample(Func<Controller> createController, SamplingPlan plan, Job job)
    {
        int kept = Math.Min(plan.KeptRuns, plan.Runs);
        IEnumerable<int> keptSamples = Enumerable.Range(0, kept > 0 ? plan.Samples : 0);
        var result = new LoopSample(
            plan.Samples - plan.WarmUp,
            new double[plan.Runs],
            new double[plan.Runs],
            new double[plan.Runs],
            [.. keptSamples.Select(_ => new double[kept][])],
            [.. keptSamples.Select(_ => new int[kept])]);

        // The runs of a batch move in step, so that each step's regions are loaded once for all of them.
        int batchSize = Math.Clamp(plan.Runs / 4, 8, 128);
        int batches = ((plan.Runs - 1) / batchSize) + 1;
        int done = 0;
        Parallel.For(0, batches, new ParallelOptions { CancellationToken = job.Cancellation }, batch =>
        {
            int first = batch * batchSize;
            RunBatch(createController(), plan, first, Math.Min(batchSize, plan.Runs - first), result, job.Cancellation);
            job.Report("Sampling the loop", (double)Interlocked.Increment(ref done) / batches);
        });
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunBatch(Controller controller, SamplingPlan plan, int first, int count, LoopSample result, CancellationToken stop)
    {
        double[][] states =
            [.. Enumerable.Range(first, count).Select(run => Augmented(plan.Start?.Invoke(run) ?? problem.InitialState))];
        SeededRandom[] randoms = [.. Enumerable.Range(first, count).Select(run => new SeededRandom(plan.Seed, run))];
        double[] commands = new double[_stepper.Layout.Commands];
        double[] next = new double[_stepper.Layout.States];
        for (int sample = 0; sample < plan.Samples && !stop.IsCancellationRequested; sample++)
        {
            for (int i = 0, run = first; i < count; i++, run++)
            {
                (int paths, int region) = controller(sample, states[i], commands);
                if (run < plan.KeptRuns)
                {
                    (result.States[sample][run], result.Regions[sample][run]) = ([.. states[i]], region);
                }

                if (sample >= plan.WarmUp)
                {
                    result.RunControlCosts[run] += StageCost(states[i], commands);
                    result.RunCosts[run] += _priceOfMask[paths];
                    result.RunPackets[run] += BitOperations.PopCount((uint)paths);
                }

                _stepper.Advance(states[i], commands, _stepper.Patterns[_stepper.PatternAt(randoms[i].NextDouble())].Arrived, next);
                _stepper.Disturb(next, randoms[i]);
                FlushToZero(next);
                (states[i], next) = (next, states[i]);
            }
        }

        for (int i = 0, run = first; i < count; i++, run++)
        {
            result.RunControlCosts[run] +=
                plan.Samples == problem.Horizon ? LoopStepper.Weigh(problem.TerminalWeight, states[i]) : 0;
            result.RunCosts[run] += result.RunControlCosts[run];
        }
    }

    /// <summary>A settled loop would otherwise go on in subnormal numbers, which are many times slower.</summary>
    private static void FlushToZero(Span<double> state)
    {
        foreach (ref double entry in state)
        {
            entry = Math.Abs(entry) < 1e-140 ? 0 : entry;
        }
    }

    private double StageCost(double[] state, double[] commands)
    {
        double cost = LoopStepper.Weigh(problem.StateWeight, state);
        for (int start = 0; start < commands.Length; start += problem.InputWeight.RowCount)
        {
            cost += LoopStepper.Weigh(problem.InputWeight, commands.AsSpan(start));
        }

        return cost;
    }

    private double[] Augmented(Vector plantState) => [.. plantState, .. new double[_stepper.Layout.States - plantState.Count]];
}
