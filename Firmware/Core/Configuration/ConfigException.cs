using System;

namespace Gainc.Firmware.Configuration;

/// <summary>A node's configuration cannot be used. The message gives the cause and the remedy, and never a secret.</summary>
internal sealed class ConfigException : Exception
{
    public ConfigException(string message)
        : base(message)
    {
    }
}
