using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Nodes;

/// <summary>The choices that the table does not make. The controller and the actuator should share them.</summary>
internal sealed class NodeSettings
{
    public const int DefaultSyncEvery = 4;

    /// <summary>Shown by the monitor: ASCII, at most 32 characters.</summary>
    public string Name { get; init; } = "";

    /// <summary>One value for each input, one for all of them, or none for zero. It is neither trimmed nor clamped.</summary>
    public float[] SafeOutput { get; init; } = new float[0];

    /// <summary>After a run is broken off, stay safe until reset.</summary>
    public bool Latch { get; init; }

    /// <summary>
    /// The actuator keeps an emergency stop until its operator releases it, and the controller follows the actuator.
    /// </summary>
    public bool RememberStop { get; init; }

    /// <summary>Samples between sync requests while all is well. The paths take turns.</summary>
    public int SyncEvery { get; init; } = DefaultSyncEvery;

    /// <summary>
    /// A run ends this many samples after the last sync request to arrive was sent; 0 takes the shortest that works.
    /// </summary>
    public int TimeoutSamples { get; init; }

    /// <summary>A controller with its own sensor sends nothing while its clock error may exceed this; 0 sets no limit.</summary>
    public int MaxClockErrorMicros { get; init; }

    /// <summary>An output that stays at a limit for this long is a fault; 0 sets no limit.</summary>
    public long MaxSaturationMicros { get; init; }

    /// <summary>How long after a state limit's trip the loop may start again by itself; 0 is never, as is a latch.</summary>
    public long RestartAfterMicros { get; init; }

    /// <summary>Report each sample to <see cref="Hosting.Peer.Plant"/>.</summary>
    public bool HasPlant { get; init; }

    /// <summary>Send telemetry to <see cref="Hosting.Peer.Monitor"/>.</summary>
    public bool HasMonitor { get; init; }

    /// <summary>Long enough for the slowest path alone to keep the run alive when its turn comes.</summary>
    public static int ShortestTimeout(int[] delays, int syncEvery) => LongestDelay(delays) + (syncEvery * delays.Length) + 2;

    public static int LongestDelay(int[] delays)
    {
        int longest = 0;
        foreach (int delay in delays)
        {
            longest = delay > longest ? delay : longest;
        }

        return longest;
    }

    public long TimeoutMicros(TableHeader table) =>
        (long)table.SamplePeriodMicros * (TimeoutSamples > 0 ? TimeoutSamples : ShortestTimeout(table.Delays, SyncEvery));

    public float[] SafeValues(int inputs)
    {
        float[] values = new float[inputs];
        for (int i = 0; i < inputs; i++)
        {
            values[i] = SafeOutput.Length == 1 ? SafeOutput[0] : i < SafeOutput.Length ? SafeOutput[i] : 0;
        }

        return values;
    }
}
