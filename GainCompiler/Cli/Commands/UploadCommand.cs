using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Bundles;
using Gainc.FieldTools.Steering;
using Gainc.Simulation.Status;

namespace Gainc.Cli.Commands;

internal sealed class UploadCommand : Subcommand
{
    private readonly Argument<string> _bundle = new("BUNDLE") { Description = "The folder that 'gainc bundle' wrote." };
    private readonly Option<bool> _newLimits =
        new("--new-limits") { Description = "Allow a table whose trim, or limits on inputs, states or reference, have changed." };

    public UploadCommand()
        : base("upload", "Send a bundle's table to a stopped controller and actuator over the network.",
            "gainc set bundle --stop\ngainc upload bundle\ngainc set bundle --start")
    {
        Add(_bundle);
        Add(_newLimits);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        var bundle = BenchBundle.Open(arguments.GetRequiredValue(_bundle));
        Bundle.RequireStable(bundle.Folder);
        uint id = bundle.Table.Header.Id;
        using UdpBenchLine line = bundle.OpenLine(interrupted: reply.Job.Cancellation);
        UploadedNode[] nodes =
            new TableUpload(bundle, line, arguments.GetValue(_newLimits), reply.Job.OnProgress ?? ((_, _) => { })).Run();
        foreach (UploadedNode node in nodes)
        {
            string name = FaultText.Key(node.Role);
            reply.Line(node.Before == id
                ? $"The {name} already has table {id:X8}."
                : $"The {name} has table {id:X8} in place of {node.Before:X8}.");
            if (node.OtherConfig)
            {
                reply.Warn($"The {name} keeps its node.cfg, which is not this bundle's: an upload sends only the table. "
                    + "Deploy its files by cable if you changed the site, or if the timeout should follow new losses.");
            }
        }

        if (nodes.Any(node => node.Before != id))
        {
            reply.Line("The loop is still stopped, with its reference and any zero as after a reset. Start it with 'gainc set "
                + "--start'.");
        }

        return reply.Finish(new JsonObject
        {
            ["table"] = $"{id:X8}",
            ["nodes"] = new JsonArray([.. nodes.Select(node => new JsonObject
            {
                ["role"] = FaultText.Key(node.Role),
                ["tableBefore"] = $"{node.Before:X8}",
                ["changed"] = node.Before != id,
            })]),
        });
    }
}
