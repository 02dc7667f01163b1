using Gainc.Design.Problems;
using Gainc.Firmware.Nodes;

namespace Gainc.Simulation.Hosting;

/// <summary>How long an actuator should wait for a sign of life before it goes safe.</summary>
internal static class Liveness
{
    private const double FalseAlarm = 1e-9;
    private const int MostExtraSamples = 100;

    /// <summary>The shortest timeout at which the paths' stated losses, if independent, practically never end a run.</summary>
    public static int TimeoutSamples(IReadOnlyList<NetworkPath> paths, int syncEvery = NodeSettings.DefaultSyncEvery)
    {
        int shortest = NodeSettings.ShortestTimeout([.. paths.Select(path => path.Delay)], syncEvery);
        int timeout = shortest, round = syncEvery * paths.Count;

        // The paths take turns until the quickest one's reply is a round overdue. Only then is every path tried in every sample.
        int alarmed = (2 * paths.Min(path => path.Delay)) + round + syncEvery;
        while (timeout < shortest + MostExtraSamples && ChanceOfSilence(timeout) > FalseAlarm)
        {
            timeout++;
        }

        return timeout;

        double ChanceOfSilence(int samples) =>
            paths.Aggregate(1.0, (chance, path) => chance * Math.Pow(path.Loss, Tries(samples - path.Delay)));

        // The requests that a path is sure to carry in this many samples after the last one that arrived.
        int Tries(int samples) => (Math.Min(samples, alarmed) / round) + Math.Max(0, samples - alarmed - 1);
    }
}
