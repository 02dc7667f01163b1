using Gainc.Reports.Pages;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Records;
using static Gainc.Design.Text.Readable;

namespace Gainc.Reports.Runs;

/// <summary>How a run went, in a sentence, and whatever deserves a second look.</summary>
internal sealed record RunVerdict(Tone Tone, string Headline, IReadOnlyList<string> Details)
{
    private const int MostConcerns = 20;
    private const string Diverged = "The plant diverged.";

    public static RunVerdict Of(RunFigures figures)
    {
        List<string> concerns = [.. Concerns(figures).Distinct().Take(MostConcerns)];
        string length = $"{Number(figures.Samples.Count * figures.Problem.SamplePeriodSeconds)} s";
        if (figures.Run.Failure is { } failure)
        {
            string ending = figures.Diverged ? Diverged : $"The run failed after {Count(figures.Samples.Count, "sample")}.";
            return new RunVerdict(Tone.Bad, ending, [failure, .. concerns]);
        }

        if (figures.Outcome.LimitPassed is { } passed)
        {
            return new RunVerdict(Tone.Bad, passed.Text, concerns);
        }

        if (figures.Diverged)
        {
            return new RunVerdict(Tone.Bad, Diverged, concerns);
        }

        // Noise keeps a plant moving, and with prices it is cheaper to let it drift.
        bool restless = figures.Problem.Plant.IsDisturbed || figures.Problem.Paths.Any(path => path.Price > 0);
        string target = figures.Problem.Plant.Tracked is null ? "set point" : "reference";
        bool asSimulated = figures.Cost <= CostOfAnUnluckyRun(figures);
        (bool good, string headline) = figures.SettledAt switch
        {
            _ when figures.Samples.Count == 0 => (false, "The run ended before its first sample."),
            _ when restless && asSimulated && !figures.Run.Scenario.IsEmpty =>
                (true, $"The plant answered its steps as the design expects, over {length}."),
            0 => (true, $"The plant stayed at its {target} for {length}."),
            { } sample => (true, $"The plant settled in {Number(figures.Seconds[sample])} s."),
            null when restless && (asSimulated || figures.Comparison is null) =>
                (true, $"The plant stayed bounded for {length}."),
            null when restless => (false, "The plant moved more than the design expects."),
            null => (false, $"The plant had not settled after {length}."),
        };
        return new RunVerdict(good && concerns.Count == 0 ? Tone.Good : Tone.Caution, headline, concerns);
    }

    // A table fitted to a board may cost a few percent more than its design.
    private static double? CostOfAnUnluckyRun(RunFigures figures) => 1.05 * figures.Comparison?.Greatest;

    // The median, because a busy computer also stretches the odd step.
    private static string OverrunRemedy(RunRecord run) =>
        run.Timings.FirstOrDefault(timing => timing.Name == Timing.Step) is { } step
            && step.Millis.Percentile(0.5) < step.DeadlineMillis / 2
            ? $"The step takes about {Number(step.Millis.Percentile(0.5))} ms, so other work held the loop up. "
                + "Run it on a quieter computer, or in virtual time."
            : "Lengthen the period or lighten the step.";

    private static IEnumerable<string> Concerns(RunFigures figures)
    {
        if (figures.Cost > CostOfAnUnluckyRun(figures))
        {
            yield return $"The cost, {Number(figures.Cost)}, is above that of all {figures.Comparison!.Count:N0} runs "
                + "simulated with the designed losses.";
        }

        foreach (PathFigures path in figures.Paths.Where(path => path.LosesMoreThanDesigned))
        {
            yield return $"Path {path.Path.Name} lost {Percent(path.Losses!.Rate)} of its packets; the design assumes "
                + $"{Percent(path.DesignedLoss)}.";
        }

        foreach (PathFigures path in figures.Paths.Where(path => path.BurstsLongerThanDesigned))
        {
            yield return $"Path {path.Path.Name} lost {path.Losses!.MeanBurst:0.0} packets in a row on average; the design assumes "
                + $"{path.DesignedBurst:0.0}. Give the path that 'burst'.";
        }

        if (figures.SaturatedSamples > 0)
        {
            yield return $"An input limit bound in {figures.SaturatedSamples:N0} of {Count(figures.Run.JudgedSamples, "sample")} "
                + $"({Percent((double)figures.SaturatedSamples / figures.Run.JudgedSamples)}). "
                + SimulationWarnings.LimitsAreNotCovered;
        }

        if (figures.Run.Overruns is > 0 and long overruns)
        {
            yield return $"{Count(overruns, "sample")} overran the period. {OverrunRemedy(figures.Run)}";
        }

        foreach (string warning in figures.Run.Warnings.Concat(figures.Design.Warnings))
        {
            yield return warning;
        }
    }
}
