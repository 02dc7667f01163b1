using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Failover;
using Gainc.Design.Model;
using Gainc.Design.Problems;

namespace Gainc.Cli.Commands;

/// <summary>The part of `design` that says what happens when paths die.</summary>
internal static class FailoverOutput
{
    public static void Show(DesignResult design, Reply reply, JsonObject answer)
    {
        if (FailoverReview.Of(design, reply.Job) is { } review)
        {
            ShowFailures(design, review, reply, answer);
            ShowDetection(design, review, reply, answer);
        }

        if (DarkTolerance.Of(design, reply.Job) is { } samples)
        {
            ShowDarkness(design.Problem, samples, reply, answer);
        }

        Warn(design, reply);
    }

    public static void Warn(DesignResult design, Reply reply)
    {
        foreach (string warning in SingleFailures.Warnings(design, reply.Job))
        {
            reply.Warn(warning);
        }
    }

    private static void ShowFailures(DesignResult design, FailoverReview review, Reply reply, JsonObject answer)
    {
        Problem problem = design.Problem;
        string Names(int paths) =>
            string.Join(", ", problem.Paths.Where((_, path) => LossLaw.Has(paths, path)).Select(path => path.Name));
        string Time(double samples) =>
            samples == 0 ? "" : $"{samples:0.0} samples ({samples * problem.SamplePeriodSeconds:g3} s)";
        static string Cost(DesignResult? set) => set is null ? "cannot hold the plant"
            : set.StandardError is not null ? $"{DesignSummary.Measured(set)} (measured)"
            : (set.Optimal || set.Problem.Routing is StaticRouting ? "" : "at most ") + DesignSummary.Cost(set.Cost);

        string costHeading = design.CostIsPerSample ? "Cost per sample" : "Expected cost";
        reply.Line();
        reply.Line("Failover: the cost while paths stay dead, and the mean time to notice their death (simulated).");
        reply.Table(
            ["Dead", "Alive", costHeading, "Noticed after", "If only commands are lost"],
            review.Failures.Select(failure => new[]
            {
                failure.Alive == problem.AllPaths ? "none" : Names(problem.AllPaths & ~failure.Alive),
                Names(failure.Alive),
                Cost(failure.Design),
                Time(failure.Notice),
                Time(failure.NoticeOneWay),
            }));
        answer["failover"] = new JsonArray([.. review.Failures.Select(failure => new JsonObject
        {
            ["alive"] = new JsonArray([.. problem.Paths.Select((_, path) => (JsonNode)(LossLaw.Has(failure.Alive, path) ? 1 : 0))]),
            [design.CostIsPerSample ? "costPerSample" : "expectedCost"] = Reply.Number(failure.Design?.Cost),
            ["standardError"] = Reply.Number(failure.Design?.StandardError),
            ["stable"] = failure.Design is { MeanSquareRadius: null or < 1 },
            ["meanSquareRadius"] = Reply.Number(failure.Design?.MeanSquareRadius),
            ["noticeSamples"] = failure.Notice,
            ["noticeSamplesOneWay"] = failure.NoticeOneWay,
        })]);

        int leftOut = problem.AllPaths - review.Failures.Count;
        answer["failoverSetsLeftOut"] = leftOut;
        if (leftOut > 0)
        {
            reply.Line($"The {leftOut} sets of 2 to {problem.Paths.Count - 2} living paths are left out. "
                + "In those the controller uses the cheapest design for one living path alone.");
        }
    }

    private static void ShowDetection(DesignResult design, FailoverReview review, Reply reply, JsonObject answer)
    {
        Detection detection = design.Detection!;
        string limits = string.Join(", ", design.Problem.Paths.Select((path, i) => $"{detection.SilentLimit[i]} on {path.Name}"));
        string beat = detection.Beat == 1 ? "in every sample" : $"every {detection.Beat} samples";
        reply.Line($"Each path carries a packet each way {beat}, and counts as dead after this many are missed in a row: "
            + $"{limits}.");
        reply.Line($"False alarms add {100 * review.FalseAlarms:0.0}% ± {100 * review.FalseAlarmsError:0.0} to the normal cost.");
        reply.Line($"Noticing takes {review.OnAir - review.OnAirWithout:0.00} packets a sample: "
            + $"{review.OnAir:0.00} go on the air, against {review.OnAirWithout:0.00} without failover.");
        answer["detection"] = new JsonObject
        {
            ["beat"] = detection.Beat,
            ["silentLimits"] = new JsonArray([.. detection.SilentLimit.Select(limit => (JsonNode)limit)]),
            ["missingLimits"] = new JsonArray([.. detection.MissingLimit.Select(limit => (JsonNode)limit)]),
            ["falseAlarmShare"] = Reply.Number(review.FalseAlarms),
            ["falseAlarmShareError"] = Reply.Number(review.FalseAlarmsError),
            ["falseAlarmCost"] = Reply.Number(review.FalseAlarms * design.Cost),
            ["packetsToNotice"] = review.OnAir - review.OnAirWithout,
            ["packetsOnAir"] = review.OnAir,
        };
    }

    private static void ShowDarkness(Problem problem, double samples, Reply reply, JsonObject answer)
    {
        double seconds = samples * problem.SamplePeriodSeconds;
        (answer["maxDarkSamples"], answer["maxDarkSeconds"]) = (Reply.Number(samples), Reply.Number(seconds));
        reply.Line();
        reply.Line(double.IsInfinity(samples) ? "No outage of all paths together was found after which the limits lose the plant."
            : samples == 0 ? "If all paths are dark together for even one sample, the limits may lose the plant (simulated)."
            : $"All paths may be dark together for {samples} samples ({seconds:g3} s). After longer, the limits lose the "
                + $"plant in more than {100 * (1 - DarkTolerance.Survival):0}% of simulated outages.");
    }
}
