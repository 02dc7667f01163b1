using System.Text.Json;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Tables;

namespace Gainc.Deployment.Bundles;

/// <summary>
/// The problem's names and units for its signals, which a bundle keeps for the monitor's page. A table has only numbers.
/// </summary>
internal sealed record SignalLabels(string Name, string[] States, string[] Sensors, string[] Inputs, string[] References)
{
    public const string FileName = "signals.json";

    private const int Version = 1;

    public static string TextFor(Problem problem) => JsonSerializer.Serialize(new
    {
        version = Version,
        name = problem.Name,
        states = problem.Plant.StateSignals.Select(Label),
        sensors = problem.Plant.SensorSignals.Select(Label),
        inputs = problem.Plant.InputSignals.Select(Label),
        references = problem.Plant.TrackedSignals.Select(Label),
    }) + "\n";

    /// <summary>Signals are numbered where the file is absent, as in an older bundle, or cannot be used.</summary>
    public static SignalLabels Load(string bundle, TableHeader table)
    {
        try
        {
            JsonItem root = JsonText.Load(Path.Combine(bundle, FileName), "list of signals");
            JsonFields.CheckVersion(root, Version);
            return From(root.Fields("version", "name", "states", "sensors", "inputs", "references"), bundle, table);
        }
        catch (BadInputException)
        {
            // Labels are no reason to keep a user from the page and its stop.
            return From(null, bundle, table);
        }
    }

    private static SignalLabels From(JsonFields? fields, string bundle, TableHeader table)
    {
        return new SignalLabels(
            fields?.Required("name", "the problem's name").Verbatim()
                ?? Path.GetFileName(Path.GetFullPath(bundle).TrimEnd('/', '\\')),
            List("states", "x", table.PlantStates),
            List("sensors", "y", table.Sensors),
            List("inputs", "v", table.Inputs),
            List("references", "r", table.References));

        string[] List(string key, string letter, int count) =>
            fields?.Optional(key)?.AsList() is { } items && items.Count == count
                ? [.. items.Select(item => item.Verbatim())]
                : [.. Enumerable.Range(1, count).Select(i => $"{letter}{i}")];
    }

    private static string Label(Signal signal) => signal.Unit.Length > 0 ? $"{signal.Name} ({signal.Unit})" : signal.Name;
}
