using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Checking;
using Gainc.Deployment.Flashing;
using Gainc.Deployment.Sites;
using Gainc.Deployment.Writing;
using Gainc.Design.CodeGen;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Tables;

namespace Gainc.Cli.Commands;

internal sealed class BundleCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };

    private readonly Option<string> _board = new("--board")
    {
        Description = "The board of each node that names none in the site file: "
            + $"{string.Join(", ", BoardProfile.All.Select(board => board.Name))}.",
        HelpName = "NAME",
        Required = true,
    };

    private readonly Option<string> _out = PathOption.Folder(
        "--out", $"The bundle's folder. Its key and its {SiteFile.FileName} are kept from run to run.");

    private readonly Option<string> _site = PathOption.File("--site", $"Copy this site file in as {SiteFile.FileName}.");

    private readonly Option<bool> _generatedLaw = new("--generated-law")
    {
        Description = $"Write {LawGenerator.FileName}, and have the controller's board run that faster law. "
            + "Its image must then be built with it.",
    };

    private readonly Option<bool> _builtIn = new("--built-in")
    {
        Description = $"Write each board's files as {BuiltInSource.FileName}, to be built into its image. "
            + "For a firmware that takes no files from nanoff.",
    };

    private readonly Option<bool> _newKey = new("--new-key") { Description = "Replace the key, which every node then needs." };

    private readonly TableOptions _tableOptions;

    public BundleCommand()
        : base("bundle", "Write everything that goes on the boards.",
            "gainc bundle examples/two-paths.json --board esp32-devkitc --out out/bench")
    {
        _out.Required = true;
        Add(_problem);
        Add(_board);
        Add(_out);
        Add(_site);
        Add(_generatedLaw);
        Add(_builtIn);
        Add(_newKey);
        _tableOptions = new TableOptions(this);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        var board = BoardProfile.Named(arguments.GetRequiredValue(_board));
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        string folder = arguments.GetRequiredValue(_out);
        var writer = new BundleWriter(new BundleRequest(
            folder, problem, board, arguments.GetValue(_site), arguments.GetValue(_newKey), arguments.GetValue(_builtIn)));
        DesignResult design = Designer.Design(problem, reply.Job);
        foreach (string warning in design.Warnings)
        {
            reply.Warn(warning);
        }

        FailoverOutput.Warn(design, reply);
        var answer = new JsonObject { ["folder"] = folder };
        WrittenTable table = _tableOptions.Compile(arguments, design, reply, answer, writer.Room).Table;
        string? law = arguments.GetValue(_generatedLaw) ? LawGenerator.Generate(table, problem).Source : null;
        SiteLoop? loop = SiteCheck.Applies(writer.Site) ? new SiteCheck(writer.Site, design, table, reply.Job).Run() : null;
        WrittenBundle bundle = writer.Write(table, loop, law);
        foreach (string warning in bundle.Warnings)
        {
            reply.Warn(warning);
        }

        if (loop is not null)
        {
            SiteLoopAnswer.Show(loop, design, reply, answer);
        }

        Show(bundle, folder, problem, reply);
        answer["newKey"] = bundle.NewKey;
        answer["readyToFlash"] = bundle.ToFillIn.Count == 0;
        answer["toFillIn"] = new JsonArray([.. bundle.ToFillIn.Select(item => (JsonNode)item)]);
        answer["nodes"] = new JsonArray([.. bundle.Site.Nodes.Select(node => new JsonObject
        {
            ["name"] = node.Name,
            ["role"] = node.Role.ToString().ToLowerInvariant(),
            ["on"] = node.Place.ToString().ToLowerInvariant(),
            ["board"] = node.Board?.Name,
            ["address"] = $"{node.Address}",
            ["heapNeeded"] = bundle.HeapOf(node)?.Peak,
            ["heapBytes"] = bundle.HeapOf(node)?.Heap,
            ["folder"] = Path.Combine(folder, node.Name),
        })]);
        return reply.Finish(answer);
    }

    private static void Show(WrittenBundle bundle, string folder, Problem problem, Reply reply)
    {
        reply.Line($"Wrote {folder}, with {(bundle.NewKey ? "a new" : "the same")} key.");
        reply.Table(
            ["Node", "Runs on", "Address", "Heap to start"],
            bundle.Site.Nodes.Select(node => new[]
            {
                node.Name,
                node.Board?.Name ?? $"the {node.Place}".ToLowerInvariant(),
                $"{node.Address}",
                bundle.HeapOf(node) is { } need ? $"{need.Peak:N0} of {need.Heap:N0} bytes" : "",
            }));
        if (problem.Horizon is { } horizon && !bundle.Site.Probe)
        {
            reply.Line($"The loop stops after {horizon} samples, until the controller is reset. "
                + "To run for ever, set \"horizon\": \"infinite\".");
        }

        if (bundle.ToFillIn.Count > 0)
        {
            reply.Line($"Not ready to flash. See to these, in {Path.Combine(folder, SiteFile.FileName)} or the problem, "
                + "and run this command again:");
            reply.Line(string.Join('\n', bundle.ToFillIn.Select(item => $"  - {item}")));
        }
        else if (bundle.Site.Nodes.Any(node => node.Place == NodePlace.Board))
        {
            reply.Line($"Ready to flash: follow the {Instructions.FlashFile} in each board's folder.");
        }

        if (bundle.Site is { Plant: PlantKind.Io, Probe: false })
        {
            reply.Line($"To rehearse it on simulated pins: gainc rig PROBLEM --bundle {folder}");
            if (bundle.ToFillIn.Count > 0)
            {
                return;
            }
        }

        string purpose = bundle.ToFillIn.Count > 0 ? "To rehearse on this computer" : "Then";
        reply.Line($"{purpose}, run in the bundle's folder, each in its own terminal:");
        reply.Line(string.Join('\n', bundle.Commands.Select(command => $"  {command}")));
    }
}
