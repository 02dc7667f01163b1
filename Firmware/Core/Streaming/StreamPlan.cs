using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Streaming;

/// <summary>
/// How a node batches and thins its samples to stay within its budget. The monitor works it out from the same table.
/// </summary>
internal sealed class StreamPlan
{
    /// <summary>The budget of each node: a batch at most this often, and this many bytes of records a second.</summary>
    public const int BatchMicros = 100_000, BytesPerSecond = 8000;

    public readonly int RecordBytes;

    /// <summary>The records in a packet: 0 if even one would not fit.</summary>
    public readonly int BatchSamples;

    /// <summary>Of each <see cref="WindowSamples"/>, the first <see cref="KeptSamples"/> are sent.</summary>
    public readonly int WindowSamples, KeptSamples;

    // Long stretches with long gaps, since losses and residuals can be read only from samples that follow each other.
    private const int WindowMicros = 1_000_000;

    private const int MostBatchBytes = BytesPerSecond / (WindowMicros / BatchMicros);

    public StreamPlan(TableHeader table, Role role)
    {
        RecordBytes = StreamLayout.Values + (4 * (role == Role.Actuator ? table.Inputs : ControllerValues(table)));
        if (StreamLayout.Records + RecordBytes + Frame.TagBytes > Frame.MaxBytes)
        {
            return;
        }

        int period = table.SamplePeriodMicros, wanted = ((BatchMicros - 1) / period) + 1, fitting = MostBatchBytes / RecordBytes;
        int batches = WindowMicros / BatchMicros;
        BatchSamples = wanted <= fitting ? wanted : fitting > 0 ? fitting : 1;
        WindowSamples = batches * wanted;
        long affordable = (long)WindowSamples * period / (WindowMicros / BytesPerSecond) / (BatchSamples * RecordBytes);
        KeptSamples = BatchSamples * (affordable < batches ? (int)affordable : batches);
    }

    /// <summary>The bytes of a packet, without its tag.</summary>
    public int Length => StreamLayout.Records + (BatchSamples * RecordBytes);

    /// <summary>The measurement, the commands, the estimate, the reference and the bias.</summary>
    private static int ControllerValues(TableHeader table) => table.Sensors + (table.Paths * table.Inputs)
        + (table.HasEstimator ? table.EstimatedStates : 0) + table.References + (table.HasBias ? table.Inputs : 0);
}
