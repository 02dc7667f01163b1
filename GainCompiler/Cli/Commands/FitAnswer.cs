using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.FieldTools.Traces;
using Gainc.FieldTools.Traces.Fitting;

namespace Gainc.Cli.Commands;

/// <summary>What `gainc fit --json` prints.</summary>
internal static class FitAnswer
{
    public static JsonObject Of(TraceFit fit, TimeAllowance allowance, string? problemFile, string? plotFile)
    {
        string costKey = fit.Design is { CostIsPerSample: true } ? "costPerSample" : "expectedCost";
        var answer = new JsonObject
        {
            ["paths"] = List(fit.Paths.Select(path => Path(path, allowance, costKey))),
            ["pairs"] = List(fit.Pairs.Select(pair => new JsonObject
            {
                ["paths"] = new JsonArray(pair.First, pair.Second),
                ["sentTogether"] = Correlation(pair.Sent),
                ["dueTogether"] = pair.Due is { } due ? Correlation(due) : null,
            })),
        };
        if (fit.Design is { } design)
        {
            answer[costKey] = Reply.Number(design.Cost);
            answer["costAtHighLoss"] = Reply.Number(design.CostAtHighLoss);
            answer["stepTimeMs"] = allowance.StepMillis;
            answer["heldOut"] = design.Check is not { } check ? null : new JsonObject
            {
                ["holds"] = check.Holds,
                ["predictedCost"] = Reply.Number(check.Predicted),
                ["allowedCost"] = Reply.Number(check.Allowed),
                ["replayedCost"] = Reply.Number(check.Replayed),
                ["paths"] = List(check.Paths.Select(path => new JsonObject
                {
                    ["name"] = path.Fitted.Name,
                    ["fittedLoss"] = path.Fitted.Loss,
                    ["fittedBurst"] = path.Fitted.Burst,
                    ["heldOutLoss"] = path.Late.Rate,
                    ["heldOutMeanBurst"] = path.Late.MeanBurst,
                })),
            };
        }

        answer["out"] = problemFile;
        answer["plot"] = plotFile;
        return answer;
    }

    private static JsonObject Path(PathFit path, TimeAllowance allowance, string costKey)
    {
        var answer = new JsonObject
        {
            ["name"] = path.Name,
            ["sent"] = path.Losses.Sent,
            ["lost"] = path.Losses.Lost,
            ["lostInterval"] = new JsonArray(path.Losses.Low, path.Losses.High),
            ["lossAfterLoss"] = path.Losses.LossAfterLoss,
            ["meanBurst"] = path.Losses.MeanBurst,
            ["longestBurst"] = path.Losses.LongestBurst,
            ["bursty"] = path.Losses.IsBursty,
            ["outages"] = List(path.Runs.Outages.Select(length => (JsonNode)length)),
            ["duplicates"] = path.Trace.Duplicates,
            ["reordered"] = path.Trace.Reordered,
            ["restarts"] = path.Trace.Restarts,
            ["unreadLines"] = path.Trace.UnreadLines,
            ["mayHideLosses"] = path.Trace.MayHideLosses,
            ["spacingMs"] = 1e3 * path.Trace.SpacingSeconds is { } spacing ? (float)spacing : null,
            ["clockUncertaintyMs"] = allowance.UncertaintyOf(path.Trace),
            ["delayMs"] = path.Delays is not { } delays ? null : new JsonObject
            {
                ["min"] = delays.Percentile(0),
                ["p50"] = delays.Percentile(0.5),
                ["p90"] = delays.Percentile(0.9),
                ["p99"] = delays.Percentile(0.99),
                ["max"] = delays.Percentile(1),
            },
            ["reading"] = List(path.Trace.Notes.Select(note => (JsonNode)note)),
        };
        if (path.Choice is { } choice)
        {
            answer["delay"] = choice.Path.Delay;
            answer["loss"] = choice.Path.Loss;
            answer["burst"] = choice.Path.Burst;
            answer["lossInterval"] = new JsonArray(choice.Misses.Low, choice.Misses.High);
            answer["late"] = path.Losses.Sent - path.Losses.Lost - (choice.Misses.Sent - choice.Misses.Lost);
            answer["curve"] = List(choice.Curve.Select(point =>
                new JsonObject
                {
                    ["delay"] = point.Deadline.Delay,
                    ["loss"] = point.Deadline.Loss,
                    [costKey] = Reply.Number(point.Cost)
                }));
        }

        return answer;
    }

    private static JsonObject Correlation(LossCorrelation correlation) => new()
    {
        ["pairs"] = correlation.Pairs,
        ["bothLost"] = correlation.BothLost,
        ["ifIndependent"] = correlation.Expected,
        ["correlation"] = correlation.Coefficient,
        ["dependent"] = correlation.IsReal,
    };

    private static JsonArray List(IEnumerable<JsonNode> items) => new([.. items]);
}
