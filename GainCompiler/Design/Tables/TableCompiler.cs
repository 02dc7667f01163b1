using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables.Fitting;

namespace Gainc.Design.Tables;

/// <summary>Makes the table of a design within a budget, and passes it only if it still controls as the design does.</summary>
internal static class TableCompiler
{
    private const double MostRoundingLoss = 0.01;
    private const double NotableLoss = 0.05;
    private const double NotablePeriodError = 1e-3;

    /// <exception cref="BadInputException">No useful table fits the budget, or a number overflows float32.</exception>
    /// <exception cref="CheckFailedException">Rounding to float32 spoils the design.</exception>
    public static CompiledTable Compile(DesignResult design, TableBudget budget, Job job)
    {
        DesignResult[] designs = [design, .. design.Fallbacks];
        var frame = TableFrame.Round(design.Problem, design.Law);
        var room = new LawBudget(frame, designs, budget.MaxBytes);
        SortedDictionary<int, CompiledTable> fitted = [];
        foreach (int law in room.Order)
        {
            try
            {
                var slot = new TableSlot(frame.Alone(law), room.Offer(law));
                fitted[law] = Fit(designs[law] with { Fallbacks = [], Detection = null }, slot, budget, job);
            }
            catch (BadInputException) when (law > 0)
            {
                // The warning about the sets left out covers it.
            }

            room.Take(law, fitted.GetValueOrDefault(law)?.Table);
        }

        int[] leftOut = [.. designs.Where((_, law) => !fitted.ContainsKey(law)).Select(lost => lost.Alive)];
        WrittenTable table = fitted.Count == 1 ? fitted[0].Table : TableWriter.Write(
            frame with { Laws = [.. fitted.Keys.Select(law => frame.Laws[law])] },
            [.. fitted.Values.Select(alone => alone.Table.Laws[0].Layout)]);
        CompiledFallback[] fallbacks =
            [.. fitted.Skip(1).Select(law => new CompiledFallback(designs[law.Key].Alive, law.Value.Reductions, law.Value.Cost))];
        IEnumerable<string> warnings = fitted.SelectMany(law => law.Value.Warnings.Select(warning =>
            law.Key == 0 ? warning : $"With only {Names(design.Problem, designs[law.Key].Alive)} alive: {warning}"));
        return fitted[0] with
        {
            Table = table,
            Fallbacks = fallbacks,
            LeftOut = leftOut,
            Warnings = [.. warnings, .. WarnOfLeftOut(design.Problem, table, leftOut, budget), .. WarnOfPeriod(design.Problem)],
        };
    }

    public static string Names(Problem problem, int paths) =>
        string.Join(" + ", problem.Paths.Where((_, path) => LossLaw.Has(paths, path)).Select(path => path.Name));

    private static CompiledTable Fit(DesignResult design, TableSlot slot, TableBudget budget, Job job)
    {
        CompiledTable compiled = design.Problem.Routing is StaticRouting routing
            ? StaticFit.Fit(design, routing, slot, job)
            : DynamicFit.Fit(design, slot, budget.Tolerance, job);
        return compiled with { Warnings = Judge(compiled, budget) };
    }

    private static string[] Judge(CompiledTable compiled, TableBudget budget)
    {
        if (compiled.Cost is not { CertainChange: double loss })
        {
            return ["The table could not be checked, because the designed loop's own cost overflows. Do not run it on a plant."];
        }

        string harm = double.IsFinite(loss) ? $"raises the cost by at least {100 * loss:0.#}%" : "makes the loop diverge";
        harm += compiled.Cost.CertainOwnChange < loss && double.IsFinite(loss) ? " from some other states than initialState" : "";
        if (compiled.Reductions.Count == 0)
        {
            const string Cure = "The design depends on digits that no real plant keeps: give it plant.noise, scale the states to "
                + "similar sizes, or ask less of the loop with a larger cost.input.";
            string cause = $"Rounding to the firmware's float32 numbers {harm}";
            return loss <= MostRoundingLoss ? []
                : compiled.Cost.CertainOwnChange <= MostRoundingLoss && !compiled.Cost.IsRuinous
                    ? [$"{cause}. {Cure}"]
                    : throw new CheckFailedException($"{cause}, so no table was made. {Cure}");
        }

        string verdict = $"Fitting the table into {budget.MaxBytes:N0} bytes {harm}";
        string remedy = "Raise --max-bytes if the board has the memory, or design with "
            + (compiled.Table.Header.Horizon > 0 ? "an infinite horizon, " : "") + "shorter delays or fewer paths.";
        return loss <= Math.Max(NotableLoss, 2 * budget.Tolerance) ? []
            : !compiled.Cost.IsRuinous ? [$"{verdict}. {remedy}"]
            : throw new BadInputException($"{verdict}, so no table was made. {remedy}");
    }

    private static IEnumerable<string> WarnOfLeftOut(Problem problem, WrittenTable table, int[] leftOut, TableBudget budget) =>
        from alive in leftOut
        group Names(problem, alive) by table.Laws.Any(law => (law.Alive & ~alive) == 0) into sets
        select $"There is no room in {budget.MaxBytes:N0} bytes for a law for these sets of living paths: "
            + $"{string.Join("; ", sets)}. "
            + (sets.Key ? "They use a law for fewer paths, which costs more. "
                : "No other law can stand in, so they may lose the plant. ")
            + "Raise --max-bytes if the board has the memory.";

    private static string[] WarnOfPeriod(Problem problem) =>
        TableFrame.PeriodMicros(problem) is var micros
            && Math.Abs((micros / 1e6 / problem.SamplePeriodSeconds) - 1) > NotablePeriodError
            ? [$"The firmware counts whole microseconds, so it will sample every {micros} µs. Design for that period."]
            : [];
}
