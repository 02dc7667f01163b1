using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Model;
using Gainc.Design.Tables;

namespace Gainc.Cli.Commands;

internal sealed class RunCommand : RigSubcommand
{
    private const string DefaultFolder = "out", Log = "log.csv", Report = "report.html";

    private readonly Option<string> _out = PathOption.OutputFolder(
        "--out", "Where to write table.bin, log.csv and report.html. Default: out.", DefaultFolder, WrittenTable.FileName,
        Log, Report);

    public RunCommand()
        : base("run", "Design, close the loop in the rig, and write a report.", "gainc run examples/two-paths.json --out out") =>
        Options.Insert(1, _out);

    protected override RigFiles Files(ParseResult arguments)
    {
        string folder = arguments.GetValue(_out) ?? DefaultFolder;
        return new RigFiles(Path.Combine(folder, WrittenTable.FileName), Path.Combine(folder, Log), Path.Combine(folder, Report));
    }

    protected override JsonObject Introduce(DesignResult design, Reply reply) => DesignSummary.Show(design, reply);
}
