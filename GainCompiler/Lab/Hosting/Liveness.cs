using Gainc.Design.Problems;
using Gainc.Firmware.Nodes;

namespace Gainc.Lab.Hosting;

/// <summary>How long an actuator should wait for a sign of life before it goes safe.</summary>
internal static class Liveness
{
    private const double FalseAlarm = 1e-9;
    private const int MostExtraSamples = 100;

    /// <summary>The shortest timeout at which the paths' stated losses, if independent, practically never end a run.</summary>
    public static int TimeoutSamples(IReadOnlyList<NetworkPath> paths, int syncEvery = NodeSettings.DefaultSyncEvery)
    {
        int shortest = NodeSettings.ShortestTimeout([.. paths.Select(path => path.Delay)], syncEvery);
        int timeout = shortest;
        while (timeout < shortest + MostExtraSamples && ChanceOfSilence(timeout) > FalseAlarm)
        {
            timeout++;
        }

        return timeout;

        // Once a round of replies is missed, every path is tried every sample; those tries must still arrive in time.
        double ChanceOfSilence(int samples) => paths.Aggregate(1.0, (chance, path) =>
            chance * Math.Pow(path.Loss, Math.Max(1, samples - (syncEvery * paths.Count) - (2 * path.Delay) - 1)));
    }
}
