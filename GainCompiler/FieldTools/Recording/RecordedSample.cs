using Gainc.Firmware.Status;
using Gainc.Simulation.Records;

namespace Gainc.FieldTools.Recording;

/// <summary>Whose part of a sample never reached the monitor. The numbers are those of a recording's `gap` column.</summary>
[Flags]
internal enum Gap
{
    None = 0,
    Controller = 1,
    Actuator = 2,
    Both = Controller | Actuator,
}

/// <summary>
/// One sample as the nodes told it. A real plant's state and load are not known, so the controller's estimates stand for them.
/// </summary>
/// <param name="Signals">NaN where a value is not known.</param>
/// <param name="Live">The output was the loop's, not the safe value.</param>
/// <param name="Fault">The actuator's.</param>
internal sealed record RecordedSample(long K, RunSample Signals, Gap Gap, bool Live, Fault Fault)
{
    /// <summary>The loop was closed, and both ends were heard.</summary>
    public bool IsWhole => Gap == Gap.None && Live;
}
