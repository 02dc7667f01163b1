namespace Gainc.Firmware.Wire;

/// <summary>What an order from the bench asks of a node. The numbers are sent, so they never change.</summary>
internal enum OrderKind
{
    /// <summary>Only answer.</summary>
    Ask = 0,

    /// <summary>Stream samples to the monitor for a few seconds more.</summary>
    Watch = 1,

    Stop = 2,
    Start = 3,
    Reference = 4,
    Zero = 5,

    /// <summary>Store a piece of a new table. The piece at offset 0 begins an upload.</summary>
    Store = 6,

    /// <summary>Check the stored table against this node.</summary>
    Verify = 7,

    /// <summary>Restart with the verified table.</summary>
    Switch = 8,
}
