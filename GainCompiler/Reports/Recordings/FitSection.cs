using Gainc.Design.Problems;
using Gainc.FieldTools.Diagnosis;
using Gainc.Reports.Pages;
using static Gainc.Design.Text.Readable;

namespace Gainc.Reports.Recordings;

/// <summary>What a recording's report adds to a run's: whether the model fits, and how its cost was found.</summary>
internal sealed class FitSection(RecordedRun run)
{
    private Problem Problem => run.Design.Problem;

    public FitWords Words { get; } = new(run.Design.Problem.Plant, run.Fit);

    /// <summary>Null if the loop was never left alone for long enough.</summary>
    public string? SteadyCost => run.Steady is not var (cost, samples) ? null
        : $"In the {Count(samples, "sample")} away from starts, knocks and moves of the reference, "
            + $"the cost a sample was {Number(cost)}: "
            + $"{Number(Math.Round(100 * cost / run.Design.Cost))}% of the design's.";

    public void AddVerdict(HtmlPage page) =>
        page.Verdict(
            Words.Fits switch { true => Tone.Good, false => Tone.Bad, null => Tone.Caution }, Words.Headline, Words.Details);

    public void AddDetails(HtmlPage page)
    {
        if (SteadyCost is { } steady)
        {
            page.Paragraph(steady);
        }

        if (run.EstimationCost > 0)
        {
            page.Note("A real plant's state is not known, so the charts and the cost use the controller's estimate. "
                + $"The cost includes {Number(run.EstimationCost)} a sample for that estimate's error, as the design has it.");
        }

        if (run.Fit is not { } fit)
        {
            return;
        }

        page.Section("Model fit").Table(
            ["Input", "Its effect, over the model's", "95% interval"],
            fit.InputGains.Select((gain, input) => double.IsFinite(gain.Error)
                ? (string[])[Problem.Plant.InputSignals[input].Name, $"{gain.Value:0.00}",
                    $"{gain.Value - (2 * gain.Error):0.00} to {gain.Value + (2 * gain.Error):0.00}"]
                : [Problem.Plant.InputSignals[input].Name, "–", "it never moved"]));
        if (fit.ResidualRatio is { } ratio)
        {
            double[] seconds =
                [.. fit.Residuals.Select(block => (block.Sample - run.Samples[0].K) * Problem.SamplePeriodSeconds)];
            Chart chart = new Chart("The residuals' size, over what the problem predicts", "Time (s)", "Ratio") { LogY = true }
                .Level("as predicted", 1)
                .Scatter("the model as stated", seconds, [.. fit.Residuals.Select(block => block.AsStated)], Palette.Series(0));
            bool corrected = fit.Findings.Any(
                finding => finding.Kind is Mismatch.InputGain or Mismatch.SensorGain or Mismatch.SteadyLoad);
            page.Charts(corrected
                ? chart.Scatter(
                    "corrected as above", seconds, [.. fit.Residuals.Select(block => block.Corrected)], Palette.Series(1))
                : chart);
            page.Paragraph($"The residuals are usually {ratio:0.00} times their predicted size.");
        }

        page.Note($"From {Count(fit.JudgedSamples, "sample")}. A residual is a measurement less what "
            + "the problem's Kalman estimator predicted for it from the earlier measurements and the outputs that were applied."
            + (fit.ResidualRatio is null ? " The problem states no noise, so only the gains are judged." : ""));
    }
}
