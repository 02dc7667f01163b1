using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>
/// How long the regulator's slowest step takes on nanoCLR. One unit is the interpreter's work for `s += u * v` on float locals.
/// Each term counts what a loop of the firmware does, and the interpreter benchmark prints the sums beside its counts.
/// </summary>
internal static class WorkEstimate
{
    /// <summary>StepMap.SetAt: a call, a dozen reads of fields and elements, less what they share.</summary>
    public const double StepLookupUnits = 14;

    // What the interpreter takes to read a field or an element, to store an element, to turn an empty loop and to call a method.
    private const double Read = 1, Store = 1.15, Turn = 1.5, Call = 3;

    /// <summary>`at++`: four of the six instructions of a unit, less the one that it replaces.</summary>
    private const double Increment = 0.5;

    /// <summary>Array.Copy or Array.Clear of a few numbers, with the reads of its arguments.</summary>
    private const double Copy = Call + (3 * Read);

    /// <summary>`sum += numbers[at + column] * state[column]`: a turn, two elements and the unit itself.</summary>
    private const double DenseTerm = Turn + (2 * Read) + 1;

    /// <summary>`sum += entries[at] * values[columns[at]]`: a turn and three elements, which cover the arithmetic.</summary>
    private const double SparseTerm = Turn + (3 * Read);

    /// <summary>A row of a product: its turn, starting the inner loop and storing the sum.</summary>
    private const double Row = Turn + Turn + (2 * Read) + Store;

    /// <summary>One element of a plain loop that reads two arrays and stores a third.</summary>
    private const double Elementwise = Turn + (2 * Read) + Store;

    /// <summary>One element of Finite.All.</summary>
    private const double Checked = Turn + Read + 1;

    /// <summary>Regulator.Step with no loops: eight calls, two copies and the fields that they are given.</summary>
    private const double PlainStep = (8 * Call) + (2 * Copy) + (20 * Read);

    public static double Of(WrittenTable table) =>
        Bookkeeping(table.Frame)
            + table.Laws.Zip(table.Frame.Laws, (law, frame) => Gains(law) + Estimator(table.Frame.Model, frame)).Max();

    /// <summary>For a table of the whole design.</summary>
    public static double Of(DesignResult design)
    {
        TableFrame frame = TableFrame.Sketch(design);
        return Bookkeeping(frame)
            + design.Fallbacks.Prepend(design).Zip(frame.Laws, (law, own) => WholeGains(law) + Estimator(frame.Model, own)).Max();

        double WholeGains(DesignResult law)
        {
            (Policy policy, int states) = (law.Policy, frame.Header.AugmentedStates);
            IEnumerable<int> masks = law.Problem.Routing is StaticRouting routing
                ? routing.Schedule
                : policy.Steps.SelectMany(step => step).Select(region => region.Paths);
            return Gains(frame.Header, policy.Cyclic && policy.Steps.Count == 1 && policy.MaxRegions == 1, masks)
                + Choice(states, states, SteepPieces.AreIn(policy), policy.MaxRegions);
        }
    }

    /// <summary>ControlTable.Evaluate.</summary>
    public static double Gains(WrittenLaw law)
    {
        (TableHeader header, GainLayout layout) = (law.Header, law.Layout);
        IEnumerable<int> masks = law.Sets.SelectMany(set => set.Regions).Select(region => region.Paths);
        return Gains(header, header.Horizon == 0 && layout.Regions == 1, masks)
            + Choice(header.AugmentedStates, layout.Rank, law.ProjectionRows > 0, layout.MaxRegions);
    }

    /// <summary>Finding the region: the projection, the products of z, and a score for each region after the first.</summary>
    public static double Choice(int states, int rank, bool projects, int regions)
    {
        int products = TableFormat.Products(rank);
        double projecting = projects ? Call + (3 * Read) + Product(rank, rank, states) : 0;
        double forming = Call + (12 * Read) + (rank * (Row - Store)) + (products * Elementwise);
        return regions == 1 ? 0 : projecting + forming + ((regions - 1) * (Row + (products * (DenseTerm + Increment))));
    }

    /// <summary>TableEstimator's two steps: the innovation, the expected input, and the products of L and [A B].</summary>
    public static double Estimator(PlantModel? model, LawFrame law) => model is null
        ? 0
        : (2 * Call) + Copy + (16 * Read) + (model.SensorSetPoint.Length * (Row + Read + Store))
            + (model.MinusC.Entries.Length * SparseTerm)
            + (model.LeastInput.Length * (Row + (8 * Read) + (law.Delivery.Length * SparseTerm)))
            + Product(law.EstimatorGain!) + Product(model.AB);

    /// <summary>All that the regulator does besides the gains and the estimator, which generated code leaves as it is.</summary>
    public static double Bookkeeping(TableFrame frame)
    {
        TableHeader header = frame.Header;
        int elements = (header.Paths * header.Inputs) + (header.HasEstimator ? 0 : header.Sensors);
        double biasing = (4 * Call) + (5 * Copy) + (24 * Read) + (header.Inputs * (Elementwise + Checked + (6 * Read)))
            + (header.Paths * (Row + (2 * Read)));
        double ramping = frame.SteadyState is { } steady
            ? (5 * Call) + (2 * Copy) + (header.References * 4 * Row) + Product(steady.State) + Product(steady.Input)
                + (header.ModelStates * Elementwise)
            : 0;
        return PlainStep + (elements * (Elementwise + Checked)) + (header.HasBias ? biasing : 0) + ramping;
    }

    private static double Gains(TableHeader header, bool oneGain, IEnumerable<int> masks) =>
        Call + (3 * Read) + (oneGain ? 0 : Call + StepLookupUnits + (6 * Read))
        + Product(header.Paths * header.Inputs, masks.Max(TableFormat.CountPaths) * header.Inputs, header.AugmentedStates);

    /// <summary>ControlTable.Multiply, whose rows are zero unless they are stored.</summary>
    private static double Product(int rows, int stored, int columns) =>
        Call + (3 * Read) + (rows * Row) + (stored * columns * DenseTerm);

    private static double Product(SparseRows matrix) =>
        Call + (3 * Read) + (matrix.RowEnds.Length * Row) + (matrix.Entries.Length * SparseTerm);
}
