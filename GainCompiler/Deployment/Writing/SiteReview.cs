using System.Net;
using Gainc.Deployment.Checking;
using Gainc.Deployment.Sites;
using Gainc.Design.Problems;

namespace Gainc.Deployment.Writing;

/// <summary>What stands between a readable site and a loop that works on boards.</summary>
internal static class SiteReview
{
    /// <summary>What must be filled in before any board is flashed.</summary>
    public static IReadOnlyList<string> ToFillIn(Site site)
    {
        if (!Boards(site).Any())
        {
            return [];
        }

        IEnumerable<IPEndPoint?> onComputer =
            [site.Monitor, site.Emulator, site.Plant == PlantKind.Io ? null : site.PlantAddress];
        return
        [
            .. Only(site.Wifi.Ssid.Length == 0, "wifi.ssid and wifi.password: the 2.4 GHz network that the boards join"),
            .. Only(onComputer.Any(IsLoopback), "computer: this computer's address on that network"),
            .. site.Nodes.Where(node => IsLoopback(node.Address)).Select(node => node.Place == NodePlace.Board
                ? $"the address of {node.Name}: a fixed address for its board"
                : $"the address of {node.Name}: one that the boards can reach. Delete it to use the computer's"),
        ];
    }

    public static IEnumerable<string> Warnings(Site site, Problem problem) =>
        [.. NetworkWarnings(site), .. site.Plant == PlantKind.Io ? new WiringReview(site, problem).Warnings() : []];

    private static IEnumerable<SiteNode> Boards(Site site) => site.Nodes.Where(node => node.Place == NodePlace.Board);

    private static bool IsLoopback(IPEndPoint? address) => address is not null && IPAddress.IsLoopback(address.Address);

    private static string[] Only(bool applies, string text) => applies ? [text] : [];

    private static IEnumerable<string> NetworkWarnings(Site site)
    {
        WifiNetwork wifi = site.Wifi;
        foreach (SiteNode node in Boards(site).Where(node => !IsLoopback(node.Address) && wifi.Gateway is null))
        {
            IPAddress host = node.Address.Address;
            IPEndPoint? stranger = site.PeersOf(node).FirstOrDefault(peer =>
                peer is not null && !IsLoopback(peer) && !wifi.SubnetOf(peer.Address).Equals(wifi.SubnetOf(host)));
            if (stranger is not null)
            {
                yield return $"{stranger.Address} is outside the subnet of {node.Name} ({host}), so it will be sought through "
                    + $"{wifi.GatewayOf(host)}. Check both addresses and wifi.netmask, or give wifi.gateway.";
            }
        }

        if (!wifi.KeepAwake && Boards(site).Any())
        {
            yield return "With wifi.keepAwake off a board's radio sleeps, which can hold each packet for 100 to 300 ms.";
        }
    }
}
