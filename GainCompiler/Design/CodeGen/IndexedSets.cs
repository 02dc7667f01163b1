using Gainc.Design.Tables;
using Gainc.Firmware.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>
/// Writes code for any step of a time-indexed table. Its sums are unrolled, and read their numbers from the loaded table,
/// because array initialisers would keep a second copy and fail silently past 64 KiB. A term that is zero in every set is
/// dropped.
/// </summary>
internal static class IndexedSets
{
    public static void Write(LawClass law, MethodWriter method, LawShape shape, WrittenLaw table)
    {
        RegionSet[] choices = [.. table.Sets.Where(set => set.Regions.Count > 1)];
        TableRegion[] regions = [.. table.Sets.SelectMany(set => set.Regions)];
        int states = shape.State.Count, projectionLength = shape.ProjectionRows * states;
        Statement[] projection = [.. Enumerable.Range(0, shape.ProjectionRows).Select(a =>
            new Statement($"z{a}", [.. Terms(a * states, choices.Select(set => shape.ProjectionRow(set, a)), shape.State)]))];
        Statement[] scores = choices.Length == 0 ? [] : [Scores(shape, choices, projectionLength)];
        Statement[][] gains = [.. Enumerable.Range(0, shape.Paths * shape.Inputs).Select(row => Statement.Command(
            row, Terms(row % shape.Inputs * states, regions.Select(region => shape.GainRow(region, row)), shape.State)))
                .Chunk(shape.Inputs)];

        method.Line("ControlTable table = _table;", Cost.Field + Cost.Local);
        method.Line("int set = table.Steps.SetAt(step);", new Cost(20, WorkEstimate.StepLookupUnits));
        method.Block("if (set < 0)", Cost.Branch, () => SendNothing(method, shape));
        method.Line("float[] numbers = table.Numbers;", Cost.Field + Cost.Local);
        law.HoldState(method, [.. projection, .. scores, .. gains.SelectMany(rows => rows)]);
        law.Variable(method, "int", "region", "table.SetEnds[set]", Cost.Field + Cost.Element);
        law.Variable(method, "int", "at", $"table.Regions[region] >> {ControlTable.MaskBits}", 2 * (Cost.Field + Cost.Element));
        if (choices.Length > 0)
        {
            law.Variable(method, "int", "end", "table.SetEnds[set + 1]", Cost.Field + Cost.TableNumber);
            method.Block("if (end - region > 1)", Cost.Branch + (2 * Cost.Field), () =>
            {
                method.Line($"at -= {projectionLength} + (end - region - 1) * {shape.Products.Count + 1};", new Cost(48, 2.4));
                law.WriteChoice(method, projection, scores);
                method.Line($"at = table.Regions[region] >> {ControlTable.MaskBits};", 4 * Cost.Field);
            });
        }

        method.Line($"int paths = table.Regions[region] & {ControlTable.Mask};", 2 * (Cost.Field + Cost.Element));
        WriteGains(law, method, gains, shape.Inputs * states, regions.Max(region => TableFormat.CountPaths(region.Paths)));
        method.Line("return paths;", Cost.Local + Cost.Arithmetic);
    }

    /// <summary>
    /// What a law does outside its horizon. That is not a sample of the loop, so it takes no time in the estimate.
    /// </summary>
    public static void SendNothing(MethodWriter method, LawShape shape)
    {
        method.Line($"System.Array.Clear(commands, 0, {shape.Paths * shape.Inputs});", new Cost(16, 0));
        method.Line("return 0;", new Cost(2, 0));
    }

    private static Statement Scores(LawShape shape, RegionSet[] choices, int start)
    {
        IEnumerable<ArraySegment<float>> weights =
            choices.SelectMany(set => set.Regions.Skip(1)).Select(rival => new ArraySegment<float>(rival.Weights));
        return Statement.Score("rival", [Term.FromTable(start, null), .. Terms(start + 1, weights, shape.Products)]) with
        {
            Loop = $"for (int rival = region + 1; rival < end; rival++, at += {shape.Products.Count + 1})",
            Turns = choices.Max(set => set.Regions.Count) - 1,
        };
    }

    private static void WriteGains(LawClass law, MethodWriter method, Statement[][] gains, int pathLength, int mostPaths)
    {
        double before = method.Units;
        var unitsOfPaths = new List<double>();
        foreach ((int path, Statement[] rows) in gains.Index())
        {
            method.Units = 0;
            method.Block($"if ((paths & {1 << path}) != 0)", Cost.Branch + Cost.Literal, () =>
            {
                law.Write(method, rows);
                method.Line($"at += {pathLength};", new Cost(24, 0.8));
            });
            unitsOfPaths.Add(method.Units);
            method.Block("else", Cost.Branch, () => law.Write(method, [.. rows.Select(row => row with { Terms = [] })]));
        }

        method.Units = before + unitsOfPaths.OrderDescending().Take(mostPaths).Sum();
    }

    private static IEnumerable<Term> Terms(int start, IEnumerable<ArraySegment<float>> rows, IReadOnlyList<Operand> operands)
    {
        bool[] used = new bool[operands.Count];
        foreach (ArraySegment<float> row in rows)
        {
            for (int column = 0; column < row.Count; column++)
            {
                used[column] |= row[column] != 0;
            }
        }

        return operands.Index()
            .Where(column => used[column.Index]).Select(column => Term.FromTable(start + column.Index, column.Item));
    }
}
