namespace Gainc.Firmware.Wire;

/// <summary>What became of an order. The numbers are sent, so they never change.</summary>
internal enum Verdict
{
    Done = 0,

    /// <summary>Its ticket is old, used or from another boot. The answer has a new one.</summary>
    Stale = 1,

    /// <summary>This node has no such thing to do: no reference, nothing to zero, or nowhere to keep a table.</summary>
    Unsupported = 2,

    OutOfRange = 3,
    Running = 4,
    NotStopped = 5,

    /// <summary>Only a reset at the node clears a latch.</summary>
    Latched = 6,

    StorageFailed = 7,

    /// <summary>The upload is not at that step, as after a restart.</summary>
    OutOfTurn = 8,

    Damaged = 9,

    /// <summary>The table does not suit the node's configuration.</summary>
    Unsuited = 10,

    /// <summary>The node runs a law that is compiled into its image, for another table.</summary>
    GeneratedLaw = 11,

    NewLimits = 12,

    /// <summary>The node is about to restart with a new table.</summary>
    Restarting = 13,
}
