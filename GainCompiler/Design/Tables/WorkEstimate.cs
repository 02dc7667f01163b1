using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>
/// How long the table reader's slowest step takes on nanoCLR. One unit is the interpreter's work for `s += u * v` on float
/// locals. The terms follow the loops of <see cref="ControlTable"/>, with constants from counts of the interpreter's instructions.
/// </summary>
internal static class WorkEstimate
{
    public const double StepLookupUnits = 14;

    public static double Of(WrittenTable table)
    {
        TableHeader header = table.Header;
        IEnumerable<int> masks = table.Sets.SelectMany(set => set.Regions).Select(region => region.Paths);
        bool oneGain = header.Horizon == 0 && table.Sets.Count == 1 && table.MaxRegions == 1;
        return Overhead(oneGain) + Choice(header.AugmentedStates, table.Rank, table.MaxRegions)
            + Gain(header.AugmentedStates, header.Inputs, header.Paths, masks);
    }

    /// <summary>For a table of the whole design.</summary>
    public static double Of(DesignResult design)
    {
        var layout = new StateLayout(design.Problem);
        Policy policy = design.Policy;
        IEnumerable<int> masks = design.Problem.Routing is StaticRouting routing
            ? routing.Schedule
            : policy.Steps.SelectMany(step => step).Select(region => region.Paths);
        int regions = policy.MaxRegions;
        return Overhead(policy.Cyclic && policy.Steps.Count == 1 && regions == 1) + Choice(layout.States, layout.States, regions)
            + Gain(layout.States, layout.Inputs, layout.Paths, masks);
    }

    /// <summary>The work of finding the region.</summary>
    public static double Choice(int states, int rank, int regions)
    {
        int products = TableFormat.Products(rank), rivals = regions - 1;
        double projecting = rank < states ? 12 + AddProducts(rank, states) : 0;
        return rivals == 0 ? 0 : projecting + 30 + (5 * rank) + (3.9 * products) + (6.6 * rivals) + AddProducts(rivals, products);
    }

    private static double Overhead(bool oneGain) => oneGain ? 14 : 19 + StepLookupUnits;

    private static double Gain(int states, int inputs, int paths, IEnumerable<int> masks) =>
        masks.Distinct().Select(TableFormat.CountPaths).Max(used =>
            used == paths ? AddProducts(paths * inputs, states) : (3.5 * paths) + (used * AddProducts(inputs, states)));

    private static double AddProducts(int rows, int columns)
    {
        int blocks = (columns + 5) / 10, rest = columns % 5;
        double inBlocks = (blocks * (5 + (4.3 * rows))) + ((columns - rest) * (1.3 + (1.62 * rows)));
        return 13 + inBlocks + (rest == 0 ? 0 : rows * (6 + (4 * rest)));
    }
}
