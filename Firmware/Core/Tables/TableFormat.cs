namespace Gainc.Firmware.Tables;

/// <summary>The constants and sizes of table.bin, which docs/table-format.md describes.</summary>
internal static class TableFormat
{
    /// <summary>"GNCT" as a little-endian word.</summary>
    public const int Magic = 0x54434E47;

    public const int Version = 1;

    /// <summary>The words before the delays, and the checksum.</summary>
    public const int FixedWords = 15;

    public const int MaxBytes = 32 * 1024 * 1024;
    public const int MaxPaths = 8;
    public const int MaxStates = 256;

    /// <summary>How many products z_a z_b with a ≤ b there are.</summary>
    public static int Products(int rank) => rank * (rank + 1) / 2;

    /// <summary>At full rank the regions are tested on the state itself.</summary>
    public static int ProjectionLength(int rank, int states) => rank < states ? rank * states : 0;

    public static int CountPaths(int mask)
    {
        int count = 0;
        for (; mask != 0; mask >>= 1)
        {
            count += mask & 1;
        }

        return count;
    }
}
