using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.FieldTools.Monitoring;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Io;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Status;
using Spectre.Console;

namespace Gainc.Cli.Commands;

internal sealed class MonitorCommand : Subcommand
{
    private const int RefreshMicros = 250_000;

    private readonly Argument<string> _config =
        new("CONFIG") { Description = "A bundle's folder, or any one node's node.cfg. It gives the key and the address." };
    private readonly Option<string> _out = PathOption.Output("--out", "Record every report to this new CSV file.");
    private readonly Option<string> _listen =
        new("--listen") { HelpName = "ADDRESS", Description = "Listen at this IP:PORT instead of the configured one." };
    private readonly Option<double?> _seconds =
        NumberOption.Between("--seconds", "S", 0, 1e9, "Stop after this long. Default: at Ctrl+C.");

    public MonitorCommand()
        : base("monitor", "Show the nodes' states, faults, timing and counters live, and record them.",
            "gainc monitor boards --out telemetry.csv")
    {
        Add(_config);
        Add(_out);
        Add(_listen);
        Add(_seconds);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        UdpAddress? listen = arguments.GetValue(_listen) is { } text ? Addresses.Parse(text, _listen.Name) : null;
        var source = new MonitorSource(arguments.GetRequiredValue(_config), listen);
        var clock = new DesktopMachine();
        var book = new TelemetryBook(source.Key);
        var view = new MonitorView(book, clock);
        double endMicros = 1e6 * (arguments.GetValue(_seconds) ?? double.PositiveInfinity);
        using UdpPort port = Addresses.Open("The monitor", clock, source.Address);
        using TelemetryCsv? csv = arguments.GetValue(_out) is { } file ? new TelemetryCsv(file) : null;
        book.Reported += node => csv?.Write(node, clock.NowMicros());
        reply.Status($"Listening on {source.Address}. Ctrl+C stops.");

        IAnsiConsole screen = reply.Screen();
        if (!reply.WantsJson && screen.Profile.Out.IsTerminal && screen.Profile.Capabilities.Ansi)
        {
            screen.Live(view.Render()).Start(live => Watch(() => live.UpdateTarget(view.Render())));
        }
        else
        {
            Watch(() => view.News().ForEach(reply.Status));
            if (!reply.WantsJson && book.Nodes.Any())
            {
                screen.Write(view.Render());
            }
        }

        if (!book.Nodes.Any())
        {
            throw new CheckFailedException($"No node was heard on {source.Address}. " + (book.Unreadable > 0
                ? $"{book.Unreadable:N0} datagrams came that were not telemetry under this key: use the bundle that the nodes were given."
                : "Check that the nodes are up, that their 'monitor' is this address, and that no firewall is in the way."));
        }

        return reply.Finish(new JsonObject { ["nodes"] = view.ToJson(), ["unreadable"] = book.Unreadable });

        void Watch(Action show)
        {
            for (long shownAt = 0; clock.NowMicros() < endMicros && !reply.Job.Cancellation.IsCancellationRequested;)
            {
                if (!port.Wait(RefreshMicros) && port.NetworkDown)
                {
                    Thread.Sleep(RefreshMicros / 1000);
                }

                book.Listen(port, clock.NowMicros());
                if (clock.NowMicros() - shownAt >= RefreshMicros)
                {
                    shownAt = clock.NowMicros();
                    show();
                }
            }

            show();
        }
    }
}
