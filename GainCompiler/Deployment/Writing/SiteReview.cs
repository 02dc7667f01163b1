using System.Net;
using Gainc.Deployment.Checking;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Writing;

/// <summary>What stands between a readable site and a loop that works on boards.</summary>
internal static class SiteReview
{
    /// <summary>A controller's heap apart from its table: the assemblies, the node, the start-up test and room for garbage.</summary>
    public const int HeapReserveBytes = 50_000;

    // The network's settings share the file system, which also needs free blocks to write to.
    private const int StorageReserveBytes = 64 * 1024;

    /// <summary>What must be filled in before any board is flashed.</summary>
    public static IReadOnlyList<string> ToFillIn(Site site)
    {
        if (!Boards(site).Any())
        {
            return [];
        }

        IEnumerable<IPEndPoint?> onComputer = [site.Monitor, site.Emulator, site.Plant == PlantKind.Io ? null : site.PlantAddress];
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

    /// <exception cref="BadInputException">A board cannot hold the table.</exception>
    public static void RequireRoom(Site site, WrittenTable table)
    {
        foreach (SiteNode node in Boards(site).Where(node => node.Role != Role.Relay))
        {
            // Only the controller keeps more of the table than its header.
            int flash = node.Board!.StorageBytes - StorageReserveBytes;
            int heap = node.Role == Role.Controller
                ? Math.Max(0, (node.HeapBytes ?? node.Board.HeapBytes) - HeapReserveBytes)
                : flash;
            if (table.Bytes.Length > Math.Min(heap, flash))
            {
                throw new BadInputException(
                    $"The table takes {table.Bytes.Length:N0} bytes, and the {(heap < flash ? "heap" : "flash")} of {node.Name} "
                    + $"({node.Board.Name}) has room for {Math.Min(heap, flash):N0}. Lower --max-bytes to that"
                    + (heap < flash ? $", or if the board has PSRAM give its heapBytes in {SiteFile.FileName}." : "."));
            }
        }
    }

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
