using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Bundles;
using Gainc.Design;
using Gainc.Design.Model;
using Gainc.Design.Tables;

namespace Gainc.Cli.Commands;

internal sealed class RunCommand : RigSubcommand
{
    private readonly Option<string> _out = PathOption.Folder(
        "--out", "Where to write table.bin, log.csv and report.html. Default: out.");

    public RunCommand()
        : base("run", "Design, close the loop in the rig, and write a report.", "gainc run examples/two-paths.json --out out") =>
        Options.Insert(1, _out);

    protected override RigFiles Files(ParseResult arguments)
    {
        string folder = arguments.GetValue(_out) ?? "out";
        return File.Exists(Path.Combine(folder, Bundle.KeyFileName))
            ? throw new BadInputException($"'{folder}' is a bundle, whose table this would replace. Name another folder with --out.")
            : new RigFiles(
                Path.Combine(folder, WrittenTable.FileName), Path.Combine(folder, "log.csv"), Path.Combine(folder, "report.html"));
    }

    protected override JsonObject Introduce(DesignResult design, Reply reply) => DesignSummary.Show(design, reply);
}
