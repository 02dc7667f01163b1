using System.Text.Json.Nodes;
using Gainc.Simulation.Status;

namespace Gainc.Cli.Commands;

/// <summary>A node's counters, named alike by every command.</summary>
internal static class CountsJson
{
    public static JsonObject Of(IEnumerable<(string Name, long Value)> counts) =>
        new(counts.Select(count => KeyValuePair.Create(count.Name, (JsonNode?)count.Value)));

    /// <summary>Adds `counters` and `paths`.</summary>
    public static JsonObject AddTo(JsonObject node, Counts counts)
    {
        node["counters"] = Of(counts.General);
        node["paths"] = new JsonArray([.. Enumerable.Range(0, counts.Paths).Select(path => Of(counts.OfPath(path)))]);
        return node;
    }
}
