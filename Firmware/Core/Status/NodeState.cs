namespace Gainc.Firmware.Status;

internal enum NodeState
{
    /// <summary>The output is safe, and the loop starts by itself once it can.</summary>
    Waiting = 0,

    Running = 1,

    /// <summary>A finite horizon has ended.</summary>
    Finished = 2,

    /// <summary>The output stays safe until the node is reset.</summary>
    Latched = 3,

    /// <summary>The paths are being measured, with the output safe.</summary>
    Probing = 4,
}
