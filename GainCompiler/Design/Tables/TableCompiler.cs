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
    private const double MostFittingLoss = 1;
    private const double NotablePeriodError = 1e-3;

    /// <exception cref="BadInputException">No useful table fits the budget, or a number overflows float32.</exception>
    /// <exception cref="CheckFailedException">Rounding to float32 spoils the design.</exception>
    public static CompiledTable Compile(DesignResult design, TableBudget budget, Job job)
    {
        double periodMicros = TableWriter.PeriodMicros(design.Problem);
        CompiledTable compiled = design.Problem.Routing is StaticRouting routing
            ? StaticFit.Fit(design, routing, budget.MaxBytes, job)
            : DynamicFit.Fit(design, budget, job);
        List<string> warnings = [.. Judge(compiled, budget)];
        if (Math.Abs((periodMicros / 1e6 / design.Problem.SamplePeriodSeconds) - 1) > NotablePeriodError)
        {
            warnings.Add(
                $"The firmware counts whole microseconds, so it will sample every {periodMicros} µs. Design for that period.");
        }

        return compiled with { Warnings = warnings };
    }

    private static IEnumerable<string> Judge(CompiledTable compiled, TableBudget budget)
    {
        if (compiled.Cost is not { CertainChange: double loss })
        {
            return ["The table could not be checked, because the designed loop's own cost overflows. Do not run it on a plant."];
        }

        string harm = double.IsFinite(loss) ? $"raises the cost by at least {100 * loss:0.#}%" : "makes the loop diverge";
        if (compiled.Reductions.Count == 0)
        {
            return loss <= MostRoundingLoss ? [] : throw new CheckFailedException(
                $"Rounding to the firmware's float32 numbers {harm}, so no table was made. The design depends on digits that no "
                + "real plant keeps: scale the states to similar sizes, or ask less of the loop with a larger cost.input.");
        }

        string verdict = $"Fitting the table into {budget.MaxBytes:N0} bytes {harm}";
        string remedy = "Raise --max-bytes if the board has the memory, or design with "
            + (compiled.Table.Header.Horizon > 0 ? "an infinite horizon, " : "") + "shorter delays or fewer paths.";
        return loss <= Math.Max(NotableLoss, 2 * budget.Tolerance) ? []
            : loss <= MostFittingLoss ? [$"{verdict}. {remedy}"]
            : throw new BadInputException($"{verdict}, so no table was made. {remedy}");
    }
}
