using System.CommandLine;
using Gainc.Cli.Commands;

namespace Gainc.Cli;

internal static partial class CommandTree
{
    static partial void AddNode(Command root) => root.Add(new NodeCommand());
}
