using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.FieldTools.Nodes;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Status;

namespace Gainc.Cli.Commands;

internal sealed class NodeCommand : Subcommand
{
    // Printing takes the loop's time, and a state that flaps must not flood a pipe that nobody reads.
    private const long QuietMicros = 1_000_000;

    private readonly Argument<string> _config = new("CONFIG") { Description = "A node.cfg from 'gainc bundle', or its folder." };
    private readonly Option<double?> _seconds =
        NumberOption.Between("--seconds", "S", 0, 1e9, "Stop after this long. Default: at Ctrl+C.");

    public NodeCommand()
        : base("node", "Run one firmware node on this computer, from the configuration that a board reads.",
            "gainc node bundle/actuator/node.cfg")
    {
        Add(_config);
        Add(_seconds);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        double endMicros = 1e6 * (arguments.GetValue(_seconds) ?? double.PositiveInfinity);
        for (DesktopMachine? clock = null; ;)
        {
            using DesktopNode host = DesktopNode.Start(arguments.GetRequiredValue(_config));
            foreach (string warning in clock is null ? DesktopNode.Warnings(host.Loaded.Config.Wiring) : [])
            {
                reply.Warn(warning);
            }

            Run(host, clock ??= new DesktopMachine(), endMicros, reply);
            if (!host.RestartDue)
            {
                return Finish(host.Node, host.Loaded.Config, reply);
            }

            reply.Status("Restarting with an uploaded table.");
        }
    }

    private static void Run(DesktopNode host, DesktopMachine clock, double endMicros, Reply reply)
    {
        (Node node, NodeConfig config) = (host.Node, host.Loaded.Config);
        string table = host.Loaded.Table is { } loaded ? $" with table {loaded.Header.Id:X8}" : "";
        reply.Status($"{config.Settings.Name} listens on {config.Listen}{table}. Ctrl+C stops it.");
        (NodeState State, Fault Fault)? shown = null;
        long quietUntil = 0;
        host.Run(() =>
        {
            long now = clock.NowMicros();
            if (shown != (node.State, node.Fault) && (now >= quietUntil || shown?.State != node.State))
            {
                (shown, quietUntil) = ((node.State, node.Fault), now + QuietMicros);
                reply.Status($"{now / 1e6,9:0.00} s  {FaultText.Describe(node.State, node.Fault)}");
            }

            return now < endMicros && !reply.Job.Cancellation.IsCancellationRequested;
        });
    }

    private static int Finish(Node node, NodeConfig config, Reply reply)
    {
        var counts = Counts.From(node.Counters);
        reply.Table(["Counter", "Count"],
            counts.Raised(path => $"path {path + 1}").Select(count => new[] { count.Name, $"{count.Value:N0}" }));
        var answer = new JsonObject
        {
            ["name"] = config.Settings.Name,
            ["role"] = FaultText.Key(config.Role),
            ["state"] = FaultText.Key(node.State),
            ["fault"] = (int)node.Fault,
        };
        return reply.Finish(CountsJson.AddTo(answer, counts));
    }
}
