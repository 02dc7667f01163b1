using Gainc.Design.Problems;
using Gainc.Firmware.Nodes;

namespace Gainc.Simulation.Hosting;

/// <summary>How long an actuator should wait for a sign of life before it goes safe.</summary>
internal static class Liveness
{
    private const double FalseAlarm = 1e-9;
    private const int MostExtraSamples = 100;

    // A site is read before the design chooses its beat, and only a price makes that longer than a sample.
    private const int SlowestPricedBeat = 8;

    /// <summary>
    /// The shortest timeout at which the paths' stated losses and bursts practically never end a run. With failover, that holds
    /// for each path alone.
    /// </summary>
    public static int TimeoutSamples(Problem problem, int syncEvery = NodeSettings.DefaultSyncEvery)
    {
        IReadOnlyList<NetworkPath> paths = problem.Paths;
        int beat = !problem.Routing.Failover ? 0 : paths.Any(path => path.Price > 0) ? SlowestPricedBeat : 1;
        int shortest = NodeSettings.ShortestTimeout([.. paths.Select(path => path.Delay)], syncEvery);
        int round = syncEvery * paths.Count;
        NetworkPath[][] survivors =
            beat == 0 ? [[.. paths]] : [.. paths.Where(path => path.Loss < 1).Select(path => new[] { path })];
        int timeout = shortest;
        while (timeout < shortest + MostExtraSamples && survivors.Any(living => ChanceOfSilence(living) > FalseAlarm))
        {
            timeout++;
        }

        return timeout;

        double ChanceOfSilence(NetworkPath[] living)
        {
            // Each path is tried once a round, or a beat, until the quickest one's answer is overdue. Then it is tried in
            // every sample.
            int alarmed = (2 * living.Min(path => path.Delay)) + Math.Max(round, 2 * beat) + syncEvery;
            int gap = beat == 0 ? round : Math.Min(round, beat);
            return living.Aggregate(1.0, (chance, path) => chance * ChanceOfLosingAll(path, timeout - path.Delay, alarmed, gap));
        }
    }

    /// <summary>Of the packets that a path is sure to carry in this many samples after the last one that arrived.</summary>
    private static double ChanceOfLosingAll(NetworkPath path, int samples, int alarmed, int gap)
    {
        int spaced = Math.Min(samples, alarmed) / gap, consecutive = Math.Max(0, samples - alarmed - 1);
        if (path.Burst is not { } burst || path.Loss is 0 or 1)
        {
            return Math.Pow(path.Loss, spaced + consecutive);
        }

        // A loss follows a loss n samples earlier with probability p + (1 - p) m^n, where m = 1 - 1 / (burst (1 - p)).
        double memory = Math.Max(0, 1 - (1 / (burst * (1 - path.Loss))));
        double AfterLoss(int apart) => path.Loss + ((1 - path.Loss) * Math.Pow(memory, apart));
        return spaced == 0
            ? (consecutive == 0 ? 1 : path.Loss * Math.Pow(AfterLoss(1), consecutive - 1))
            : path.Loss * Math.Pow(AfterLoss(gap), spaced - 1) * Math.Pow(AfterLoss(1), consecutive);
    }
}
