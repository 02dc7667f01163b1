using System.CommandLine;
using Gainc.Cli.Commands;

namespace Gainc.Cli;

internal static partial class CommandTree
{
    static partial void AddRig(Command root) => root.Add(new RigCommand());
}
