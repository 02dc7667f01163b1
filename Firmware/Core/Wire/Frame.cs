namespace Gainc.Firmware.Wire;

/// <summary>
/// What every datagram shares: a header, a body of fixed length, then the tag. docs/wire-protocol.md has the rest.
/// </summary>
internal static class Frame
{
    public const byte Magic = 0xC7;
    public const byte Version = 1;

    public const int MagicAt = 0;
    public const int VersionAt = 1;
    public const int KindAt = 2;
    public const int PathAt = 3;
    public const int TableAt = 4;
    public const int RunAt = 8;
    public const int HeaderBytes = 16;

    /// <summary>The first half of the HMAC-SHA256 of everything before it.</summary>
    public const int TagBytes = 16;

    /// <summary>An ESP32 does not reassemble anything longer.</summary>
    public const int MaxBytes = 1472;

    public const int MaxPaths = 8;

    /// <summary>Every <see cref="PacketKind"/> is below this.</summary>
    public const int KindLimit = 64;

    /// <summary>Where a packet of this kind names its due sample; -1 if it is no command.</summary>
    public static int DueAt(PacketKind kind) => kind switch
    {
        PacketKind.Command => CommandLayout.Due,
        PacketKind.TimedCommand => TimedCommandLayout.Due,
        _ => -1,
    };

    /// <summary>Whether a kind goes along a path from the controller to the actuator.</summary>
    public static bool TravelsForward(PacketKind kind) =>
        kind is PacketKind.Command or PacketKind.TimedCommand or PacketKind.SyncRequest or PacketKind.Probe;

    /// <summary>Whether a kind goes along a path from the actuator to the controller.</summary>
    public static bool TravelsBack(PacketKind kind) => kind is PacketKind.SyncReply or PacketKind.Receipt;
}
