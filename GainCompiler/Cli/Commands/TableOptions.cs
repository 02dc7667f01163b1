using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Memory;
using Gainc.Design.Model;
using Gainc.Design.Tables;
using Gainc.Design.Text;
using Gainc.Firmware.Tables;

namespace Gainc.Cli.Commands;

/// <summary>The options of every command that makes a table, and what such a command says about it.</summary>
internal sealed class TableOptions
{
    private static readonly (string Suffix, int Bytes)[] Units =
        [("KiB", 1 << 10), ("KB", 1000), ("K", 1 << 10), ("MiB", 1 << 20), ("MB", 1_000_000), ("M", 1 << 20), ("B", 1), ("", 1)];

    private readonly Option<int?> _maxBytes = new("--max-bytes")
    {
        Description =
            $"The most that table.bin may take, as in 20000 or 64KiB. [default: {TableBudget.Default.MaxBytes / 1024}KiB]",
        HelpName = "SIZE",
        CustomParser = ParseSize,
    };

    private readonly Option<double?> _tolerance = new("--tolerance")
    {
        Description = "The cost, in percent, that a dynamic table may give up for a faster step. "
            + $"With 0 a table that fits keeps the design's guarantee. [default: {100 * TableBudget.Default.Tolerance}]",
        HelpName = "PERCENT",
        CustomParser = ParsePercent,
    };

    public TableOptions(Command command)
    {
        command.Add(_maxBytes);
        command.Add(_tolerance);
    }

    public bool AreGiven(ParseResult arguments) =>
        arguments.GetValue(_maxBytes) is not null || arguments.GetValue(_tolerance) is not null;

    /// <summary>Makes the table, and tells its size, cost and work both in text and in <paramref name="answer"/>.</summary>
    /// <param name="boards">If given, a table whose size the user left open takes only what its controller's heap leaves.</param>
    public CompiledTable Compile(
        ParseResult arguments, DesignResult design, Reply reply, JsonObject answer, TableRoom? boards = null)
    {
        var budget = new TableBudget(
            arguments.GetValue(_maxBytes) ?? TableBudget.Default.MaxBytes,
            arguments.GetValue(_tolerance) ?? TableBudget.Default.Tolerance);
        CompiledTable Make(TableBudget within) => TableCompiler.Compile(design, within, reply.Job);
        (CompiledTable compiled, TableBudget used) = boards is null || arguments.GetValue(_maxBytes) is not null
            ? (Make(budget), budget)
            : boards.Fit(budget, Make);
        WrittenTable table = compiled.Table;
        double work = Math.Round(WorkEstimate.Of(table));
        string contents = compiled.Reductions.Count == 0 ? "the whole design in float32" : string.Join("; ", compiled.Reductions);
        string room = $"{used.MaxBytes:N0} bytes{(used == budget ? "" : ", which is what the controller's heap leaves")}";
        reply.Line($"Table {table.Header.Id:X8}: {table.Bytes.Length:N0} of {room}; {contents}.");
        if (compiled.Cost is { } cost)
        {
            Show(cost, compiled.Reductions.Count > 0, design.CostIsPerSample ? "cost per sample" : "cost", reply);
        }

        foreach (CompiledFallback law in compiled.Fallbacks)
        {
            string check = law.Cost is null ? "not checked"
                : $"{DesignSummary.Cost(law.Cost.Value)} ({Percent(law.Cost.Change)} against its design)";
            string paths = TableCompiler.Names(design.Problem, law.Alive);
            reply.Line($"  With only {paths} alive: {string.Join("; ", law.Reductions.Prepend(check))}.");
        }

        reply.Line($"  Work per sample on the device: about {work:N0} units.");
        foreach (string warning in compiled.Warnings)
        {
            reply.Warn(warning);
        }

        answer["tableBytes"] = table.Bytes.Length;
        answer["workPerSample"] = work;
        answer["table"] = ToJson(compiled);
        return compiled;
    }

    private static void Show(TableCost cost, bool reduced, string name, Reply reply)
    {
        string value = DesignSummary.Cost(cost.Value);
        if (cost.Runs == 0)
        {
            reply.Line($"  Expected {name} of the table as read back: {value} ({Percent(cost.Change)} against the design).");
            return;
        }

        string error = cost.StandardError is >= 10 and < 1e10 ? $"{cost.StandardError:N0}" : $"{cost.StandardError:g2}";
        reply.Line($"  Measured {name}: {value} ± {error} over {cost.Runs:N0} runs.");
        reply.Line(
            $"  Against the design on the same runs: {Percent(cost.Change)} ± {100 * cost.ChangeError:0.00}%, "
            + $"and from other states {Percent(cost.ChangeElsewhere)} ± {100 * cost.ChangeElsewhereError:0.00}%.");
        if (reduced)
        {
            reply.Line(
                "  These are measurements: the guarantee covers only a table of the whole design (--tolerance 0, if it fits).");
        }
    }

    private static string Percent(double share) => $"{100 * share:+0.00;-0.00;0.00}%";

    private static JsonArray Mask(int paths, WrittenTable table) =>
        [.. Enumerable.Range(0, table.Header.Paths).Select(path => (JsonNode)((paths >> path) & 1))];

    private static JsonObject ToJson(CompiledTable compiled) => new()
    {
        ["id"] = $"{compiled.Table.Header.Id:X8}",
        ["regionSets"] = compiled.Table.Sets.Count,
        ["maxRegions"] = compiled.Table.MaxRegions,
        ["rank"] = compiled.Table.Rank,
        ["reduced"] = compiled.Reductions.Count > 0,
        ["measuredCost"] = Reply.Number(compiled.Cost?.Value),
        ["standardError"] = Reply.Number(compiled.Cost?.StandardError),
        ["costChange"] = Reply.Number(compiled.Cost?.Change),
        ["costChangeError"] = Reply.Number(compiled.Cost?.ChangeError),
        ["costChangeElsewhere"] = Reply.Number(compiled.Cost?.ChangeElsewhere),
        ["runs"] = compiled.Cost?.Runs,
        ["version"] = compiled.Table.Version,
        ["failover"] = new JsonArray([.. compiled.Fallbacks.Select(law => new JsonObject
        {
            ["alive"] = Mask(law.Alive, compiled.Table),
            ["reduced"] = law.Reductions.Count > 0,
            ["measuredCost"] = Reply.Number(law.Cost?.Value),
            ["costChange"] = Reply.Number(law.Cost?.Change),
        })]),
        ["leftOut"] = new JsonArray([.. compiled.LeftOut.Select(alive => Mask(alive, compiled.Table))]),
    };

    private static int? ParseSize(ArgumentResult result)
    {
        string text = result.Tokens[0].Value.Trim();
        (string suffix, int unit) = Units.First(unit => text.EndsWith(unit.Suffix, StringComparison.OrdinalIgnoreCase));
        if (Numeral.TryParse(text[..^suffix.Length].Trim(), out double count) && count * unit is >= 1 and <= TableFormat.MaxBytes)
        {
            return (int)(count * unit);
        }

        result.AddError($"--max-bytes takes a size up to {TableFormat.MaxBytes >> 20}MiB, as in 20000 or 64KiB, not '{text}'.");
        return null;
    }

    private static double? ParsePercent(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (Numeral.TryParse(text.TrimEnd('%', ' '), out double percent) && percent is >= 0 and <= 20)
        {
            return percent / 100;
        }

        result.AddError($"--tolerance takes a percentage from 0 to 20, as in 0.5, not '{text}'.");
        return null;
    }
}
