using Gainc.Firmware.Tables;
using Gainc.Simulation.Records;

namespace Gainc.FieldTools.Recording;

/// <summary>Which of the log's columns a loop has, and the way back from their cells to a sample.</summary>
internal static class RecordingColumns
{
    public static RunLog Of(TableHeader table, IReadOnlyList<string> paths) => new(table.PlantStates, table.Inputs, paths)
    {
        Measurements = table.HasEstimator ? table.Sensors : 0,
        Loads = table.HasLoad ? table.Inputs : 0,
        References = table.References,
        Biases = table.HasBias ? table.Inputs : 0,
        Estimates = table.HasEstimator ? table.PlantStates : 0,
        HasAlive = table.HasFailover,
    };

    /// <summary>The inverse of <see cref="RunLog.Cells"/>.</summary>
    public static RunSample Row(this RunLog log, double[] cells)
    {
        int at = 1, sent = 0, arrived = 0;
        double[] state = Next(log.States);
        List<double> commands = [];
        for (int path = 0; path < log.Paths.Count; path++)
        {
            sent |= cells[at++] == 1 ? 1 << path : 0;
            commands.AddRange(Next(log.Inputs));
            arrived |= cells[at++] == 1 ? 1 << path : 0;
        }

        return new RunSample(state, sent, [.. commands], arrived, Next(log.Inputs))
        {
            Measured = Next(log.Measurements),
            Load = Next(log.Loads),
            Reference = Next(log.References),
            Bias = Next(log.Biases),
            Estimate = Next(log.Estimates),
            Alive = log.HasAlive && Next(log.Paths.Count) is var alive && !alive.Any(double.IsNaN)
                ? alive.Select((bit, path) => bit == 1 ? 1 << path : 0).Sum()
                : null,
        };

        double[] Next(int count) => count == 0 ? [] : cells[at..(at += count)];
    }
}
