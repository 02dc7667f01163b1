using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>
/// Turns each path's trace into a curve of delay against loss, and picks the point on it that suits the problem.
/// </summary>
internal sealed class DeadlineFit(Problem problem, TimeAllowance allowance, List<string> warnings)
{
    private readonly Dictionary<(string Path, int Delay), double?> _bursts = [];

    // A weight on packets in flight has the size that the problem's own delays give it.
    private bool DelaysAreFixed => Math.Max(problem.StateWeight.RowCount, problem.TerminalWeight.RowCount) > problem.Plant.States;

    private int LongestDelay =>
        ((Problem.MaxAugmentedStates - problem.Plant.States) / problem.Plant.Inputs) - (problem.Paths.Count - 1);

    public (FittedProblem Fitted, PathFit[] Paths) Choose(IReadOnlyList<PathFit> measured, Job job)
    {
        if (allowance.StepMillis > 1e3 * problem.SamplePeriodSeconds)
        {
            warnings.Add(
                "The step time is longer than the sample period, so the controller cannot keep up. Lengthen the period.");
        }

        PathFit?[] fits = [.. problem.Paths.Select(path => measured.FirstOrDefault(fit => fit.Name == path.Name))];
        Deadline[][] options = [.. problem.Paths.Zip(fits, Options)];
        var search = new DeadlineSearch(
            problem, options, (path, deadline) => BurstOf(problem.Paths[path], fits[path], deadline), job);
        int[] best = search.Best() ?? throw Refusal(search, options, job);
        Problem fitted = search.ProblemFor(best);
        DesignResult design = Designer.Design(fitted with { Warnings = [] }, job.Quiet);
        warnings.AddRange(design.Warnings);
        if (search.GaveUp)
        {
            warnings.Add($"The search for deadlines stopped after {DeadlineSearch.MaxDesigns:N0} designs, so a slightly better "
                + "choice may exist.");
        }

        PathFit?[] chosen = [.. fitted.Paths.Select((path, index) => fits[index] is { } fit ? fit with
        {
            Choice = new DeadlineChoice(
                path,
                allowance.BudgetMillis(fit.Trace, problem, path.Delay),
                Misses(fit, path.Delay),
                search.Curve(best, index)),
        } : null)];
        double costAtHighLoss = search.CostOf(fitted with
        {
            Paths = [.. fitted.Paths.Zip(chosen, (path, fit) => WithLoss(path, fit?.Choice?.Misses.High ?? path.Loss))],
        });
        if (!(costAtHighLoss <= 2 * design.Cost))
        {
            string outcome = double.IsFinite(costAtHighLoss)
                ? $"the cost is {Readable.Number(costAtHighLoss)}"
                : "no design exists";
            warnings.Add($"At the upper end of the loss intervals {outcome}. Measure for longer before you rely on this design.");
        }

        PathFit[] traced = [.. chosen.OfType<PathFit>()];
        job.Report("Checking the prediction", 0);
        HeldOutCheck? check = HeldOutCheck.Of(fitted, traced, job);
        if (check is { Holds: false })
        {
            warnings.Add($"The prediction fails on a part of the trace that was held out. {check.Summary} The link changes with "
                + "time, or loses in a way that the model lacks. Record for longer, and fit the worst stretch, picked with "
                + "--where.");
        }

        return (new FittedProblem(fitted, design.Cost, costAtHighLoss, design.CostIsPerSample, check), traced);
    }

    private static NetworkPath WithLoss(NetworkPath path, double loss) =>
        path with { Loss = loss, Burst = path.Burst > 1 / (1 - loss) ? path.Burst : null };

    // Six digits keep the problem file readable, and the costs shown are those of the file as written.
    private double LossFor(PathFit fit, int missing)
    {
        int leftOut = fit.OutagePacketsLeftOut(problem);
        return double.Parse($"{LossStatistics.Estimate(missing - leftOut, fit.Losses.Sent - leftOut):G6}", null);
    }

    private LossStatistics Misses(PathFit fit, int delay)
    {
        bool[] inTime = allowance.InTime(fit.Trace, problem, delay);
        return new LossStatistics(fit.OutagePacketsLeftOut(problem) > 0 ? LossRuns.Without(inTime, fit.Runs.InOutage()) : inTime);
    }

    private double? BurstOf(NetworkPath path, PathFit? fit, Deadline deadline) => fit is null ? path.Burst
        : _bursts.TryGetValue((path.Name, deadline.Delay), out double? known) ? known
        : _bursts[(path.Name, deadline.Delay)] =
            new LossRuns(allowance.InTime(fit.Trace, problem, deadline.Delay)).BurstAt(deadline.Loss);

    private Deadline[] Options(NetworkPath path, PathFit? fit)
    {
        if (fit?.Delays is not { } delays)
        {
            warnings.Add(fit is null
                ? $"{path.Name}: There is no trace, so the problem's delay and loss stay."
                : $"{path.Name}: The trace has no delays, so the problem's delay of {path.Delay} stays and every arrival counts "
                    + "as in time.");
            return [new Deadline(path.Delay, fit is null ? path.Loss : LossFor(fit, fit.Losses.Lost))];
        }

        if (DelaysAreFixed)
        {
            warnings.Add($"{path.Name}: The cost weights packets in flight, which fixes the delay at {path.Delay}. Weight only "
                + "the plant's state to have it chosen.");
        }

        // A longer wait is worth a design only if it turns some late packet into an arrival.
        return
        [
            .. (DelaysAreFixed ? [path.Delay] : Enumerable.Range(1, LongestDelay))
                .Select(delay => (Delay: delay, Missing: delays.Missing(allowance.BudgetMillis(fit.Trace, problem, delay))))
                .Select(point => new Deadline(point.Delay, LossFor(fit, point.Missing)))
                .DistinctBy(deadline => deadline.Loss),
        ];
    }

    private NoDesignException Refusal(DeadlineSearch search, Deadline[][] options, Job job)
    {
        string best = string.Join("; ", problem.Paths.Zip(options, (path, own) =>
            $"{path.Name} loses {Readable.Percent(own[^1].Loss)} at best, with a delay of {own[^1].Delay}"));
        string cause = "Shorten the delays, add a path, or lower the loss.";
        Problem slowest = search.ProblemFor([.. options.Select(own => own.Length - 1)]);
        try
        {
            _ = new StateLayout(slowest).States <= Problem.MaxAugmentedStates ? Designer.Design(slowest, job.Quiet) : null;
        }
        catch (NoDesignException error)
        {
            cause = error.Message;
        }

        return new NoDesignException($"No choice of deadlines gives a design: {best}. {cause}");
    }
}
