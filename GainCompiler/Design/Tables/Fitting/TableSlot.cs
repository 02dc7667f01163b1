namespace Gainc.Design.Tables.Fitting;

/// <summary>The room that one law has: a table of that law alone, and the most bytes that it may take.</summary>
internal sealed class TableSlot(TableFrame frame, int maxBytes)
{
    public int MaxBytes => maxBytes;

    /// <summary>The bytes that do not depend on the gains.</summary>
    public int FrameBytes { get; } = TableWriter.FrameBytes(frame);

    /// <inheritdoc cref="GainLayout.Within"/>
    public WrittenTable? Write(int rank, IEnumerable<RegionSet> steps) =>
        GainLayout.Within(rank, steps, maxBytes - FrameBytes) is { } layout && TableWriter.Write(frame, [layout]) is var table
        && table.Bytes.Length <= maxBytes
            ? table
            : null;
}
