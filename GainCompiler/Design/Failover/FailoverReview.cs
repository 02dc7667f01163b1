using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Failover;

/// <summary>What happens when all but some paths die.</summary>
/// <param name="Alive">Bit i is path i.</param>
/// <param name="Design">Null if none was found that holds the plant.</param>
/// <param name="Notice">The mean samples from their death until the controller stops counting on dead paths.</param>
/// <param name="NoticeOneWay">The same if they are dead only towards the actuator.</param>
internal sealed record Failure(int Alive, DesignResult? Design, double Notice, double NoticeOneWay);

/// <summary>What failover gives and what it costs. All but the designs' own costs is simulated, with a fixed seed.</summary>
/// <param name="Failures">For each set that was tried, from the one with all paths.</param>
/// <param name="FalseAlarms">What taking living paths for dead adds to the normal cost, as a share of it.</param>
/// <param name="FalseAlarmsError">Its standard error.</param>
/// <param name="OnAir">Packets a sample in all.</param>
/// <param name="OnAirWithout">The same without failover.</param>
internal sealed record FailoverReview(
    IReadOnlyList<Failure> Failures, double FalseAlarms, double FalseAlarmsError, double OnAir, double OnAirWithout)
{
    private const int Deaths = 400;

    /// <returns>Null for a design without failover.</returns>
    public static FailoverReview? Of(DesignResult design, Job job)
    {
        if (design.Detection is not { } detection)
        {
            return null;
        }

        Problem problem = design.Problem;
        job.Report("Measuring failover", 0);
        Failure[] failures = [.. LivingSets.Tried(problem).Select(alive => new Failure(
            alive,
            design.Fallbacks.FirstOrDefault(fallback => fallback.Alive == alive),
            NoticeTime(design, alive, bothWays: true),
            NoticeTime(design, alive, bothWays: false)))];

        var trials = new OutageTrials(design, job, thoroughness: 3);
        (LoopSample doubting, LoopSample trusting) = (trials.Normal(detection), trials.Normal(null));
        double normal = Math.Max(trusting.MeanCost, double.Epsilon);
        double[] added = [.. doubting.RunCosts.Zip(trusting.RunCosts, (with, without) => (with - without) / normal)];
        return new FailoverReview(
            [new Failure(problem.AllPaths, design, 0, 0), .. failures],
            added.Average(),
            LoopSample.ErrorOfMean(added),
            Airtime.Of(design, job).Total,
            Airtime.Of(design with { Detection = null }, job).Total);
    }

    private static double NoticeTime(DesignResult design, int alive, bool bothWays)
    {
        (Problem problem, Detection detection, ControlLaw law) = (design.Problem, design.Detection!, design.Law);

        // The death has been noticed once the law in use needs no dead path, or where there is no such law, once it is believed.
        bool hasLaw = law.Choose(alive, inUse: 0) > 0;
        int Needed(int believed) => hasLaw ? law.Laws[law.Choose(believed, inUse: 0)].Alive : believed;
        (var losses, var random) = (LossProcess.Of(problem), new SeededRandom(1));
        int[] delays = [.. problem.Paths.Select(path => path.Delay)];
        var watch = new PathWatch(detection, delays);
        long total = 0;
        for (int death = 0; death < Deaths; death++)
        {
            watch.Reset();
            int diesAt = (2 * (delays.Max() + detection.Beat)) + 20 + (death % detection.Beat);
            (int? ahead, int? back) = (null, null);
            for (int k = 0; ; k++)
            {
                int living = k < diesAt ? problem.AllPaths : alive;
                (ahead, back) = (losses.Draw(ahead, random.NextDouble()), losses.Draw(back, random.NextDouble()));
                if ((Needed(watch.Believe(bothWays ? back.Value & living : back.Value)) & ~alive) == 0 && k >= diesAt)
                {
                    total += k + 1 - diesAt;
                    break;
                }

                watch.Pass(sent: 0, ahead.Value & living);
            }
        }

        return (double)total / Deaths;
    }
}
