using System.Text;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Sites;
using Gainc.Design.Problems;
using Gainc.Firmware.Configuration;
using Gainc.Simulation.Rig;

namespace Gainc.Deployment.Checking;

/// <summary>A site's real plant, played by the rig: every node inside it, on simulated pins and in virtual time.</summary>
internal static class Rehearsal
{
    /// <summary>The site's loop settings, on the problem's own paths. Nothing is sent to the site's addresses.</summary>
    public static RigLayout LayoutOf(Site site, Problem problem)
    {
        RigLayout inside = RigLayout.Inside(problem);
        Site simulated = site with { Plant = PlantKind.Rig, Probe = false };
        return inside with
        {
            Nodes =
            [
                inside.Controller with { Settings = ConfigOf(simulated, site.Controller).Settings },
                inside.Actuator with { Settings = ConfigOf(simulated, site.Actuator).Settings },
                .. inside.Nodes.Skip(2),
            ],
            Monitor = new UdpAddress([127, 0, 0, 1], 9),
        };
    }

    /// <param name="site">Its controller and its actuator must each know their board.</param>
    public static RigPlan OnPins(this RigPlan plan, Site site) => plan with
    {
        VirtualTime = true,
        Wiring = new SimulatedPins(site, plan.Truth, node => ConfigOf(site with { Plant = PlantKind.Io }, node), plan.Seed),
    };

    private static NodeConfig ConfigOf(Site site, SiteNode node) =>
        NodeConfig.Parse(Encoding.UTF8.GetBytes(ConfigWriter.Write(site, node, new byte[NodeConfig.KeyBytes])));
}
