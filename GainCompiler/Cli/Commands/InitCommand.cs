using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.Problems;

namespace Gainc.Cli.Commands;

internal sealed class InitCommand : Subcommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "The problem file to write, or a folder for it.",
        DefaultValueFactory = _ => Starter.DefaultName,
    };

    private readonly Option<bool> _force =
        new("--force") { Description = "Replace the problem file and the schema if they exist." };

    public InitCommand()
        : base("init", "Write a commented starter problem, and the schema that gives editors completion.", "gainc init pendulum.json")
    {
        Add(_file);
        Add(_force);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        var starter = Starter.Write(arguments.GetRequiredValue(_file), arguments.GetValue(_force));
        if (!starter.SchemaIsCurrent)
        {
            reply.Warn($"'{starter.SchemaPath}' differs from this release's schema and was left as it is. --force replaces it.");
        }

        string argument = starter.ProblemPath.Contains(' ') ? $"\"{starter.ProblemPath}\"" : starter.ProblemPath;
        reply.Line($"Wrote {starter.ProblemPath}. Editors take completion from {starter.SchemaPath}.");
        reply.Line($"Try it with: gainc run {argument}");
        return reply.Finish(new JsonObject { ["problem"] = starter.ProblemPath, ["schema"] = starter.SchemaPath });
    }
}
