using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>Turns each path's trace into a curve of delay against loss, and picks the point on it that suits the problem.</summary>
internal sealed class DeadlineFit(Problem problem, TimeAllowance allowance, List<string> warnings)
{
    // A weight on packets in flight has the size that the problem's own delays give it.
    private bool DelaysAreFixed => Math.Max(problem.StateWeight.RowCount, problem.TerminalWeight.RowCount) > problem.Plant.States;

    private int LongestDelay =>
        ((Problem.MaxAugmentedStates - problem.Plant.States) / problem.Plant.Inputs) - (problem.Paths.Count - 1);

    public (FittedProblem Fitted, PathFit[] Paths) Choose(IReadOnlyList<PathFit> measured, Job job)
    {
        if (allowance.StepMillis > 1e3 * problem.SamplePeriodSeconds)
        {
            warnings.Add("The step time is longer than the sample period, so the controller cannot keep up. Lengthen the period.");
        }

        PathFit?[] fits = [.. problem.Paths.Select(path => measured.FirstOrDefault(fit => fit.Name == path.Name))];
        Deadline[][] options = [.. problem.Paths.Zip(fits, Options)];
        var search = new DeadlineSearch(problem, options, job);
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
                new LossStatistics(allowance.InTime(fit.Trace, problem, path.Delay)),
                search.Curve(best, index)),
        } : null)];
        double costAtHighLoss = search.CostOf(fitted with
        {
            Paths = [.. fitted.Paths.Zip(chosen, (path, fit) => path with { Loss = fit?.Choice?.Misses.High ?? path.Loss })],
        });
        if (!(costAtHighLoss <= 2 * design.Cost))
        {
            string outcome = double.IsFinite(costAtHighLoss)
                ? $"the cost is {Readable.Number(costAtHighLoss)}"
                : "no design exists";
            warnings.Add($"At the upper end of the loss intervals {outcome}. Measure for longer before you rely on this design.");
        }

        return (new FittedProblem(fitted, design.Cost, costAtHighLoss, design.CostIsPerSample), [.. chosen.OfType<PathFit>()]);
    }

    // Six digits keep the problem file readable, and the costs shown are those of the file as written.
    private static double LossFor(int missing, int sent) => double.Parse($"{LossStatistics.Estimate(missing, sent):G6}", null);

    private Deadline[] Options(NetworkPath path, PathFit? fit)
    {
        if (fit?.Delays is not { } delays)
        {
            warnings.Add(fit is null
                ? $"{path.Name}: There is no trace, so the problem's delay and loss stay."
                : $"{path.Name}: The trace has no delays, so the problem's delay of {path.Delay} stays and every arrival counts "
                    + "as in time.");
            return [new Deadline(path.Delay, fit is null ? path.Loss : LossFor(fit.Losses.Lost, fit.Losses.Sent))];
        }

        if (DelaysAreFixed)
        {
            warnings.Add($"{path.Name}: The cost weights packets in flight, which fixes the delay at {path.Delay}. "
                + "Weight only the plant's state to have it chosen.");
        }

        // A longer wait is worth a design only if it turns some late packet into an arrival.
        return
        [
            .. (DelaysAreFixed ? [path.Delay] : Enumerable.Range(1, LongestDelay))
                .Select(delay => (Delay: delay, Missing: delays.Missing(allowance.BudgetMillis(fit.Trace, problem, delay))))
                .Select(point => new Deadline(point.Delay, LossFor(point.Missing, delays.Sent)))
                .DistinctBy(deadline => deadline.Loss),
        ];
    }

    private NoDesignException Refusal(DeadlineSearch search, Deadline[][] options, Job job)
    {
        string best = string.Join("; ", problem.Paths.Zip(options, (path, own) =>
            $"{path.Name} loses {Readable.Percent(own[^1].Loss)} at best, with a delay of {own[^1].Delay}"));
        string cause = "Shorten the delays, add a path, or lower the loss.";
        Problem mayPause = search.ProblemFor([.. options.Select(own => own.Length - 1)]);
        try
        {
            _ = new StateLayout(mayPause).States <= Problem.MaxAugmentedStates ? Designer.Design(mayPause, job.Quiet) : null;
        }
        catch (NoDesignException error)
        {
            cause = error.Message;
        }

        return new NoDesignException($"No choice of deadlines gives a design: {best}. {cause}");
    }
}
