namespace Gainc.Firmware.Status;

/// <summary>Why a node is not driving the plant. The numbers are blinked and sent, so they never change.</summary>
internal enum Fault
{
    None = 0,
    ConfigurationMissing = 1,
    ConfigurationDamaged = 2,
    TableMissing = 3,
    TableDamaged = 4,
    LawMismatch = 5,
    PeriodTooShort = 6,
    NoNetwork = 7,
    Hardware = 8,
    Crash = 9,
    NoPeer = 10,
    LinkLost = 11,
    EmergencyStop = 12,
    Disabled = 13,
    NonFinite = 14,
    HorizonEnded = 15,
    WrongKey = 16,
    WrongTable = 17,
    WrongVersion = 18,
    RivalController = 19,
    NoState = 20,
    ClockUncertain = 21,
    Stopped = 22,
    NotZeroed = 30,
    OutOfMemory = 31,
}
