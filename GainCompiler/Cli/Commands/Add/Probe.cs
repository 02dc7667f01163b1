using System.CommandLine;
using Gainc.Cli.Commands;

namespace Gainc.Cli;

internal static partial class CommandTree
{
    static partial void AddProbe(Command root) => root.Add(new ProbeCommand());
}
