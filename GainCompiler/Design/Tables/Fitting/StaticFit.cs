using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using MathNet.Numerics;

namespace Gainc.Design.Tables.Fitting;

/// <summary>Fits a static design: where its gains are too many, steps of the same phase of the schedule share them.</summary>
internal static class StaticFit
{
    private const int MostCells = 1500;
    private const double MostNumbersHeld = 1e7;

    public static CompiledTable Fit(DesignResult design, StaticRouting routing, TableSlot slot, Job job)
    {
        job.Report("Fitting the table", 0);
        LoopModel model = LoopModel.From(design.Problem);
        WrittenTable? whole = slot.Write(0, RegionSet.RoundAll(design.Policy, design.Problem.Plant.Inputs));
        WrittenTable table = whole ?? Share(design, model, routing.Schedule.Count, slot, job);
        string[] reductions = whole is null ? [SharingPlan.Describe(table, "gain")] : [];
        return new CompiledTable(table, reductions, ExactCost.Of(table, design, model, routing.Schedule.Count, job));
    }

    private static WrittenTable Share(DesignResult design, LoopModel model, int period, TableSlot slot, Job job)
    {
        IReadOnlyList<IReadOnlyList<Region>> steps = design.Policy.Steps;
        int cells = (int)Math.Clamp(MostNumbersHeld / period / model.Commands / model.States, 1, MostCells);
        var sharing = new StepSharing(steps.Count, design.Policy.Cyclic ? steps.Count : period, cells);
        Dictionary<int, RegionSet> sets = [];
        Dictionary<int, double[]> scaledGains = [];
        Matrix scale = GainScale(model, steps[0][0].P);
        foreach (int step in sharing.StepsUsed)
        {
            job.Report("Fitting the table", (double)step / steps.Count);
            sets[step] = RegionSet.Round(steps[step], design.Problem.Plant.Inputs);
            scaledGains[step] = steps[step][0].K.PointwiseMultiply(scale).ToColumnMajorArray();
        }

        long bytes = 0;
        foreach (SharingPlan plan in sharing.Plans((source, step) => Distance.SSD(scaledGains[source], scaledGains[step])))
        {
            job.Cancellation.ThrowIfCancellationRequested();
            bytes = slot.FrameBytes + (4 * plan.Words(step => 2 + sets[step].Regions[0].Gain.Length));
            if (bytes <= slot.MaxBytes && slot.Write(0, plan.Sources.Select(step => sets[step])) is { } table)
            {
                return table;
            }
        }

        throw new BadInputException(
            $"The table cannot fit in {slot.MaxBytes:N0} bytes: one gain for each step of the schedule takes {bytes:N0}. "
            + "Raise --max-bytes if the board has the memory, or use a shorter schedule, shorter delays or fewer paths.");
    }

    /// <summary>
    /// A wrong gain costs Δu'(R + B'PB)Δu. This scales each of its entries by that weight and by the size at which the entry's
    /// state costs 1, so that units do not matter.
    /// </summary>
    private static Matrix GainScale(LoopModel model, Matrix p)
    {
        Vector weights = (model.InputWeight + model.Dynamics.B.TransposeThisAndMultiply(p * model.Dynamics.B)).Diagonal();
        return Matrix.Build.Dense(model.Commands, model.States, (row, column) =>
            p[column, column] > 0 ? Math.Sqrt(weights[row] / p[column, column]) : 0);
    }
}
