using Gainc.Firmware.Nodes;
using Gainc.Firmware.Tables;

namespace Gainc.FieldTools.Probing;

/// <summary>What to measure, and for how long. With neither limit, it goes on until it is interrupted.</summary>
/// <param name="Names">One for each of the table's paths.</param>
internal sealed record ProbePlan(TableHeader Table, IReadOnlyList<string> Names)
{
    public const int DefaultWaitSeconds = 600;

    /// <summary>Stop once each path has this many rows.</summary>
    public long? Samples { get; init; }

    /// <summary>Measure the probes sent within this long of the first.</summary>
    public double? Seconds { get; init; }

    /// <summary>Give up after this long with nothing new measured.</summary>
    public double WaitSeconds { get; init; } = DefaultWaitSeconds;

    /// <summary>A slower probe counts as lost. The default leaves room for deadlines well past the table's.</summary>
    public long LostAfterMicros { get; init; } =
        Math.Max(1_000_000, 2L * (NodeSettings.LongestDelay(Table.Delays) + 1) * Table.SamplePeriodMicros);

    public int Paths => Table.Paths;

    public long PeriodMicros => Table.SamplePeriodMicros;
}
