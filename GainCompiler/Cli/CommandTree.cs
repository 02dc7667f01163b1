using System.CommandLine;
using System.CommandLine.Help;
using Gainc.Cli.Commands;
using Gainc.Cli.Terminal;

namespace Gainc.Cli;

/// <summary>The commands of gainc, in the order in which a user meets them.</summary>
internal static class CommandTree
{
    public static int Run(string[] arguments, TextWriter output, TextWriter error)
    {
        // A file name that starts with @ is a file name, not a list of further arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = Build().Parse(arguments.Length == 0 ? ["--help"] : TraceOptions.Spread(arguments), parsing);
        if (parsed.Errors.Count > 0)
        {
            Command command = parsed.CommandResult.Command;
            string help = command is Subcommand ? $"gainc {command.Name} --help" : "gainc --help";
            string causes = string.Join(' ', parsed.Errors.Select(cause => cause.Message).Distinct());
            return new Reply(output, error, arguments.Contains("--json")).Refuse(ExitCode.BadInput, $"{causes} See '{help}'.");
        }

        return parsed.Invoke(new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false });
    }

    public static Command Build()
    {
        var root = new Command("gainc", "Designs gains and routing for a feedback loop over lossy network paths.");
        var help = new HelpOption();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        root.Add(help);
        root.Add(new VersionOption());
        root.Add(new InitCommand());
        root.Add(new RunCommand());
        root.Add(new DesignCommand());
        root.Add(new CompareCommand());
        root.Add(new TradeoffCommand());
        root.Add(new SimulateCommand());
        root.Add(new RigCommand());
        root.Add(new BundleCommand());
        root.Add(new CheckBoardCommand());
        root.Add(new NodeCommand());
        root.Add(new MonitorCommand());
        root.Add(new SetCommand());
        root.Add(new UploadCommand());
        root.Add(new ReportCommand());
        root.Add(new ProbeCommand());
        root.Add(new FitCommand());
        root.Add(new PaperCommand());
        return root;
    }
}
