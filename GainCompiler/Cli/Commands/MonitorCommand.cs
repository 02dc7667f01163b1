using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Cli.Web;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.FieldTools.Live;
using Gainc.FieldTools.Monitoring;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Configuration;
using Gainc.Simulation.Hosting;
using Spectre.Console;

namespace Gainc.Cli.Commands;

internal sealed class MonitorCommand : Subcommand
{
    private const int RefreshMicros = 250_000;

    private readonly Argument<string> _config =
        new("CONFIG") { Description = "A bundle's folder, or any one node's node.cfg. It gives the key and the address." };
    private readonly Option<string> _record =
        PathOption.Output("--record", "Record every sample to this new CSV file, for 'gainc report' and 'gainc fit'.");
    private readonly Option<bool> _web =
        new("--web") { Description = "Serve a live page to this computer: plots, the paths, the reference and a stop." };
    private readonly Option<int?> _port = NumberOption.Whole("--port", 1, 65535, "The page's port. Default: any that is free.");
    private readonly Option<string> _out = PathOption.Output("--out", "Record every report of counters to this new CSV file.");
    private readonly Option<string> _listen =
        new("--listen") { HelpName = "ADDRESS", Description = "Listen at this IP:PORT instead of the configured one." };
    private readonly Option<double?> _seconds =
        NumberOption.Between("--seconds", "S", 0, 1e9, "Stop after this long. Default: at Ctrl+C.");

    public MonitorCommand()
        : base("monitor", "Watch the nodes and the loop's signals live, and record them.",
            "gainc monitor bundle --web\ngainc monitor bundle --record run.csv --out telemetry.csv")
    {
        Add(_config);
        Array.ForEach<Option>([_record, _web, _port, _out, _listen, _seconds], Add);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        (string config, string? record) = (arguments.GetRequiredValue(_config), arguments.GetValue(_record));
        if (arguments.GetValue(_port) is not null && !arguments.GetValue(_web))
        {
            throw new BadInputException("--port is the port of the page that --web serves. Give that too; for UDP, use "
                + "--listen.");
        }

        UdpAddress? listen = arguments.GetValue(_listen) is { } text ? Addresses.Parse(text, _listen.Name) : null;
        var source = new MonitorSource(config, listen);
        BenchBundle? bundle = record is not null || arguments.GetValue(_web) ? BenchBundle.Open(config) : null;
        using var line = new UdpBenchLine("The monitor", source.Address, bundle);
        using var session = new MonitorSession(line, source.Key, bundle);
        using LiveServer? server =
            arguments.GetValue(_web)
                ? new LiveServer(new LiveBoard(session), source.Address, arguments.GetValue(_port) ?? 0)
                : null;
        using TelemetryCsv? csv = arguments.GetValue(_out) is { } file ? new TelemetryCsv(file) : null;
        session.Book.Reported += node => csv?.Write(node, line.NowMicros());
        if (record is not null)
        {
            session.Record(record);
        }

        reply.Status($"Listening on {source.Address}. Ctrl+C stops the monitor, and leaves the loop as it is.");
        if (server is not null)
        {
            reply.Status($"Open {server.Url}");
        }

        var view = new MonitorView(session);
        Show(session, view, 1e6 * (arguments.GetValue(_seconds) ?? double.PositiveInfinity), reply);
        session.EndRecording();
        if (session.Recording is { Rows: 0 })
        {
            AtomicFile.DiscardRecording(record!);
        }

        RequireHeard(session, source.Address);
        var answer = new JsonObject { ["nodes"] = view.ToJson(), ["unreadable"] = session.Book.Unreadable };
        if (session.Recording is { } recording)
        {
            reply.Line($"Recorded {Readable.Count(recording.Rows, "sample")} in {record}, {recording.Gaps:N0} of them "
                + "with a gap.");
            (answer["recordFile"], answer["samples"], answer["gaps"]) = (record, recording.Rows, recording.Gaps);
        }

        return reply.Finish(answer);
    }

    private static void Show(MonitorSession session, MonitorView view, double endMicros, Reply reply)
    {
        IAnsiConsole screen = reply.Screen();
        if (!reply.WantsJson && screen.Profile.Out.IsTerminal && screen.Profile.Capabilities.Ansi)
        {
            screen.Live(view.Render()).Start(live => Watch(() => live.UpdateTarget(view.Render())));
            return;
        }

        Watch(() => view.News().ForEach(reply.Status));
        if (!reply.WantsJson && session.Book.Nodes.Any())
        {
            screen.Write(view.Render());
        }

        void Watch(Action show)
        {
            do
            {
                session.Listen((long)Math.Min(endMicros, session.NowMicros + RefreshMicros));
                show();
            }
            while (session.NowMicros < endMicros && !reply.Job.Cancellation.IsCancellationRequested);
        }
    }

    private static void RequireHeard(MonitorSession session, UdpAddress address)
    {
        long unreadable = session.Book.Unreadable;
        if (!session.Book.Nodes.Any() && session.Recording is not { Rows: > 0 })
        {
            throw new CheckFailedException($"No node was heard on {address}. " + (unreadable > 0
                ? $"{unreadable:N0} datagrams came that were not telemetry under this key: use the bundle that the nodes "
                    + "were given."
                : "Check that the nodes are up, that their 'monitor' is this address, and that no firewall is in the way."));
        }

        if (session.Recording is { Rows: 0 })
        {
            throw new CheckFailedException("No sample came, so nothing was recorded. "
                + string.Join(' ', session.Obstacles().DefaultIfEmpty(
                    "Check the controller and the actuator with 'gainc set'.")));
        }
    }
}
