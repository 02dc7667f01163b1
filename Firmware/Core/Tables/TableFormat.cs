namespace Gainc.Firmware.Tables;

/// <summary>The constants and sizes of table.bin, which docs/table-format.md describes.</summary>
internal static class TableFormat
{
    /// <summary>"GNCT" as a little-endian word.</summary>
    public const int Magic = 0x54434E47;

    public const int Version = 2;

    /// <summary>The version of a table that holds one law's gains and nothing more.</summary>
    public const int GainsVersion = 1;

    /// <summary>In version 1, the words before the delays, and the checksum. No table is shorter.</summary>
    public const int FixedWords = 15;

    public const int MaxBytes = 32 * 1024 * 1024;
    public const int MaxPaths = 8;
    public const int MaxStates = 256;

    /// <summary>
    /// The most samples in a beat, and the most beats before a path is believed dead. Their product fits an int.
    /// </summary>
    public const int MaxBeats = 32_767;

    /// <summary>How many products z_a z_b with a ≤ b there are.</summary>
    public static int Products(int rank) => rank * (rank + 1) / 2;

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
