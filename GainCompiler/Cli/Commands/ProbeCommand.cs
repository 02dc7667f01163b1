using System.CommandLine;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Bundles;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.FieldTools.Nodes;
using Gainc.FieldTools.Probing;
using Gainc.FieldTools.Traces;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Status;

namespace Gainc.Cli.Commands;

internal sealed class ProbeCommand : Subcommand
{
    private const string Computer = "computer", Board = "board";
    private const int PollMicros = 100_000;

    private readonly Argument<string> _config = new("CONFIG")
    {
        Description = "The controller's node.cfg from 'gainc bundle', its folder, or the bundle.",
    };

    private readonly Option<string> _out = PathOption.Output("--out", "The trace, a new CSV file for 'gainc fit'.");

    private readonly Option<int?> _samples = NumberOption.Whole(
        "--samples", 1, int.MaxValue, "Stop once each path has this many rows. Default: at Ctrl+C.");

    private readonly Option<double?> _seconds = NumberOption.Between(
        "--seconds", "S", 0.001, 1e9, "Stop this long after the first probe. Default: at Ctrl+C.");

    private readonly Option<string> _sender = new Option<string>("--sender")
    {
        Description = "Who sends: this computer, or a controller in probe mode. "
            + "Default: this computer, if the controller's address is free on it.",
    }.AcceptOnlyFromAmong(Computer, Board);

    private readonly Option<double?> _lostAfter = NumberOption.Between(
        "--lost-after", "MS", 1, 8000, "A slower probe counts as lost. Default: 1000, or more if the table's delays need it.");

    private readonly Option<double?> _wait = NumberOption.Between(
        "--wait", "SECONDS", 0.001, 1e9,
        $"Give up after this long with nothing measured. Default: {ProbePlan.DefaultWaitSeconds}.");

    public ProbeCommand()
        : base(
            "probe",
            "Measure the real paths' delay and loss, with the outputs disabled.",
            "gainc probe bundle/controller --out field.csv --seconds 300")
    {
        _out.Required = true;
        Add(_config);
        Array.ForEach<Option>([_out, _samples, _seconds, _sender, _lostAfter, _wait], Add);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        string given = arguments.GetRequiredValue(_config), file = arguments.GetRequiredValue(_out);
        string inBundle = Path.Combine(given, FaultText.Key(Role.Controller));
        string path = Directory.Exists(inBundle) ? inBundle : given;
        LoadedConfig loaded = DesktopNode.Load(path);
        NodeConfig config = loaded.Config;
        if (config.Role != Role.Controller)
        {
            throw new BadInputException(
                $"'{path}' configures the {FaultText.Key(config.Role)}. Name the controller's folder in that bundle.");
        }

        ProbePlan plan = ReadPlan(arguments, path, loaded.Table!.Header, reply);
        UdpAddress monitor = config.Peers[Peer.Monitor] ?? throw new BadInputException(
            $"'{path}' has no 'monitor' line, and the results are sent to that address. Add this computer's to every node.");
        var machine = new DesktopMachine();
        ProbeCollector? collector = null;
        TraceWriter trace = TraceWriter.Create(file);
        try
        {
            using UdpPort port = Addresses.Open("The probe", machine, monitor);
            using var signer = new HmacSigner(config.Key);
            using LocalSender? sender = StartSender(arguments.GetValue(_sender), config, plan.Table, reply);
            var host = new NodeHost(machine, port, signer, machine);
            collector = new ProbeCollector(host, config.Key, plan, trace) { OnlySender = sender?.BootId };
            string who = sender is null ? $"the controller at {config.Listen}" : $"this computer, at {config.Listen}";
            reply.Status($"The sender is {who}: a probe down each path every {plan.PeriodMicros / 1e3:0.###} ms.");
            reply.Status($"Listening on {monitor}. Ctrl+C stops and keeps the trace.");
            var view = new ProbeView(collector, reply);
            view.Watch(() => Step(collector, port, sender, reply.Job.Cancellation));
            return view.Finish(file, sender is null ? Board : Computer);
        }
        finally
        {
            trace.Dispose();
            if (collector is null or { Log.Samples: 0 })
            {
                // It holds only the headings, and would stand in the way of the next try.
                AtomicFile.DiscardRecording(file);
            }
        }
    }

    private static void Step(ProbeCollector collector, UdpPort port, LocalSender? sender, CancellationToken interrupted)
    {
        if (!port.Wait(PollMicros) && port.NetworkDown)
        {
            Thread.Sleep(PollMicros / 1000);
        }

        if (interrupted.IsCancellationRequested)
        {
            collector.Interrupt();
        }

        sender?.RequireAlive();
        collector.Poll();
    }

    private static LocalSender? StartSender(string? choice, NodeConfig config, TableHeader table, Reply reply)
    {
        if (choice == Board && !config.Probes)
        {
            reply.Warn("This configuration's mode is \"control\". "
                + "Nothing will be measured unless the controller has one whose mode is \"probe\".");
        }

        return choice == Board ? null : LocalSender.Start(config, table, insist: choice == Computer);
    }

    private ProbePlan ReadPlan(ParseResult arguments, string config, TableHeader table, Reply reply)
    {
        string[]? names = PathNames.Beside(config, table.Paths);
        if (names is null)
        {
            reply.Warn($"There is no {Bundle.PathNamesFileName} beside the configuration, so the paths are called path1 and so on. "
                + "Copy the controller's whole folder, or give 'gainc fit' --trace NAME=FILE --where NAME:path=path1 for each.");
        }

        var plan = new ProbePlan(table, names ?? PathNames.Numbered(table.Paths))
        {
            Samples = arguments.GetValue(_samples),
            Seconds = arguments.GetValue(_seconds),
            WaitSeconds = arguments.GetValue(_wait) ?? ProbePlan.DefaultWaitSeconds,
        };
        return arguments.GetValue(_lostAfter) is { } millis ? plan with { LostAfterMicros = (long)(1e3 * millis) } : plan;
    }
}
