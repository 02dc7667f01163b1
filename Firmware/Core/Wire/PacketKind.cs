namespace Gainc.Firmware.Wire;

internal enum PacketKind
{
    Command = 1,
    SyncRequest = 2,
    SyncReply = 3,
    State = 4,
    Output = 5,
    Hello = 6,
    Decision = 7,
    Telemetry = 8,
    Probe = 9,
    ProbeReport = 10,
    TimedCommand = 11,
    Receipt = 12,
    Observation = 13,
    Order = 16,
    Answer = 17,
    Stream = 18,
}
