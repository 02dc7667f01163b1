using System.CommandLine;
using System.CommandLine.Help;
using Gainc.Cli.Terminal;

namespace Gainc.Cli;

/// <summary>The commands of gainc, in the order in which a user meets them.</summary>
internal static partial class CommandTree
{
    public static int Run(string[] arguments, TextWriter output, TextWriter error)
    {
        // A file name that starts with @ is a file name, not a list of further arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = Build().Parse(arguments.Length == 0 ? ["--help"] : arguments, parsing);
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
        AddInit(root);
        AddRun(root);
        AddDesign(root);
        AddSimulate(root);
        AddCompare(root);
        AddTradeoff(root);
        AddRig(root);
        AddBundle(root);
        AddNode(root);
        AddMonitor(root);
        AddProbe(root);
        AddFit(root);
        AddCampaign(root);
        AddPaper(root);
        return root;
    }

    static partial void AddInit(Command root);
    static partial void AddRun(Command root);
    static partial void AddDesign(Command root);
    static partial void AddSimulate(Command root);
    static partial void AddCompare(Command root);
    static partial void AddTradeoff(Command root);
    static partial void AddRig(Command root);
    static partial void AddBundle(Command root);
    static partial void AddNode(Command root);
    static partial void AddMonitor(Command root);
    static partial void AddProbe(Command root);
    static partial void AddFit(Command root);
    static partial void AddCampaign(Command root);
    static partial void AddPaper(Command root);
}
