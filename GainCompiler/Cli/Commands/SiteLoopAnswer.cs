using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Checking;
using Gainc.Design.Model;
using Gainc.Design.Text;

namespace Gainc.Cli.Commands;

/// <summary>The loop that a site makes beside the one that was designed, for a person and for a script.</summary>
internal static class SiteLoopAnswer
{
    public static void Show(SiteLoop loop, DesignResult design, Reply reply, JsonObject answer)
    {
        List<string[]> rows =
        [
            [design.CostIsPerSample ? "Cost a sample" : "Total cost", DesignSummary.Cost(design.Cost), Describe(loop.Cost)],
            [
                "Mean-square radius",
                design.MeanSquareRadius is { } designed ? Readable.Number(designed) : "-",
                loop.Radius is { } radius ? $"{Readable.Number(radius)}{(loop.RadiusIsExact ? "" : ", measured")}" : "-",
            ],
        ];
        if (loop.NoiseCost is not null)
        {
            rows.Insert(1, ["Noise's cost a sample", "0", Describe(loop.NoiseCost)]);
        }

        reply.Table(["The loop", "As designed", "With this site's sensors and outputs"], rows);
        foreach (string note in loop.Cost is null ? [] : loop.Notes)
        {
            reply.Line(note);
        }

        answer["siteLoop"] = new JsonObject
        {
            ["stable"] = loop.Instability is null,
            ["meanSquareRadius"] = Number(loop.Radius),
            ["radiusIsExact"] = loop.RadiusIsExact,
            ["costIsPerSample"] = design.CostIsPerSample,
            ["designCost"] = Reply.Number(design.Cost),
            ["cost"] = Number(loop.Cost?.Value),
            ["method"] = loop.Cost?.Method.ToString().ToLowerInvariant(),
            ["standardError"] = Number(loop.Cost?.StandardError),
            ["noiseCostPerSample"] = Number(loop.NoiseCost?.Value),
            ["notes"] = new JsonArray([.. loop.Notes.Select(note => (JsonNode)note)]),
        };
    }

    /// <summary>For a rehearsal, whose cost is that of the site's loop and not the design's.</summary>
    public static void ShowPrediction(SiteLoop loop, DesignResult design, int samples, Reply reply, JsonObject answer)
    {
        double? predicted =
            (loop.Cost?.Value * (design.CostIsPerSample ? samples : 1)) + ((loop.NoiseCost?.Value ?? 0) * samples);
        reply.Line(predicted is { } cost
            ? $"With this site's sensors and outputs the predicted cost is {DesignSummary.Cost(cost)}."
            : $"As 'gainc bundle' says, {loop.Instability}");
        answer["sitePredictedCost"] = Number(predicted);
    }

    private static JsonNode? Number(double? value) => value is { } known ? Reply.Number(known) : null;

    private static string Describe(SiteCost? cost) => cost switch
    {
        null => "unbounded",
        { StandardError: { } error } =>
            $"{Readable.Number(cost.Value)} ± {error:g2}, {cost.Method.ToString().ToLowerInvariant()}",
        _ => DesignSummary.Cost(cost.Value),
    };
}
