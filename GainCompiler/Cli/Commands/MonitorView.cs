using System.Text.Json.Nodes;
using Gainc.FieldTools.Monitoring;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Simulation.Status;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Gainc.Cli.Commands;

/// <summary>The monitor's nodes as a table, as lines of news for a log, and as JSON. Names are plain text, never markup.</summary>
internal sealed class MonitorView(TelemetryBook book, IClock clock)
{
    private readonly Dictionary<WatchedNode, string> _told = [];

    /// <summary>A column for each node, so that it fits a narrow terminal.</summary>
    public IRenderable Render()
    {
        WatchedNode[] nodes = [.. book.Nodes];
        List<IRenderable> parts = [nodes.Length == 0 ? new Text("No node has been heard yet.\n") : Tabulate(nodes)];
        parts.AddRange(nodes.Where(node => node.Latest.Fault != Fault.None)
            .Select(node => new Text(
                $"{node.Latest.Name}: {FaultText.Describe(node.Latest.State, node.Latest.Fault)}.", new Style(Color.Yellow))));
        if (book.Unreadable > 0)
        {
            parts.Add(new Text($"{book.Unreadable:N0} datagrams were not telemetry under this key.", new Style(Color.Yellow)));
        }

        return new Rows(parts);
    }

    /// <summary>A line for each node whose presence, state or boot has changed since the last call.</summary>
    public List<string> News()
    {
        List<string> news = [];
        foreach (WatchedNode node in book.Nodes)
        {
            Presence presence = node.PresenceAt(clock.NowMicros());
            string status = $"{node.Latest.Name}{(node.Reboots > 0 ? $" (reboot {node.Reboots})" : "")}: {FaultText.Key(presence)}"
                + (presence == Presence.Silent ? "" : $", {FaultText.Describe(node.Latest.State, node.Latest.Fault)}");
            if (_told.GetValueOrDefault(node) != status)
            {
                news.Add($"{clock.NowMicros() / 1e6,9:0.0} s  {_told[node] = status}");
            }
        }

        return news;
    }

    public JsonArray ToJson() => new([.. book.Nodes.Select(node =>
    {
        var json = new JsonObject { ["name"] = node.Latest.Name };
        foreach ((string name, object? value) in TelemetryCsv.Fields(node, clock.NowMicros()))
        {
            json[name] = value switch { long whole => whole, double number => number, _ => (JsonNode?)(string?)value };
        }

        return CountsJson.AddTo(json, node.Counts);
    })]);

    private static string Millis(int? micros) => micros is null ? "-" : $"{micros / 1e3:0.00}";

    private Table Tabulate(WatchedNode[] nodes)
    {
        var table = new Table().Border(TableBorder.Rounded).AddColumn("");
        Array.ForEach(nodes, node => table.AddColumn(new TableColumn(new Text(node.Latest.Name)).RightAligned()));
        Row("Heard", node => FaultText.Key(node.PresenceAt(clock.NowMicros())));
        Row("State", node => FaultText.Key(node.Latest.State));
        Row("Fault", node => node.Latest.Fault == Fault.None ? "-" : $"{(int)node.Latest.Fault} {node.Latest.Fault}");
        Row("Up (s), reboots", node => $"{node.Latest.UptimeMicros / 1e6:N0}, {node.Reboots}");
        Row("Table", node => node.Latest.Role == Role.Relay ? "-" : $"{node.Latest.TableId:X8}");
        Row("Step, worst (ms)", node => $"{Millis(node.Latest.StepMicros)}, {Millis(node.Latest.WorstStepMicros)}");
        Row("Worst lateness (ms)", node => Millis(node.Latest.WorstLatenessMicros));
        Row("Clock error (ms)", node => node.Latest.Role == Role.Controller ? Millis(node.Latest.ClockErrorMicros) : "-");
        Row("Drift (ppm)", node => node.Latest.Role == Role.Controller ? $"{node.Latest.DriftPpb / 1e3:0.0}" : "-");
        Row("Free bytes", node => node.Latest.FreeBytes is { } free ? $"{free:N0}" : "-");
        if (nodes.Any(node => node.Replayed > 0))
        {
            Row("Reports refused", node => $"{node.Replayed:N0}");
        }

        var counts = nodes.ToDictionary(node => node, node => node.Counts.Raised(path => $"path {path + 1}").ToDictionary());
        foreach (string counter in counts.Values.SelectMany(raised => raised.Keys).Distinct())
        {
            Row(counter, node => counts[node].TryGetValue(counter, out long count) ? $"{count:N0}" : "");
        }

        return table;

        void Row(string label, Func<WatchedNode, string> cell) =>
            table.AddRow(nodes.Select(cell).Prepend(label).Select(text => new Text(text)));
    }
}
