using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Model;

namespace Gainc.Cli.Commands;

internal sealed class RigCommand : RigSubcommand
{
    private readonly Option<string> _log = PathOption.Output("--log", "Write a CSV row for each sample.");
    private readonly Option<string> _report = PathOption.Output("--report", "Write an HTML page of plots.");

    public RigCommand()
        : base(
            "rig",
            "Close the loop through the firmware's nodes, over emulated links or with boards in the loop.",
            "gainc rig loop.json --log run.csv --report run.html\n"
                + "gainc rig loop.json --virtual-time --jitter 10 --fault restart-actuator@100\n"
                + "gainc rig loop.json --bundle bundle")
    {
        Options.Insert(1, _log);
        Options.Insert(2, _report);
    }

    protected override RigFiles Files(ParseResult arguments) =>
        new(Table: null, arguments.GetValue(_log), arguments.GetValue(_report));

    protected override JsonObject Introduce(DesignResult design, Reply reply)
    {
        foreach (string warning in design.Warnings)
        {
            reply.Warn(warning);
        }

        return new JsonObject { ["name"] = design.Problem.Name };
    }
}
