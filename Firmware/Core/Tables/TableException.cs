using System;

namespace Gainc.Firmware.Tables;

/// <summary>A table cannot be used. The message gives the cause and the remedy.</summary>
internal sealed class TableException : Exception
{
    public TableException(string message)
        : base(message)
    {
    }

    public TableException(string message, Exception cause)
        : base(message, cause)
    {
    }

    public static TableException Damaged(string cause) =>
        new("The table is damaged: " + cause + ". Copy it again, or write it again with 'gainc design --out'.");

    public static void Require(bool sound, string otherwise)
    {
        if (!sound)
        {
            throw Damaged(otherwise);
        }
    }

    /// <summary>Generated code holds the numbers of one table, and must not run beside another.</summary>
    public static void RequireId(TableHeader header, uint generatedFor)
    {
        if (header.Id != generatedFor)
        {
            throw new TableException(
                "The generated law belongs to table " + generatedFor.ToString("X8")
                + ", but this is table " + header.Id.ToString("X8")
                + ". Deploy the table.bin and the GeneratedLaw.cs that one run of gainc wrote.");
        }
    }
}
