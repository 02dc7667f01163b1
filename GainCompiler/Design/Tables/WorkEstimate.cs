using Gainc.Design.Model;
using Gainc.Design.Policies;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>
/// How long the table reader's slowest step takes on nanoCLR. One unit is the interpreter's time for `s += u * v` on float
/// locals. The constants follow the loops of <see cref="ControlTable"/>, and Tests/DeviceBenchmark prints how well they fit.
/// </summary>
internal static class WorkEstimate
{
    public const double StepLookupUnits = 14;

    public static double Of(WrittenTable table) => table.Sets.Max(set => Step(
        table.Header.AugmentedStates, table.Rank, set.Regions.Count, set.Regions.Max(region => region.Gain.Length) / table.Header.AugmentedStates));

    /// <summary>For a table of the whole design.</summary>
    public static double Of(DesignResult design)
    {
        int states = new StateLayout(design.Problem).States;
        int paths = design.Problem.Routing switch
        {
            StaticRouting routing => routing.Schedule.Max(TableFormat.CountPaths),
            _ => design.Policy.Steps.Max(step => step.Max(region => TableFormat.CountPaths(region.Paths))),
        };
        return Step(states, states, design.Policy.MaxRegions, paths * design.Problem.Plant.Inputs);
    }

    public static double Step(int states, int rank, int regions, int gainRows)
    {
        double units = StepLookupUnits + 30 + AddProducts(gainRows, states);
        if (regions > 1)
        {
            int products = TableFormat.Products(rank);
            units += rank < states ? 12 + AddProducts(rank, states) : 0;
            units += 30 + (5 * rank) + (3.9 * products);
            units += (6.6 * (regions - 1)) + AddProducts(regions - 1, products);
        }

        return units;
    }

    private static double AddProducts(int rows, int columns)
    {
        int blocks = (columns + 5) / 10, rest = columns % 5;
        return rows == 0 ? 0
            : 13 + (blocks * (5 + (4.3 * rows))) + ((columns - rest) * (1.3 + (1.62 * rows))) + (rest == 0 ? 0 : rows * (6 + (4 * rest)));
    }
}
