namespace Gainc.Firmware.Hosting;

/// <summary>
/// Whom a node sends to. Peers 0 to 7 are the paths: a controller's first hop on each, and an actuator's first hop back.
/// Addresses are fixed because learning a sender's address allocates on the device.
/// </summary>
internal static class Peer
{
    /// <summary>A relay's neighbour towards the actuator.</summary>
    public const int Next = 0;

    /// <summary>A relay's neighbour towards the controller.</summary>
    public const int Previous = 1;

    /// <summary>The rig or an external plant.</summary>
    public const int Plant = 8;

    /// <summary>The computer that takes telemetry and probe results.</summary>
    public const int Monitor = 9;

    public const int Count = 10;

    /// <summary>Add a port's number, for that port on the monitor's computer. A node can be made to send nowhere else.</summary>
    public const int MonitorHost = 0x10000;
}
