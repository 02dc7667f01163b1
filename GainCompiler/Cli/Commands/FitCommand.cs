using System.CommandLine;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.FieldTools.Traces;
using Gainc.FieldTools.Traces.Fitting;
using Gainc.Reports.Fits;

namespace Gainc.Cli.Commands;

internal sealed class FitCommand : Subcommand
{
    private readonly Argument<string?> _problem = new("PROBLEM")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A problem file, to choose each path's deadline for.",
    };

    private readonly Option<string> _out = PathOption.Output(
        "--out", "Write the problem with the fitted delays, losses and bursts, and with failover, to this file.");

    private readonly Option<string> _plot = PathOption.Output(
        "--plot", "Write the curves to this HTML page. Default: beside --out, ending in .html.");

    private readonly TraceOptions _traces;

    public FitCommand()
        : base(
            "fit",
            "Find paths' delay and loss from traces, and choose their deadlines.",
            "gainc fit --trace wifi=ping.txt\ngainc fit loop.json --trace field.csv --step-time 4 --out fitted.json")
    {
        Add(_problem);
        _traces = new TraceOptions(this);
        Add(_out);
        Add(_plot);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        string? problemFile = arguments.GetValue(_problem);
        string? outFile = arguments.GetValue(_out);
        string? plotFile = arguments.GetValue(_plot) ?? Path.ChangeExtension(outFile, ".html");
        IReadOnlyList<string> traceFiles = _traces.Files(arguments);
        if (traceFiles.Count == 0)
        {
            throw new BadInputException("There is no trace to fit. Name one with --trace FILE or --trace PATH=FILE.");
        }

        if (problemFile is not null && problemFile.Contains('=', StringComparison.Ordinal) && !Path.Exists(problemFile))
        {
            throw new BadInputException(
                $"There is no problem file '{problemFile}'. If it is a trace, give it a --trace of its own.");
        }

        if (outFile is not null && outFile == plotFile)
        {
            throw new BadInputException($"The problem and its curves would both go to '{outFile}'. End --out in .json.");
        }

        if (outFile is not null && problemFile is null)
        {
            throw new BadInputException("--out writes an updated problem, so it needs one: gainc fit PROBLEM --trace FILE --out "
                + "FILE.");
        }

        if (plotFile is not null && arguments.GetValue(_plot) is null)
        {
            OutputOption.Reserve(plotFile, "The plot beside --out");
        }

        TimeAllowance allowance = _traces.Allowance(arguments);
        Problem? problem = problemFile is null ? null : ProblemFile.Load(problemFile);
        problem?.Warnings.ToList().ForEach(reply.Warn);
        PathTraces traces = _traces.Read(arguments, problem, reply);
        var fit = TraceFit.Of(traces.Traces, problem, allowance, reply.Job);
        Print(fit, allowance, reply);
        fit.Warnings.ToList().ForEach(reply.Warn);
        if (problemFile is not null && outFile is not null && fit.Design is { } design)
        {
            ProblemRewriter.WithPaths(problemFile, design.Problem.Paths, outFile).ToList().ForEach(reply.Warn);
            reply.Line($"Wrote the fitted problem to {outFile}.");
        }
        else if (problem is not null)
        {
            reply.Line("Add --out FILE to write the fitted problem and plot its curves.");
        }

        if (plotFile is not null)
        {
            FitPage.Of(fit, [.. traces.Warnings, .. fit.Warnings]).Save(plotFile);
            reply.Line($"Wrote the curves to {plotFile}.");
        }

        return reply.Finish(FitAnswer.Of(fit, allowance, outFile, plotFile));
    }

    private static void Print(TraceFit fit, TimeAllowance allowance, Reply reply)
    {
        foreach (FitTable table in FitTables.Of(fit))
        {
            reply.Line();
            reply.Line($"{table.Title}:");
            reply.Table(table.Headings, table.Rows);
        }

        if (fit.Design is not { } design)
        {
            return;
        }

        foreach (PathFit path in fit.Paths)
        {
            if (path.Choice is { } choice)
            {
                string budget = $" That leaves the network {Readable.Number(choice.BudgetMillis)} ms, after a step time of "
                    + $"{Readable.Number(allowance.StepMillis)} ms and a clock uncertainty of "
                    + $"{Readable.Number(allowance.UncertaintyOf(path.Trace))} ms.";
                reply.Line($"{path.Name}: delay {choice.Path.Delay}, loss {Readable.Percent(choice.Path.Loss)} "
                    + $"({FitTables.Interval(choice.Misses)}){FitTables.Burst(choice.Path)}."
                    + (path.Delays is null ? "" : budget));
            }
        }

        reply.Line($"{FitTables.CostName(design)}: {FitTables.Cost(design.Cost)}. At the intervals' upper ends: "
            + $"{FitTables.Cost(design.CostAtHighLoss)}.");
        reply.Line(FitTables.Check(design));
    }
}
