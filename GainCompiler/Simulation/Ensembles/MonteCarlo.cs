using Gainc.Design.Support;
using Gainc.Simulation.Batches;

namespace Gainc.Simulation.Ensembles;

/// <summary>
/// Many runs of a closed loop, on all cores. The result depends on the plan alone, and the memory not on its runs.
/// </summary>
internal static class MonteCarlo
{
    // Rounding depends on the order of a sum, so the runs are cut into shares without regard to the threads.
    private const int MaxShares = 512;

    public static SimulationResult Run(BatchProgram program, SimulationPlan plan, Job job) =>
        Run(program, plan, job, Environment.ProcessorCount);

    public static SimulationResult Run(BatchProgram program, SimulationPlan plan, Job job, int threads)
    {
        long batches = (plan.Runs + LaneBank.Lanes - 1L) / LaneBank.Lanes, samplesDone = 0;
        int shares = (int)Math.Min(batches, MaxShares), sharesTaken = 0;
        Moments[] totals = new Moments[shares], perSample = new Moments[shares];
        var tallies = new Tally[Math.Min(threads, shares)];
        Parallel.For(0, tallies.Length, thread =>
        {
            // Made on its own thread, a tally shares no cache line with another.
            Tally tally = tallies[thread] = new Tally(program, plan, samples =>
                job.Report("Simulating", (double)Interlocked.Add(ref samplesDone, samples) / batches / plan.Samples));
            for (int share; (share = Interlocked.Increment(ref sharesTaken) - 1) < shares;)
            {
                for (long batch = share; batch < batches; batch += shares)
                {
                    (Moments total, Moments each) = tally.Run(batch);
                    totals[share] = totals[share].Plus(total);
                    perSample[share] = perSample[share].Plus(each);
                }
            }
        });

        for (int share = 1; share < shares; share++)
        {
            totals[0] = totals[0].Plus(totals[share]);
            perSample[0] = perSample[0].Plus(perSample[share]);
        }

        for (int thread = 1; thread < tallies.Length; thread++)
        {
            tallies[0].Add(tallies[thread]);
        }

        return tallies[0].Result(totals[0], perSample[0]);
    }
}
