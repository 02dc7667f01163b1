namespace Gainc.Firmware.Status;

/// <summary>What a node counts, in the order in which telemetry sends it. Add only at the end.</summary>
internal enum Counter
{
    // Refused datagrams.
    Empty,
    Truncated,
    Oversized,
    Malformed,
    WrongVersion,
    WrongKey,
    WrongTable,
    WrongRun,
    Replay,
    TooFarAhead,
    NonFinite,
    RivalController,
    StaleState,

    // The loop.
    Runs,
    LinkLost,
    Overruns,
    NoState,
    Saturated,
    SendFailed,
    SyncSent,
    SyncReceived,
    Forwarded,
}
