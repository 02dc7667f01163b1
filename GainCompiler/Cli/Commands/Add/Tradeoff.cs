using System.CommandLine;
using Gainc.Cli.Commands;

namespace Gainc.Cli;

internal static partial class CommandTree
{
    static partial void AddTradeoff(Command root) => root.Add(new TradeoffCommand());
}
