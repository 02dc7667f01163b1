using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Text;
using Gainc.FieldTools.Probing;
using Gainc.Simulation.Status;
using Spectre.Console;

namespace Gainc.Cli.Commands;

/// <summary>
/// A probe's figures as a live table, as lines for a log, and as the final answer. Names are plain text, never markup.
/// </summary>
internal sealed class ProbeView(ProbeCollector collector, Reply reply)
{
    private const long RefreshMicros = 250_000, LogEveryMicros = 5_000_000;

    private static readonly (string Name, double Share)[] Percentiles =
        [("min", 0), ("p50", 0.5), ("p90", 0.9), ("p99", 0.99), ("max", 1)];

    private readonly ProbeLog _log = collector.Log;
    private string? _told;
    private long _toldAt;

    private static IEnumerable<string> Headings =>
        ["Path", "Sent", "Lost", "Loss", .. Percentiles.Select(delay => $"{delay.Name} ms")];

    private IEnumerable<string[]> Cells => _log.Paths.Select(path => (string[])
    [
        path.Name, $"{path.Sent:N0}", $"{path.Lost:N0}", Loss(path), .. Percentiles.Select(delay => Delay(path, delay.Share)),
    ]);

    private string Summary => $"{Readable.Count(_log.Samples, "sample")} measured, {_log.LeftOut:N0} left out. "
        + $"Clock uncertainty at most {Readable.Number(_log.WorstClockErrorMicros / 1e3)} ms.";

    /// <summary>Repeats a step until the measurement is over.</summary>
    public void Watch(Action step)
    {
        IAnsiConsole screen = reply.Screen();
        if (!reply.WantsJson && screen.Profile.Out.IsTerminal && screen.Profile.Capabilities.Ansi)
        {
            // The echo of Ctrl+C must fit on the last line, or the table is redrawn a line too low.
            screen.Profile.Width = Math.Max(1, screen.Profile.Width - 3);
            screen.Live(Render()).AutoClear(true).Start(live => Repeat(() => live.UpdateTarget(Render())));
        }
        else
        {
            Repeat(Tell);
        }

        void Repeat(Action show)
        {
            for (long shownAt = 0; collector.Ending is null; step())
            {
                if (collector.NowMicros - shownAt >= RefreshMicros)
                {
                    shownAt = collector.NowMicros;
                    show();
                }
            }
        }
    }

    /// <returns>The exit code.</returns>
    public int Finish(string file, string sender)
    {
        if (_log.Samples == 0)
        {
            throw new CheckFailedException($"Nothing was measured, so there is no trace. {ProbeStatus.Obstacle(collector)}");
        }

        reply.Table(Headings, Cells);
        reply.Line(Summary);
        foreach (string warning in ProbeStatus.Warnings(collector))
        {
            reply.Warn(warning);
        }

        reply.Line($"Wrote {file}. Give it to 'gainc fit' with --trace.");
        JsonObject answer = ToJson(file, sender);
        if (collector.Ending != ProbeEnding.GaveUp)
        {
            return reply.Finish(answer);
        }

        string failure = $"Gave up after {Readable.Number(collector.Plan.WaitSeconds)} s with nothing more measured. "
            + ProbeStatus.Obstacle(collector);
        reply.Status($"error: {failure}");
        answer["error"] = failure;
        return reply.Finish(answer, ExitCode.Failed);
    }

    private static string Loss(PathTally path) => path.Sent == 0 ? "-" : Readable.Percent((double)path.Lost / path.Sent);

    private static string Delay(PathTally path, double share) =>
        path.DelayMillis(share) is { } millis ? Readable.Number(millis) : "-";

    private Rows Render()
    {
        var table = new Table().Border(TableBorder.Rounded).AddColumns([.. Headings]);
        foreach (string[] row in Cells)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        string status = ProbeStatus.Of(collector);
        var line = new Text(status, status == ProbeStatus.Measuring ? Style.Plain : new Style(Color.Yellow));
        return _log.Samples == 0 ? new Rows(line) : new Rows(table, new Text(Summary), line);
    }

    private void Tell()
    {
        string status = ProbeStatus.Of(collector);
        bool measuring = status == ProbeStatus.Measuring;
        if (status != _told || (measuring && collector.NowMicros - _toldAt >= LogEveryMicros))
        {
            (_told, _toldAt) = (status, collector.NowMicros);
            IEnumerable<string> figures = _log.Paths.Where(_ => measuring).Select(path =>
                $" {path.Name}: {Loss(path)} of {path.Sent:N0} lost, p50 {Delay(path, 0.5)} ms, p99 {Delay(path, 0.99)} ms.");
            reply.Status($"{_toldAt / 1e6,9:0.0} s  {status}{string.Concat(figures)}");
        }
    }

    private JsonObject ToJson(string file, string sender) => new()
    {
        ["out"] = file,
        ["sender"] = sender,
        ["ending"] = FaultText.Key(collector.Ending!.Value),
        ["samples"] = _log.Samples,
        ["leftOut"] = _log.LeftOut,
        ["restarts"] = collector.Restarts,
        ["lostAfterMs"] = collector.Plan.LostAfterMicros / 1e3,
        ["clockUncertaintyMs"] = _log.WorstClockErrorMicros / 1e3,
        ["paths"] = new JsonArray([.. _log.Paths.Select((path, index) => new JsonObject
        {
            ["name"] = path.Name,
            ["sent"] = path.Sent,
            ["lost"] = path.Lost,
            ["late"] = collector.LateOn(index),
            ["duplicates"] = path.Duplicates,
            ["delayMs"] = path.Lost == path.Sent
                ? null
                : new JsonObject(Percentiles.Select(delay =>
                    KeyValuePair.Create(delay.Name, (JsonNode?)path.DelayMillis(delay.Share)))),
        })]),
    };
}
