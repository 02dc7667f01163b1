using System.Text.Json;
using Gainc.Firmware.Status;

namespace Gainc.Simulation.Status;

/// <summary>The firmware's numbers in words. docs/faults.md has the full table.</summary>
internal static class FaultText
{
    public static string Label(Fault fault) => Enum.IsDefined(fault) ? $"fault {(int)fault} {fault}" : $"fault {(int)fault}";

    /// <summary>A state, role or counter as JSON and CSV name it.</summary>
    public static string Key<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    /// <summary>The state and the fault with its cause and remedy, without a full stop.</summary>
    public static string Describe(NodeState state, Fault fault) =>
        fault == Fault.None ? Key(state) : $"{Key(state)}, {Label(fault)}: {Advice(fault)}";

    private static string Advice(Fault fault) => fault switch
    {
        Fault.NoPeer => "the other end has not been heard; check that it is up, its address, and any firewall",
        Fault.LinkLost => "no sync packet got through in time, or the other end restarted; it clears by itself unless latched",
        Fault.EmergencyStop => "the stop circuit opened; close it, then reset the controller and the actuator, "
            + "or with rememberStop cycle the enable switch",
        Fault.Disabled => "an enable switch is off; switch it on",
        Fault.NonFinite => "a measurement or command was not finite; check the sensor, and whether the plant has run away",
        Fault.HorizonEnded => "the design's last sample has passed; reset the controller for another run",
        Fault.WrongKey => "packets arrive with wrong signatures; give every node the files of one bundle",
        Fault.WrongTable => "the other end has another table; give every node the files of one bundle",
        Fault.WrongVersion => "the other end speaks another version of the protocol; use one release on every node",
        Fault.RivalController => "another controller holds the actuator; after a restart this clears by itself",
        Fault.NoState => "no fresh state has come; start the rig or the plant, or check the sensor",
        Fault.ClockUncertain => "the clock's error bound is above its limit; restore the quick path, or raise the limit",
        Fault.Stopped => "the loop was stopped by an order; start it with 'gainc set --start'",
        Fault.StateLimit => "a state left its limits; find out why, then cycle the controller's enable switch or reset it",
        Fault.OutsideStartRange => "a state is over half way to its limit; bring the plant nearer its set point",
        Fault.LastingSaturation => "an output stayed at its limit; look for a jam or a frozen sensor, then reset the actuator",
        Fault.TooFewPaths => "the paths believed alive cannot hold the plant; restore a path",
        Fault.OldRelay => "a path drops the packets that a bias or failover needs; flash this release on its relays",
        Fault.NotZeroed => "an encoder waits to be zeroed; put the plant at its zero, and run 'gainc set --zero'",
        _ => "see docs/faults.md",
    };
}
