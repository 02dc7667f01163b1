using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>Reads `routing`.</summary>
internal static class RoutingReader
{
    private const int DefaultRegions = 8;

    public static Routing Read(JsonItem? routing, PathReader network, List<string> warnings)
    {
        JsonFields? fields = routing is null ? null : Keys.Of(routing, Keys.Routing);
        string? mode = fields?.Optional("mode")?.Choice("static", "dynamic");
        bool dynamic = mode == "dynamic";
        string[] otherModesKeys = dynamic ? ["schedule"] : ["maxPaths", "regions"];
        foreach (JsonItem unused in otherModesKeys.Select(key => fields?.Optional(key)).OfType<JsonItem>())
        {
            warnings.Add(mode is null
                ? throw unused.Error("this applies to dynamic routing only. Add \"mode\": \"dynamic\", or remove it.")
                : unused.Locate($"this has no effect on {mode} routing."));
        }

        Routing read = dynamic
            ? new DynamicRouting(
                ReadMaxPaths(fields!.Optional("maxPaths"), network.Paths.Count),
                ReadRegions(fields.Written("regions")))
            : new StaticRouting(ReadSchedule(fields?.Written("schedule"), network));
        return read with { Failover = fields?.Optional("failover")?.Boolean() ?? false };
    }

    private static int ReadMaxPaths(JsonItem? item, int paths) =>
        item is null || item.IsInfinity() || Spelling.Same(item.Text, "all")
            ? paths
            : Math.Min(paths, item.Integer(1, Problem.MaxPaths));

    // A null may be MATLAB's Inf or Python's None, which would mean different things here, so it is refused.
    private static int? ReadRegions(JsonItem? item) => item switch
    {
        null or { Kind: JsonKind.List, IsUnset: true } => DefaultRegions,
        _ when Spelling.Same(item.Text, "exact") => null,
        _ when Numeral.TryParse(item.Text, out double count) && count is >= 1 and <= Problem.MaxRegions
            => item.Integer(1, Problem.MaxRegions),
        _ => throw item.Expected($"a whole number from 1 to {Problem.MaxRegions}, or \"exact\""),
    };

    private static int[] ReadSchedule(JsonItem? schedule, PathReader network)
    {
        if (schedule is null or { Kind: JsonKind.Null })
        {
            return [(1 << network.Paths.Count) - 1];
        }

        IReadOnlyList<JsonItem> steps = schedule.AsList();
        if (steps.Count > Problem.MaxHorizon)
        {
            throw schedule.Error($"there are {steps.Count} steps, and the limit is {Problem.MaxHorizon}. Give one period; it "
                + "repeats.");
        }

        int[] masks = [.. steps.Select(network.ReadMask)];
        if (masks.Length > 1 && masks.Distinct().Count() == masks.Length && steps.All(step => step.Kind != JsonKind.List))
        {
            string[] names = [.. steps.Select(step => $"\"{step.Text}\"")];
            throw schedule.Error($"a flat list could mean together or in turn. Write [[{string.Join(", ", names)}]] "
                + $"to send on these paths together, or [[{string.Join("], [", names)}]] to take turns.");
        }

        return masks.Length == 0 ? [0] : masks;
    }
}
