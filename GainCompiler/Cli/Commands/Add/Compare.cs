using System.CommandLine;
using Gainc.Cli.Commands;

namespace Gainc.Cli;

internal static partial class CommandTree
{
    static partial void AddCompare(Command root) => root.Add(new CompareCommand());
}
