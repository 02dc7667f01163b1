using System.Text.Json.Nodes;
using Gainc.FieldTools.Monitoring;
using Gainc.Firmware.Status;
using Gainc.Simulation.Status;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Gainc.Cli.Commands;

/// <summary>
/// The monitor's nodes as a table, as lines of news for a log, and as JSON. Names are plain text, never markup.
/// </summary>
internal sealed class MonitorView(MonitorSession session)
{
    private readonly Dictionary<WatchedNode, string> _told = [];
    private string[] _toldObstacles = [];

    /// <summary>A column for each node, so that it fits a narrow terminal.</summary>
    public IRenderable Render()
    {
        WatchedNode[] nodes = [.. session.Book.Nodes];
        List<IRenderable> parts = [nodes.Length == 0 ? new Text("No node has been heard yet.\n") : Tabulate(nodes)];
        parts.AddRange(nodes.Where(node => node.Latest.Fault != Fault.None)
            .Select(node => new Text(
                $"{node.Latest.Name}: {FaultText.Describe(node.Latest.State, node.Latest.Fault)}.", new Style(Color.Yellow))));
        if (session.Book.Unreadable > 0)
        {
            parts.Add(new Text(
                $"{session.Book.Unreadable:N0} datagrams were not telemetry under this key.", new Style(Color.Yellow)));
        }

        parts.AddRange(session.Obstacles().Select(obstacle => new Text(obstacle, new Style(Color.Yellow))));
        if (session.Recording is { } recording)
        {
            parts.Add(new Text($"Samples recorded: {recording.Rows:N0}, with a gap: {recording.Gaps:N0}."));
        }

        return new Rows(parts);
    }

    /// <summary>A line for each node whose presence, state or boot has changed since the last call.</summary>
    public List<string> News()
    {
        List<string> news = [];
        foreach (WatchedNode node in session.Book.Nodes)
        {
            Presence presence = node.PresenceAt(session.NowMicros);
            string name = node.Latest.Name + (node.Reboots > 0 ? $" (reboot {node.Reboots})" : "");
            string status = $"{name}: {FaultText.Key(presence)}"
                + (presence == Presence.Silent ? "" : $", {FaultText.Describe(node.Latest.State, node.Latest.Fault)}")
                + (presence == Presence.Silent || node.Latest.Alive is null ? "" : $"; paths believed alive: {Alive(node)}");
            if (_told.GetValueOrDefault(node) != status)
            {
                news.Add($"{session.NowMicros / 1e6,9:0.0} s  {_told[node] = status}");
            }
        }

        string[] obstacles = [.. session.Obstacles()];
        news.AddRange(obstacles.Except(_toldObstacles).Select(obstacle => $"{session.NowMicros / 1e6,9:0.0} s  {obstacle}"));
        _toldObstacles = obstacles;
        return news;
    }

    public JsonArray ToJson() => new([.. session.Book.Nodes.Select(node =>
    {
        var json = new JsonObject { ["name"] = node.Latest.Name };
        foreach ((string name, object? value) in TelemetryCsv.Fields(node, session.NowMicros))
        {
            json[name] = value switch { long whole => whole, double number => number, _ => (JsonNode?)(string?)value };
        }

        json["alive"] =
            node.Latest.Alive is { } alive ? new JsonArray([.. alive.Select(believed => (JsonNode)(believed ? 1 : 0))]) : null;
        return CountsJson.AddTo(json, node.Counts);
    })]);

    private static string Millis(int? micros) => micros is null ? "-" : $"{micros / 1e3:0.00}";

    private static string Alive(WatchedNode node) => node.Latest.Alive is not { } alive ? "-"
        : string.Join(", ", alive.Index().Where(path => path.Item).Select(path => $"{path.Index + 1}").DefaultIfEmpty("none"));

    private Table Tabulate(WatchedNode[] nodes)
    {
        var table = new Table().Border(TableBorder.Rounded).AddColumn("");
        Array.ForEach(nodes, node => table.AddColumn(new TableColumn(new Text(node.Latest.Name)).RightAligned()));
        Row("Heard", node => FaultText.Key(node.PresenceAt(session.NowMicros)));
        Row("State", node => FaultText.Key(node.Latest.State));
        Row("Fault", node => node.Latest.Fault == Fault.None ? "-" : $"{(int)node.Latest.Fault} {node.Latest.Fault}");
        Row("Up (s), reboots", node => $"{node.Latest.UptimeMicros / 1e6:N0}, {node.Reboots}");
        Row("Table", node => node.Latest.Role == Role.Relay ? "-" : $"{node.Latest.TableId:X8}");
        if (nodes.Any(node => node.Latest.Alive is not null))
        {
            Row("Paths believed alive", Alive);
        }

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
