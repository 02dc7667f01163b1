using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Policies;
using Gainc.Design.Problems;

namespace Gainc.Cli.Commands;

internal sealed class DesignCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };

    private readonly Option<string> _export = new("--export")
    {
        Description = "Write every step's gains and regions as JSON, in double precision.",
        HelpName = "FILE",
    };

    public DesignCommand()
        : base("design", "Design gains and routing, and state their cost and margins.", "gainc design examples/two-paths.json --out build")
    {
        Add(_problem);
        Add(_export);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        DesignResult design = Designer.Design(problem, reply.Job);
        JsonObject answer = DesignSummary.Show(design, reply);
        if (arguments.GetValue(_export) is { } export)
        {
            PolicyExport.Write(export, design, reply.Job);
            reply.Line($"Wrote {export}");
        }

        return reply.Finish(answer);
    }
}
