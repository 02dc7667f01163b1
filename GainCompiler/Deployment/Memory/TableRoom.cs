using Gainc.Deployment.Flashing;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Tables;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Memory;

/// <summary>Holds a table against the memory of a site's boards.</summary>
/// <param name="builtIn">Each board's files are compiled into its image.</param>
internal sealed class TableRoom(Site site, bool builtIn)
{
    // The network's settings share the file system, which also needs free blocks to write to.
    private const int StorageReserveBytes = 64 * 1024;

    // A smaller table may keep other laws or a higher rank, and so more beside its own bytes.
    private const int MostRefits = 3, RefitSlackBytes = 256;

    /// <summary>
    /// Compiles a table, and if the controller's heap cannot hold it, does so again within what the heap leaves.
    /// </summary>
    /// <returns>The first table if no smaller one can be made to fit.</returns>
    public (CompiledTable Table, TableBudget Budget) Fit(TableBudget budget, Func<TableBudget, CompiledTable> compile)
    {
        (CompiledTable Table, TableBudget Budget) first = (compile(budget), budget), latest = first;
        for (int refit = 0; ; refit++)
        {
            WrittenTable table = latest.Table.Table;
            if (!HoldsTable(site.Controller)
                || HeapNeed.Of(site, site.Controller, table, builtIn) is not { Shortfall: > 0 } need)
            {
                return latest;
            }

            if (refit == MostRefits || Left(need, table) == 0)
            {
                return first;
            }

            try
            {
                TableBudget smaller = budget with { MaxBytes = Left(need, table) };
                latest = (compile(smaller), smaller);
            }
            catch (Exception error) when (error is BadInputException or CheckFailedException)
            {
                return first;
            }
        }
    }

    /// <summary>The need of each node that is on a board.</summary>
    public IReadOnlyList<HeapNeed> Needs(WrittenTable table) =>
        [.. site.Nodes.Where(node => node.Board is not null).Select(node => HeapNeed.Of(site, node, table, builtIn))];

    /// <exception cref="BadInputException">A board could not even load the table.</exception>
    public void Require(WrittenTable table, IEnumerable<HeapNeed> needs)
    {
        if (builtIn)
        {
            BuiltInSource.RequireRoom(table);
        }

        foreach (HeapNeed need in needs.Where(need => need.Node.Role != Role.Relay))
        {
            string takes = $"The table takes {table.Bytes.Length:N0} bytes";
            string board = $"{need.Node.Name} ({need.Node.Board!.Name})";
            int flash = need.Node.Board.StorageBytes - StorageReserveBytes;
            if (HoldsTable(need.Node) && HeapNeed.ImageBytes + table.Bytes.Length > need.Heap)
            {
                throw new BadInputException($"{takes}, and the heap of {board} has room for {Left(need, table):N0}. "
                    + $"Lower --max-bytes to that, or if the board has PSRAM give its heapBytes in {SiteFile.FileName}.");
            }

            if (table.Bytes.Length > flash)
            {
                throw new BadInputException(
                    $"{takes}, and the flash of {board} has room for {flash:N0}. Lower --max-bytes to that.");
            }
        }
    }

    /// <summary>One line for each board that would run out of memory as it starts.</summary>
    public IEnumerable<string> Obstacles(WrittenTable table, IEnumerable<HeapNeed> needs) =>
        from need in needs
        where need.Shortfall > 0
        let left = HoldsTable(need.Node) ? Left(need, table) : 0
        select $"the heap of {need.Node.Name}: it needs about {need.Peak:N0} bytes to start, and has {need.Heap:N0}. "
            + (left > 0 ? $"That leaves {left:N0} for the table (--max-bytes). Or design" : "Design")
            + " with shorter delays or fewer paths, or use a module with PSRAM and give its heapBytes";

    // Any other node keeps only the header.
    private bool HoldsTable(SiteNode node) => node.Board is not null && node.Role == Role.Controller && !site.Probe;

    private static int Left(HeapNeed need, WrittenTable table) =>
        (int)Math.Max(0, table.Bytes.Length - need.Shortfall - RefitSlackBytes);
}
