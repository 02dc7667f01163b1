using System.Net;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Design.Text;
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
        [.. NetworkWarnings(site), .. site.Plant == PlantKind.Io ? OutputWarnings(site, problem.Plant) : []];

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

    private static IEnumerable<string> OutputWarnings(Site site, Plant plant)
    {
        if (!site.Actuator.Pins.Any(pin => pin.Job == "stop"))
        {
            yield return "The actuator drives a real plant and has no emergency stop. Give actuator.pins.stop.";
        }

        foreach ((int i, SiteOutput output) in site.Actuator.Outputs.Index())
        {
            string input = Spelling.Quote(plant.InputSignals[i].Name);
            (float least, float most) = output.DirectionPin is null ? output.Range : (-output.Range.High, output.Range.High);
            float safe = site.Loop.SafeOutput[i];
            if (safe < least || safe > most)
            {
                yield return $"The safe output of {input}, {Numeral.Show(safe)}, is outside its range, so the pin will give "
                    + $"{Numeral.Show(Math.Clamp(safe, least, most))}. Change loop.safeOutput or the range.";
            }

            if ((float)plant.InputMin[i] < least || (float)plant.InputMax[i] > most)
            {
                string remedy = double.IsFinite(plant.InputMin[i]) || double.IsFinite(plant.InputMax[i])
                    ? $"inside the problem's limits of {Numeral.Show(plant.InputMin[i])} and {Numeral.Show(plant.InputMax[i])}. "
                        + "Widen the output's range, or narrow those limits to it"
                    : "which the problem does not know. Give plant.inputMin and plant.inputMax";
                yield return $"The pin of {input} stops at {Numeral.Show(least)} and {Numeral.Show(most)}, {remedy}, "
                    + "so that the simulator clamps where the pin does and the actuator counts it.";
            }

            bool safeWhenLow = output.Duty.Low < output.Duty.High && (output.DirectionPin is null ? safe <= least : safe == 0);
            if (!safeWhenLow && !site.Actuator.Pins.Any(pin => pin.Job == "driver"))
            {
                yield return $"While the board starts, its pins are idle, and an idle pin is not the safe output of {input}. "
                    + "Wire the driver's enable to actuator.pins.driver, with a pull-down.";
            }
        }
    }
}
