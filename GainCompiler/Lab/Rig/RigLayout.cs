using System.Net;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Lab.Deployment;
using Gainc.Lab.Hosting;

namespace Gainc.Lab.Rig;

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

        return new RigLayout(HmacSigner.NewKey(), nodes, [.. problem.Paths.Select(_ => Addresses.Loopback())], Addresses.Loopback());

        RigNode End(Role role, string name) => new(
            role,
            new NodeSettings
            {
                Name = name,
                Latch = latch,
                SafeOutput = safeOutput ?? [],
                TimeoutSamples = Liveness.TimeoutSamples(problem.Paths),
                HasPlant = true,
            },
            Addresses.Loopback());
    }

    /// <summary>As a bundle's site file says.</summary>
    public static RigLayout Of(Bundle bundle)
    {
        Site site = bundle.Site;
        bool endsInside = site.Controller.Place == NodePlace.Rig && site.Actuator.Place == NodePlace.Rig;
        string? obstacle =
            site.Probe ? "its controller's mode is \"probe\". Set it to \"control\""
            : site.Plant == PlantKind.Io
                ? "its plant is real (\"io\"), which 'gainc monitor' watches. For a rig, set the plant's kind to \"rig\""
            : site.Plant == PlantKind.External && !endsInside
                ? "its nodes talk straight to an external plant, unseen by a rig. To use --plant, set the plant's kind to \"rig\""
            : null;
        if (obstacle is not null)
        {
            throw new BadInputException(
                $"The rig cannot run the site in '{bundle.Folder}': {obstacle}, and run 'gainc bundle' again.");
        }

        bool external = site.Plant == PlantKind.External;
        return new RigLayout(
            bundle.Key,
            [.. site.Nodes.Select(node => new RigNode(
                node.Role, bundle.ConfigOf(node).Settings, Addresses.From(node.Address), node.Place != NodePlace.Rig, node.Path))],
            [.. Enumerable.Range(0, site.Paths).Select(site.EmulatorAddress).OfType<IPEndPoint>().Select(Addresses.From)],
            external ? new UdpAddress(site.Actuator.Address.Address.GetAddressBytes(), 0) : Addresses.From(site.PlantAddress),
            Addresses.From(site.Monitor))
        {
            ExternalPlant = external ? new ExternalPlantAddress(Addresses.From(site.PlantAddress), bundle.Key) : null,
        };
    }
}
