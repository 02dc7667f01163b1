using System.Net;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Firmware.Configuration;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Rig;

namespace Gainc.Deployment.Bundles;

/// <summary>Sets up the rig for a bundle.</summary>
internal static class BundleRig
{
    /// <summary>As a bundle's site file says. It is not for a real plant, which can only be rehearsed.</summary>
    public static RigLayout LayoutOf(Bundle bundle)
    {
        Site site = bundle.Site;
        bool endsInside = site.Controller.Place == NodePlace.Rig && site.Actuator.Place == NodePlace.Rig;
        string? obstacle =
            site.Probe ? "its controller's mode is \"probe\". Set it to \"control\""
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
                node.Role, bundle.ConfigOf(node).Settings, Addresses.From(node.Address), node.Place != NodePlace.Rig,
                node.Path))],
            [.. Enumerable.Range(0, site.Paths).Select(site.EmulatorAddress).OfType<IPEndPoint>().Select(Addresses.From)],
            external ? new UdpAddress(site.Actuator.Address.Address.GetAddressBytes(), 0) : Addresses.From(site.PlantAddress),
            Addresses.From(site.Monitor))
        {
            ExternalPlant = external ? new ExternalPlantAddress(Addresses.From(site.PlantAddress), bundle.Key) : null,
        };
    }
}
