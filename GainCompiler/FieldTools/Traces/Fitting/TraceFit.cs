using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>All that traces say about their paths and, given a problem, about its design.</summary>
/// <param name="Paths">In the order of the traces.</param>
/// <param name="Pairs">Each two paths that were recorded together.</param>
/// <param name="Design">Null without a problem.</param>
/// <param name="Warnings">Where the measurements or the model's independence fall short, in whole sentences.</param>
internal sealed record TraceFit(
    IReadOnlyList<PathFit> Paths, IReadOnlyList<PairFit> Pairs, FittedProblem? Design, IReadOnlyList<string> Warnings)
{
    private const int MaxPathsToPair = 16;

    public static TraceFit Of(IReadOnlyList<Trace> traces, Problem? problem, TimeAllowance allowance, Job job)
    {
        var warnings = new List<string>();
        PathFit[] paths = [.. traces.Select(PathFit.Of)];
        FittedProblem? design = null;
        if (problem is not null)
        {
            (design, paths) = new DeadlineFit(problem, allowance, warnings).Choose(paths, job);
        }

        warnings.AddRange(paths.SelectMany(path => Doubts(path, problem).Select(doubt => $"{path.Name}: {doubt}")));
        var pairs = new List<PairFit>();
        if (paths.Length > MaxPathsToPair)
        {
            warnings.Add($"Correlation is computed for at most {MaxPathsToPair} paths. Pick some with --where.");
            return new TraceFit(paths, pairs, design, warnings);
        }

        int comparisons = paths.Length * (paths.Length - 1) / 2;
        foreach ((int index, PathFit first) in paths.Index())
        {
            job.Report("Comparing paths", (double)index / paths.Length);
            pairs.AddRange(paths.Skip(index + 1).Select(second =>
                Compare(first, second, comparisons, warnings)).OfType<PairFit>());
        }

        return new TraceFit(paths, pairs, design, warnings);
    }

    private static IEnumerable<string> Doubts(PathFit path, Problem? problem)
    {
        if (path.Runs.Outages is [var longest, ..] outages)
        {
            yield return $"{Readable.Count(outages.Length, "outage")} of up to {longest:N0} packets took "
                + $"{Readable.Percent((double)outages.Sum() / path.Losses.Sent)} of the trace. Outages are not counted as bursts"
                + (problem is null ? "; only another path and routing.failover can bridge one."
                    : path.OutagePacketsLeftOut(problem) > 0 ? " or in the loss: the design leaves them to routing.failover."
                    : ", and no gain bridges one. They stay in the loss. Add a second path.");
        }

        LossStatistics misses = path.Choice?.Misses ?? path.Losses;
        if (misses.Lost == 0)
        {
            string besides = path.Losses.Lost > 0 ? " outside the outages" : "";
            yield return $"No loss in {misses.Sent:N0} packets{besides} is not zero loss: it may be up to "
                + $"{Readable.Percent(misses.High)}, and more if losses come in bursts."
                + (path.Choice is { } choice ? $" The design assumes {Readable.Percent(choice.Path.Loss)}." : "");
        }
        else if (misses.Lost == misses.Sent)
        {
            yield return path.Losses.Lost == misses.Sent
                ? "No packet arrived. Check the path and its address."
                : "No packet meets the chosen deadline, so the design does without this path. Check the trace's units.";
        }
        else if (path is { Choice: null, Runs.Everyday: { IsBursty: true, LossAfterLoss: { } after } everyday })
        {
            yield return $"Losses come in bursts: {Readable.Percent(after)} after a loss against "
                + $"{Readable.Percent(everyday.Rate)} overall, and up to {everyday.LongestBurst:N0} in a row. Give fit the "
                + "problem, and it designs for them.";
        }
    }

    private static PairFit? Compare(PathFit first, PathFit second, int comparisons, List<string> warnings)
    {
        string names = $"{first.Name} and {second.Name}";
        var alignment = Alignment.Of([first.Trace, second.Trace]);
        if (!alignment.Simultaneous)
        {
            warnings.Add($"{names} were not recorded at the same time, so nothing shows whether they fail together. Record them "
                + "at once.");
            return null;
        }

        bool[] InTime(int index, PathFit path) =>
            alignment.Select(index, path.Trace.ArrivedWithin(path.Choice?.BudgetMillis ?? float.PositiveInfinity));
        (bool[] ours, bool[] theirs) = (InTime(0, first), InTime(1, second));
        int? lag = first.Choice?.Path.Delay - second.Choice?.Path.Delay;
        var sent = LossCorrelation.Of(ours, theirs, 0, comparisons);
        LossCorrelation? due = lag is { } samples ? LossCorrelation.Of(ours, theirs, samples, comparisons) : null;
        if (sent.IsReal && lag != 0)
        {
            warnings.Add($"{names} are not independent in packets sent together: {Evidence(sent, alignment)}. With unequal "
                + "delays that is outside the model and its guarantees; check the design with gainc simulate --trace.");
        }

        if (due is { IsReal: true })
        {
            warnings.Add($"{names} are not independent in packets due together: {Evidence(due, alignment)}. The design assumes "
                + "that they are; state the law in the problem's jointLoss, or check the design with gainc simulate --trace.");
        }

        return new PairFit(first.Name, second.Name, alignment.Basis, sent, due);
    }

    private static string Evidence(LossCorrelation correlation, Alignment alignment) =>
        $"both were lost {Readable.Count(correlation.BothLost, "time")}, where independence gives "
            + $"{Readable.Number(correlation.Expected)} (paired {alignment.Basis})";
}
