using Gainc.Design.Problems;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;

namespace Gainc.Simulation.Rig;

/// <param name="Listen">Port 0 takes any free port.</param>
/// <param name="External">It runs on a board or in another process.</param>
/// <param name="Path">The index of a relay's path.</param>
internal sealed record RigNode(Role Role, NodeSettings Settings, UdpAddress Listen, bool External = false, int Path = 0)
{
    public string Name => Settings.Name;
}

/// <summary>The user's own plant, and the key that it shares with the rig.</summary>
internal sealed record ExternalPlantAddress(UdpAddress Address, byte[] Key);

/// <summary>Where the parts of a loop run.</summary>
/// <param name="Nodes">The controller, the actuator, then the relays; those of one path in order from the controller.</param>
/// <param name="Emulators">Where each path's link emulator listens; empty when it is out of the way.</param>
/// <param name="Plant">Where the rig listens for outputs.</param>
/// <param name="Monitor">Where the nodes send telemetry, if they do.</param>
internal sealed record RigLayout(
    byte[] Key, IReadOnlyList<RigNode> Nodes, IReadOnlyList<UdpAddress> Emulators, UdpAddress Plant, UdpAddress? Monitor = null)
{
    /// <summary>Null for the problem's own model.</summary>
    public ExternalPlantAddress? ExternalPlant { get; init; }

    public RigNode Controller => Nodes[0];

    public RigNode Actuator => Nodes[1];

    public bool HasExternalNodes => Nodes.Any(node => node.External);

    /// <summary>
    /// Everything inside the rig, on free loopback ports, under a new key. The slowest of several paths has a relay.
    /// </summary>
    public static RigLayout Inside(Problem problem, bool latch = false, float[]? safeOutput = null)
    {
        List<RigNode> nodes = [End(Role.Controller, "controller"), End(Role.Actuator, "actuator")];
        if (problem.Paths.Count > 1)
        {
            int slowest = problem.Paths.Index().MaxBy(path => (path.Item.Delay, path.Index)).Index;
            nodes.Add(new RigNode(Role.Relay, new NodeSettings { Name = "relay" }, Addresses.Loopback(), Path: slowest));
        }

        return new RigLayout(
            HmacSigner.NewKey(), nodes, [.. problem.Paths.Select(_ => Addresses.Loopback())], Addresses.Loopback());

        RigNode End(Role role, string name) => new(
            role,
            new NodeSettings
            {
                Name = name,
                Latch = latch,
                SafeOutput = safeOutput ?? [],
                TimeoutSamples = Liveness.TimeoutSamples(problem),
                HasPlant = true,
            },
            Addresses.Loopback());
    }
}
