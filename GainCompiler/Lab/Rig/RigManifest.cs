using System.Text.Json;
using System.Text.Json.Nodes;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;
using Gainc.Lab.Hosting;

namespace Gainc.Lab.Rig;

/// <summary>What a bundle tells the rig beyond the nodes' own configurations.</summary>
/// <param name="Nodes">Every node of the loop.</param>
/// <param name="Emulator">Where the link emulator listens, or null when it is out of the way.</param>
/// <param name="FirstHops">For each path, where the emulator sends what the controller sent.</param>
internal sealed record RigManifest(IReadOnlyList<RigManifest.Entry> Nodes, UdpAddress? Emulator, IReadOnlyList<UdpAddress> FirstHops)
{
    public const string FileName = "rig.json";

    private const int Version = 1;

    public static RigManifest Load(string path)
    {
        JsonFields root = JsonText.Load(path, "rig manifest").Fields("version", "nodes", "emulator", "firstHops");
        root.CheckVersion(Version);
        return new RigManifest(
            [.. root.Required("nodes", "the loop's nodes").AsList().Select(node => node.Fields("config", "external")).Select(node =>
                new Entry(node.Required("config", "the node's configuration file").Label(), node.Optional("external")?.Boolean() ?? false))],
            root.Optional("emulator") is { } emulator ? AddressIn(emulator) : null,
            [.. root.Optional("firstHops")?.AsList().Select(AddressIn) ?? []]);

        UdpAddress AddressIn(JsonItem item) => Addresses.Parse(item.Label(), path);
    }

    public string ToJson() => new JsonObject
    {
        ["version"] = Version,
        ["nodes"] = new JsonArray([.. Nodes.Select(node => new JsonObject { ["config"] = node.Config, ["external"] = node.External })]),
        ["emulator"] = Emulator?.ToString(),
        ["firstHops"] = new JsonArray([.. FirstHops.Select(hop => (JsonNode)hop.ToString())]),
    }.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";

    /// <param name="Config">The node's configuration file, from the bundle's folder.</param>
    /// <param name="External">The node runs on a board or in another process, not in the rig.</param>
    internal sealed record Entry(string Config, bool External);
}
