using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Design.Support;
using Gainc.Reports.Pages;
using Gainc.Simulation.Records;
using static Gainc.Design.Text.Readable;

namespace Gainc.Reports.Runs;

/// <summary>
/// The page that a user shows a colleague after a run. Caps on the charts keep it under 2 MB at any size of problem.
/// </summary>
internal sealed class RunReport
{
    private const int MostSignalCharts = 48;
    private const int MostOtherCharts = 12;
    private const int MostEvents = 50;
    private const int LongRun = 900, CloseUpSamples = 300;

    private readonly RunFigures _figures;
    private readonly HtmlPage _page;

    private RunReport(RunFigures figures)
    {
        _figures = figures;
        _page = new HtmlPage(Problem.Name,
            $"{Count(Samples, "sample")} of {Number(1000 * Problem.SamplePeriodSeconds)} ms · {Run.Setting}");
    }

    private DesignResult Design => _figures.Design;

    private Problem Problem => _figures.Problem;

    private RunRecord Run => _figures.Run;

    private int Samples => Run.Samples.Count;

    private bool CostIsBound => Design.StandardError is null && Problem.Routing is not StaticRouting && !Design.Optimal;

    /// <summary>Writes the report atomically, and returns the verdict at its top.</summary>
    public static RunVerdict Write(string path, DesignResult design, RunRecord run, Job job) =>
        Write(path, new RunFigures(design, run, job with { Cancellation = CancellationToken.None }), job);

    /// <inheritdoc cref="Write(string, DesignResult, RunRecord, Job)"/>
    /// <param name="afterVerdict">Adds to the top of the page.</param>
    /// <param name="afterTiles">Adds before the signals.</param>
    public static RunVerdict Write(
        string path, RunFigures figures, Job job, Action<HtmlPage>? afterVerdict = null, Action<HtmlPage>? afterTiles = null)
    {
        // An interrupted run still gets its report, without the margins, which take time.
        bool interrupted = job.Cancellation.IsCancellationRequested;
        job = job with { Cancellation = CancellationToken.None };
        var verdict = RunVerdict.Of(figures);
        var report = new RunReport(figures);
        report._page.Verdict(verdict.Tone, verdict.Headline, verdict.Details);
        afterVerdict?.Invoke(report._page);
        if (figures.Samples.Count > 0)
        {
            report.AddTiles();
            afterTiles?.Invoke(report._page);
            report.AddSignalsAndPackets();
        }

        report.AddDesign(interrupted ? null : Margins.Of(figures.Design, job));
        report.AddTiming();
        report.AddNodes();
        report._page.Save(path);
        return verdict;
    }

    private void AddTiles()
    {
        string measure = Design.CostIsPerSample ? "cost a sample" : "cost";
        string spread = _figures.Comparison is { } costs
            ? $"90% of simulated runs: {Number(costs.Percentile(0.05))} to {Number(costs.Percentile(0.95))}"
            : "";
        string claim = CostIsBound
            ? "a guarantee on the mean"
            : Design.StandardError is null ? "the exact mean" : "a measured mean";
        string over = Problem.Horizon is { } horizon && horizon != Samples ? $" of {horizon:N0} samples"
            : Run.Scenario.IsEmpty ? ""
            : ", without steps";
        int due = _figures.Paths.Sum(path => path.Losses?.Sent ?? 0), lost = _figures.Paths.Sum(path => path.Losses?.Lost ?? 0);
        List<Tile> tiles =
        [
            new($"This run's {measure}", Number(_figures.Cost), spread),
            new($"Designed {measure}", $"{(CostIsBound ? "≤ " : "")}{Number(Design.Cost)}", $"{claim}{over}"),
            new("Packets a sample", Number((double)_figures.Paths.Sum(path => path.Sent) / Run.JudgedSamples),
                $"{lost:N0} of {due:N0} lost or late"),
        ];
        if (Design.MeanSquareRadius is { } radius)
        {
            string meaning = radius < ClosedLoop.StableBelow ? "below 1: stable" : "unstable";
            tiles.Add(new Tile("Mean-square radius", ClosedLoop.Format(radius), meaning));
        }

        if (Problem.Plant.HasInputLimits)
        {
            tiles.Add(new Tile("Saturated", Percent((double)_figures.SaturatedSamples / Run.JudgedSamples),
                Count(_figures.SaturatedSamples, "sample")));
        }

        if (Run.Overruns is { } overruns)
        {
            tiles.Add(new Tile("Overruns", $"{overruns:N0}", "missed deadlines"));
        }

        _page.Tiles(tiles);
    }

    private void AddSignalsAndPackets()
    {
        var signals = new SignalCharts(_figures);
        var timelines = new Timelines(_figures);
        _page.Section("States");
        int linesInEach = Run.Samples[0].Estimate.Length > 0 ? 2 : 1;
        _page.Charts(First(Problem.Plant.States, signals.State, MostSignalCharts / linesInEach));
        if (Run.Samples.Any(
            sample => sample.Estimate.Length > 0 && !sample.Estimate.Take(sample.State.Length).SequenceEqual(sample.State)))
        {
            _page.Note($"Root-mean-square error of the estimate: {Listed(Problem.Plant.StateSignals, signals.EstimateError)}.");
        }

        if (_figures.SettledAt > 0 && Run.Scenario.IsEmpty)
        {
            _page.Note($"Settled means that every state stays within {Percent(RunFigures.SettlingBand)} of its own peak "
                + "distance from the set point, or from where it holds the reference.");
        }

        AddReferenceAndLoad(signals);
        _page.Section("Packets");
        AddTimeline("What was sent, and what arrived", timelines.Packets);
        if (Run.Samples.Any(sample => sample.Alive is not null))
        {
            AddTimeline("Paths that the controller believed alive", timelines.Beliefs);
        }

        string measured = Run.Replayed ? "Replayed loss" : "Measured loss";
        _page.Table(
            ["Path", "Delay", "Sent", "Applied", "Designed loss", measured, "95% interval", "Designed burst", "Mean burst", "Longest burst"],
            _figures.Paths.Select(PathRow));
        if (Problem.Routing is not StaticRouting { Schedule.Count: 1 })
        {
            _page.Section("Routing");
            AddTimeline("Paths chosen", timelines.Choices);
            AddRegions();
        }

        _page.Section("Commands and output");
        Chart[] commands = First(Problem.Paths.Count * Problem.Plant.Inputs, signals.Command, MostSignalCharts);
        _page.Charts([.. commands, .. First(Problem.Plant.Inputs, signals.Output, MostOtherCharts)]);
        _page.Note(
            $"The output is the trim{(Problem.Plant.HasBias ? ", the bias" : "")} and the sum of the commands that arrived "
            + "in time, clamped to any limits. An unsent command is drawn as 0.");
    }

    private static string Listed(IReadOnlyList<Signal> signals, Func<int, double> figure) =>
        string.Join("; ", signals.Take(MostSignalCharts)
            .Select((signal, i) => $"{signal.Name} {Number(figure(i))} {signal.Unit}".TrimEnd()));

    private void AddReferenceAndLoad(SignalCharts signals)
    {
        (RunSample first, Plant plant) = (Run.Samples[0], Problem.Plant);
        if (first.Reference.Length > 0)
        {
            _page.Section("Reference").Charts(First(plant.References, signals.Tracked, MostOtherCharts));
            string errors = Listed(plant.TrackedSignals, signals.LateTrackingError);
            _page.Note($"Root-mean-square error over the last quarter of the run: {errors}.");
        }

        bool hasLoad = first.Estimate.Length > plant.States || Run.Samples.Any(sample => sample.Load.Any(load => load != 0));
        if (hasLoad || first.Bias.Length > 0)
        {
            _page.Section(!hasLoad ? "Bias" : first.Bias.Length > 0 ? "Load and bias" : "Load");
            Chart[] loads = First(hasLoad ? plant.Inputs : 0, signals.Load, MostOtherCharts);
            _page.Charts([.. loads, .. First(first.Bias.Length, signals.Bias, MostOtherCharts)]);
            if (first.Bias.Length > 0)
            {
                _page.Note("The bias is the steady input that holds the reference and cancels the estimated load.");
            }
        }
    }

    private string[] PathRow(PathFigures path) =>
    [
        path.Path.Name,
        $"{Count(path.Path.Delay, "sample")}, {Number(1000 * path.Path.Delay * Problem.SamplePeriodSeconds)} ms",
        $"{path.Sent:N0}",
        $"{path.Losses?.Sent - path.Losses?.Lost ?? 0:N0}",
        Percent(path.DesignedLoss),
        path.Losses is null ? "–" : Percent(path.Losses.Rate),
        path.Losses is null ? "–" : $"{Percent(Math.Floor(1e4 * path.Losses.Low) / 1e4)} to {Percent(path.Losses.High)}",
        path.DesignedLoss is > 0 and < 1 ? $"{path.DesignedBurst:0.0#}" : "–",
        path.Losses?.MeanBurst is { } burst ? $"{burst:0.0#}" : "–",
        path.Losses is null ? "–" : $"{path.Losses.LongestBurst:N0}",
    ];

    private void AddTimeline(string title, Func<string, int, Chart> draw)
    {
        _page.Charts(draw(title, Samples));
        if (Samples > LongRun)
        {
            _page.Charts(draw($"The first {CloseUpSamples} samples", CloseUpSamples));
        }
    }

    private void AddRegions()
    {
        if (Problem.Routing is DynamicRouting && new RegionSlices(_figures) is { Regions: > 1 } slices)
        {
            string step = Design.Policy.Steps.Count > 1 ? $" of step {slices.Step}" : "";
            _page.Charts(slices.Charts());
            _page.Note($"A slice through the design's {slices.Regions} regions{step}, with the other states at their set points "
                + "and the other packets in flight at zero. Pale lines part regions, each with its own gain. "
                + "Not every region meets a slice.");
        }
    }

    private void AddDesign(Margins? margins)
    {
        string routing = Problem.Routing is DynamicRouting dynamic
            ? $"Dynamic routing on at most {Count(dynamic.MaxPaths, "path")} at once, with up to "
                + $"{Count(Design.Policy.MaxRegions, "region")} a step"
            : "Static routing";
        string horizon = Problem.Horizon is { } samples ? $"a horizon of {Count(samples, "sample")}" : "an infinite horizon";
        string unit = Design.CostIsPerSample ? " a sample" : "";
        string cost = Design.StandardError is { } error
            ? $"The cost was measured at {Number(Design.Cost)} ± {Number(error)}{unit}."
            : !CostIsBound ? $"The expected cost is exactly {Number(Design.Cost)}{unit}."
            : $"The expected cost is at most {Number(Design.Cost)}{unit}, and no policy can cost less than "
                + $"{Number(Design.LowerBound)}.";
        _page.Section("Design and margins")
            .Paragraph($"{routing}, for {horizon}. {cost}")
            .Bullets(Design.Notes);
        if (margins is { Skipped: null })
        {
            _page.Table(Margins.Headings, margins.Rows()).Table(Margins.InputHeadings, margins.InputRows()).Note(margins.Method);
        }
        else
        {
            _page.Paragraph(
                margins?.Skipped ?? "The margins were skipped because the run was interrupted; gainc design gives them.");
        }
    }

    private void AddTiming()
    {
        Timing[] timings = [.. Run.Timings.Where(timing => timing.Millis.Total > 0)];
        if (timings.Length == 0)
        {
            return;
        }

        _page.Section("Timing");
        _page.Charts(First(timings.Length, index =>
        {
            Chart chart = new Chart(timings[index].Name, "Time (ms)", "Count") { LogY = true }
                .Histogram("", timings[index].Millis, Palette.Series(0));

            // A distant deadline would squeeze the bars into a line; the table gives it anyway.
            return timings[index].DeadlineMillis is { } deadline && deadline < 4 * timings[index].Millis.Percentile(1)
                ? chart.Moment("deadline", deadline, Palette.Alarm)
                : chart;
        }, MostOtherCharts));
        _page.Table(
            ["Time (ms)", "Count", "Median", "99th percentile", "Longest", "Deadline"], timings.Select(timing => (string[])
        [
            timing.Name,
            $"{timing.Millis.Total:N0}",
            .. new[] { 0.5, 0.99, 1 }.Select(fraction => $"≤ {Number(timing.Millis.Percentile(fraction))}"),
            timing.DeadlineMillis is { } deadline ? Number(deadline) : "–",
        ]));
    }

    private void AddNodes()
    {
        if (Run.Events.Count > 0)
        {
            _page.Section("Faults and events").Table(["Sample", "Time (s)", "Event"], Run.Events.Take(MostEvents)
                .Select(happened =>
                    new[] { $"{happened.Sample:N0}", Number(happened.Sample * Problem.SamplePeriodSeconds), happened.Text }));
            NoteLeftOut(Run.Events.Count - MostEvents, "later event");
        }

        NodeCounter[] counters = [.. Run.Counters.Where(counter => counter.Value != 0)];
        if (counters.Length > 0)
        {
            string[] nodes = [.. counters.Select(counter => counter.Node).Distinct()];
            _page.Section("Counters")
                .Table(["Counter", .. nodes], counters.GroupBy(counter => counter.Name).Select(row => (string[])
                [row.Key, .. nodes.Select(node => $"{row.FirstOrDefault(counter => counter.Node == node)?.Value:N0}")]));
            _page.Note("Counters at zero are left out.");
        }
    }

    private Chart[] First(int count, Func<int, Chart> draw, int most)
    {
        NoteLeftOut(count - most, "further chart");
        return [.. Enumerable.Range(0, Math.Min(count, most)).Select(draw)];
    }

    private void NoteLeftOut(int count, string noun)
    {
        if (count > 0)
        {
            _page.Note($"Left out to keep the page small: {Count(count, noun)}.");
        }
    }
}
