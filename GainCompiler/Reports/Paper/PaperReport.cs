using Gainc.Design.Support;
using Gainc.Reports.Pages;
using Gainc.Simulation.Ensembles;
using OxyPlot;
using static Gainc.Design.Text.Readable;

namespace Gainc.Reports.Paper;

/// <summary>The source paper's table and three figures, computed afresh, beside what it printed.</summary>
internal sealed class PaperReport
{
    public const int PaperRuns = 5000;
    public const int MaxRuns = 100_000;
    private const int SamplesDrawn = 100;
    private static readonly OxyColor Blue = Palette.Series(0), Red = Palette.Alarm, Green = OxyColor.FromRgb(0, 200, 110);

    private readonly Job _job;

    public PaperReport(int runs, long seed, Job job)
    {
        _job = job;
        Cases = PaperCase.All(runs, seed, job);
        Findings = [.. Cases.Select(Finding)];
        Warnings = [.. Cases.Where(row => row.HeavyTailed).Select(row =>
            $"{Routing(row)}: the cost is heavy-tailed. Its variance grows without bound with the horizon, so the simulated "
            + "mean's standard error is unreliable. Judge by the exact cost and the percentiles.")];
    }

    public static IReadOnlyList<string> Headings { get; } =
        ["Routing", "Paper", "Exact J/N", "Simulated J/N", "Median", "90th percentile", "99th percentile", "Costliest run",
            "Exact J"];

    public IReadOnlyList<PaperCase> Cases { get; }

    public IReadOnlyList<string> Findings { get; }

    public IReadOnlyList<string> Warnings { get; }

    public string Headline => $"{Cases.Count(row => row.Agrees)} of the paper's {Cases.Count} costs follow from its data. "
        + $"Both paths together cost {Percent(1 - (Cases[2].Design.Cost / Math.Min(Cases[0].Design.Cost, Cases[1].Design.Cost)))} "
        + "less than the better one alone.";

    public IEnumerable<string[]> Rows => Cases.Select(row => (string[])
    [
        Routing(row),
        $"about {row.Printed}",
        Number(row.ExpectedPerSample),
        $"{Number(row.Simulated.PerSample.Mean)} ± {row.Simulated.PerSample.StandardError:0.0}",
        .. ((double[])[0.5, 0.9, 0.99, 1]).Select(fraction =>
            Number(row.Simulated.Distribution.Percentile(fraction) / PaperCase.Horizon)),
        Number(row.Design.Cost),
    ]);

    public HtmlPage ToPage()
    {
        SimulationPlan plan = Cases[0].Simulated.Plan;
        Trajectories shortOnly = Trajectories.Record(Cases[0], SamplesDrawn, _job).State;
        (Trajectories longOnly, Trajectories longOutput) = Trajectories.Record(Cases[1], SamplesDrawn, _job);
        (Trajectories both, Trajectories bothOutput) = Trajectories.Record(Cases[2], SamplesDrawn, _job);
        double[] k = both.Samples;
        return new HtmlPage(
                "The paper's example, reproduced",
                "Di Girolamo, D'Innocenzo and Di Benedetto, “Co-design of controller and routing redundancy over a wireless "
                + $"network”, IFAC-PapersOnLine 48(22), 2015 · {Count(plan.Runs, "run")}, seed {plan.Seed}")
            .Verdict(Cases.All(row => row.Agrees) ? Tone.Good : Tone.Caution, Headline, Findings)
            .Section("Table 1: the cost")
            .Paragraph("An unstable plant of four states is reached by a short path (delay 1, "
                + $"{Percent(PaperCase.ShortPathLoss)} loss) and a long one (delay 5, no loss), for N = {PaperCase.Horizon} samples. "
                + "The paper does not define its “averaged cost”; J/N is the reading that fits. "
                + "Percentiles are of J/N, and ± is one standard error.")
            .Table(Headings, Rows)
            .Bullets(Warnings)
            .Section("Figure 1: the short path alone")
            .Charts(AllRuns(shortOnly, "the short path", shortOnly).Line("Mean", k, shortOnly.Mean, Red))
            .Section("Figure 2: both paths against the long path alone")
            .Charts(AllRuns(both, "both paths", longOnly).Line("Mean", k, both.Mean, Green)
                .Line("Long path alone", k, longOnly.Mean, Red, dashed: true))
            .Paragraph("The long path loses nothing, so all its runs are the same. With both paths the costliest run came to "
                + $"{Number(Cases[2].Simulated.Distribution.Greatest / Cases[1].Design.Cost)} times the long path's cost.")
            .Section("Figure 3: the actuation signals")
            .Charts(new Chart("The actuator's output", "Sample k", "v") { XRange = (0, SamplesDrawn), Height = 370 }
                .Band("Both paths, 5th to 95th percentile", k, bothOutput.Percentile(0.05), bothOutput.Percentile(0.95),
                    Palette.Tint(Blue, 0.2))
                .Line("Both paths, mean", k, bothOutput.Mean, Blue)
                .Line("Long path alone", k, longOutput.Mean, Red))
            .Note($"The figures show the first {SamplesDrawn} samples. Darker blue marks where more runs pass.");
    }

    private static string Routing(PaperCase row) => row.Name == "both" ? "Both paths" : $"Only the {row.Name} path";

    /// <summary>Every run and the percentiles, on an axis that also has room for another signal.</summary>
    private static Chart AllRuns(Trajectories runs, string routing, Trajectories alsoShown)
    {
        float[][] shown = [.. runs.Values, .. alsoShown.Values];
        double least = shown.Min(values => values.Min()), greatest = shown.Max(values => values.Max());
        double margin = 0.04 * (greatest - least);
        (double, double) range = (least - margin, greatest + margin);
        return new Chart("The first state", "Sample k", "x1") { XRange = (0, SamplesDrawn), YRange = range, Height = 370 }
            .Picture(runs.Draw(range, Blue))
            .Key($"{Count(runs.Values[0].Length, "run")} on {routing}", Palette.Tint(Blue, 0.6))
            .Line("5th and 95th percentiles", runs.Samples, runs.Percentile(0.05), Palette.Ink, dashed: true)
            .Line("", runs.Samples, runs.Percentile(0.95), Palette.Ink, dashed: true);
    }

    private string Finding(PaperCase row)
    {
        string figures = $"{Routing(row)}: {Number(row.ExpectedPerSample)} a sample against the paper's {row.Printed} or so";
        return row.Agrees ? $"{figures}."
            : row != Cases[0] ? $"{figures}, which does not follow from its data."
            : $"{figures}, which does not follow from its data. That cost would need a loss of "
                + $"{Percent(PaperCase.ShortPathLossCosting(row.Printed, _job))}, and the paper states "
                + $"{Percent(PaperCase.ShortPathLoss)}.";
    }
}
