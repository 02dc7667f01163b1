using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Analysis;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Cli.Commands;

/// <summary>What is known about a design, for a person and for a script.</summary>
internal static class DesignSummary
{
    private const int MostGainColumns = 16;

    /// <summary>Prints the design with its notes and warnings, and returns the start of the JSON answer.</summary>
    public static JsonObject Show(DesignResult design, Reply reply)
    {
        Problem problem = design.Problem;
        bool isStatic = problem.Routing is StaticRouting;
        int states = new StateLayout(problem).States;
        var answer = new JsonObject
        {
            ["name"] = problem.Name,
            [design.CostIsPerSample ? "costPerSample" : "expectedCost"] = Reply.Number(design.Cost),
            ["lowerBound"] = Reply.Number(design.LowerBound),
            ["optimal"] = design.Optimal,
            ["maxRegions"] = design.Policy.MaxRegions,
            ["augmentedStates"] = states,
        };

        string horizon = problem.Horizon is { } samples ? $"horizon {samples}" : "infinite horizon";
        reply.Line($"{problem.Name}: {(isStatic ? "static" : "dynamic")} routing, {horizon}, {states} augmented states");
        string label = design.CostIsPerSample ? "Cost per sample" : "Expected cost";
        if (isStatic)
        {
            string claim = design.Optimal ? " (exact; the least for this schedule)"
                : ScheduleDesigner.IsPapersLoop(problem) ? ""
                : " (exact, for the whole loop)";
            Fact(reply, label, Cost(design.Cost) + (double.IsFinite(design.Cost) ? claim : ""));
            if (problem.Plant.HasEstimator && !design.Optimal && design.LowerBound > 0)
            {
                Fact(reply, "Lower bound", $"{Cost(design.LowerBound)} ({Idealised(problem.Plant)})");
            }

            ShowGain(design, reply, answer);
        }
        else
        {
            Fact(reply, label, design.StandardError is not null ? $"{Measured(design)} (measured; one standard error)"
                : design.Optimal ? $"{Cost(design.Cost)} (exact; optimal)"
                : ScheduleDesigner.IsPapersLoop(problem) ? $"at most {Cost(design.Cost)} (guaranteed)"
                : $"{Cost(design.Cost)} (exact, for the whole loop)");
            answer["standardError"] = Reply.Number(design.StandardError);
            double gap = design.Cost > 0 ? 1 - (design.LowerBound / design.Cost) : 0;
            Fact(reply, "Lower bound", gap == 1 ? "none is known" : $"{Cost(design.LowerBound)} ({100 * gap:0.#}% below)");
            Fact(reply, "Regions", $"at most {design.Policy.MaxRegions} a step");
        }

        if (design.Estimator is { } estimator)
        {
            ShowEstimator(problem.Plant, estimator.Gain, reply, answer);
        }

        answer["notes"] = new JsonArray([.. design.Notes.Select(note => (JsonNode)note)]);
        foreach (string note in design.Notes)
        {
            reply.Line(note);
        }

        foreach (string warning in design.Warnings)
        {
            reply.Warn(warning);
        }

        return answer;
    }

    public static string Measured(DesignResult design) =>
        $"{Readable.Number(design.Cost)} ± {Readable.Number(double.Parse($"{design.StandardError:G2}", null))}";

    public static string Cost(double cost) => cost switch
    {
        >= 100 and < 1e10 => $"{cost:N2}",
        _ => double.IsFinite(cost) ? $"{cost:g6}" : "too large to compute",
    };

    /// <summary>What the bound assumes, so that nobody buys a better sensor for a gap that a load or a dead time makes.</summary>
    private static string Idealised(Plant plant)
    {
        string?[] ideals =
        [
            plant.C is not null || plant.SensorNoise is not null ? "the whole state measured exactly" : null,
            plant.LoadDrift is not null ? "no load" : null,
            plant.DeadTime.Slots > 0 ? "the inputs in the dead time known" : null,
        ];
        return $"with {string.Join(", and ", ideals.OfType<string>())}";
    }

    private static void Fact(Reply reply, string label, string value) => reply.Line($"  {label,-22}{value}");

    private static void ShowGain(DesignResult design, Reply reply, JsonObject answer)
    {
        double[][] rows = design.Policy.Steps[0][0].K.ToRowArrays();
        answer["meanSquareRadius"] = Reply.Number(design.MeanSquareRadius);
        answer["gain"] = ToJson(rows);
        if (design.MeanSquareRadius is { } radius)
        {
            string verdict = radius < ClosedLoop.StableBelow ? "stable" : "unstable";
            Fact(reply, "Mean-square radius", $"{ClosedLoop.Format(radius)} ({verdict})");
        }

        if (rows[0].Length > MostGainColumns)
        {
            Fact(reply, "Gain", $"{rows.Length} × {rows[0].Length}; see --json or --export");
            return;
        }

        Plant plant = design.Problem.Plant;
        reply.Line($"  Gain at k = 0, u = K x, on the plant's {(plant.HasEstimator ? "estimated " : "")}states and then the "
            + "packets in flight:");
        ShowRows(reply, rows, [.. design.Problem.Paths.SelectMany(
            path => plant.InputSignals.Select(input => plant.Inputs == 1 ? path.Name : $"{path.Name} {input.Name}"))]);
    }

    private static void ShowEstimator(Plant plant, Matrix gain, Reply reply, JsonObject answer)
    {
        answer["estimatorGain"] = ToJson(gain.ToRowArrays());
        if (Math.Max(gain.RowCount, gain.ColumnCount) > MostGainColumns)
        {
            Fact(reply, "Estimator gain", $"{gain.RowCount} × {gain.ColumnCount}; see --json or --export");
            return;
        }

        reply.Line("  Estimator gain L, on the surprise in "
            + $"{string.Join(", ", plant.SensorSignals.Select(sensor => sensor.Name))}:");
        ShowRows(reply, gain.ToRowArrays(),
        [
            .. plant.StateSignals.Select(state => state.Name),
            .. Enumerable.Range(1, plant.DeadTime.Slots)
                .SelectMany(age => plant.InputSignals.Select(input => $"{input.Name} at k-{age}")),
            .. plant.InputSignals.Take(gain.RowCount - plant.ModelStates).Select(input => $"load on {input.Name}"),
        ]);
    }

    private static JsonArray ToJson(double[][] rows) =>
        new([.. rows.Select(row => new JsonArray([.. row.Select(entry => Reply.Number(entry))]))]);

    private static void ShowRows(Reply reply, double[][] rows, string[] names)
    {
        foreach ((string name, double[] row) in names.Zip(rows))
        {
            reply.Line(
                $"    {name.PadRight(names.Max(other => other.Length))}{string.Concat(row.Select(entry => $" {entry,9:g4}"))}");
        }
    }
}
