using System;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Starting;

/// <summary>The board cannot start its node, and restarting would not help. The message gives the cause and the remedy.</summary>
internal sealed class StartException : Exception
{
    public readonly Fault Fault;

    public StartException(Fault fault, string message)
        : base(message) => Fault = fault;
}
