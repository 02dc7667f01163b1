using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Gainc.Cli.Terminal;

internal sealed class HelpWithExample(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int exitCode = standard.Invoke(parseResult);
        string example = (parseResult.CommandResult.Command as Subcommand)?.Example
            ?? "gainc init loop.json\ngainc run loop.json";
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Example:");
        foreach (string line in example.Split('\n'))
        {
            output.WriteLine($"  {line}");
        }

        return exitCode;
    }
}
