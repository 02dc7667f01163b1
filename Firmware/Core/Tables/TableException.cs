using System;

namespace Gainc.Firmware.Tables;

/// <summary>A table cannot be used. The message gives the cause and the remedy.</summary>
internal sealed class TableException : Exception
{
    public TableException(string message)
        : base(message)
    {
    }

    public static TableException Damaged(string cause) =>
        new("The table is damaged: " + cause + ". Copy it again, or write it again with 'gainc design --out'.");
}
