using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.Simulation.Links;

namespace Gainc.FieldTools.Traces;

/// <summary>The traces that a command was given, each under the name of a path.</summary>
/// <param name="Traces">With a problem, in the order of its paths.</param>
/// <param name="Warnings">From reading the files and from matching them to the problem, in whole sentences.</param>
internal sealed record PathTraces(IReadOnlyList<Trace> Traces, IReadOnlyList<string> Warnings)
{
    public static PathTraces Read(IReadOnlyList<TraceRequest> requests, Problem? problem, Job job)
    {
        string[]? names = problem?.Paths.Select(path => path.Name).ToArray();
        if (names is not null
            && requests.FirstOrDefault(request => request.PathName is { } name && !names.Contains(name))?.PathName is { } unknown)
        {
            throw new BadInputException($"--trace names the path {Spelling.Quote(unknown)}, which the problem lacks. "
                + $"{Spelling.Suggest(unknown, names)}");
        }

        var traces = new List<Trace>();
        var warnings = new List<string>();
        foreach ((int index, TraceRequest request) in requests.Index())
        {
            job.Report("Reading traces", (double)index / requests.Count);
            IReadOnlyList<Trace> found = TraceFile.Read(request with { Problem = problem }, job);
            traces.AddRange(names is null ? found : Match(found, names, warnings));
        }

        if (traces.GroupBy(trace => trace.Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new BadInputException($"The path {Spelling.Quote(twice.Key)} has two traces. Give each path one, with --trace "
                + "PATH=FILE.");
        }

        warnings.AddRange(traces.SelectMany(trace => trace.Warnings.Select(warning => $"{trace.Name}: {warning}")));
        if (problem is null || names is null)
        {
            return new PathTraces(traces, warnings);
        }

        warnings.AddRange(traces.Select(trace => SpacingWarning(trace, problem.SamplePeriodSeconds)).OfType<string>());
        return new PathTraces([.. traces.OrderBy(trace => Array.IndexOf(names, trace.Name))], warnings);
    }

    public Trace? Of(NetworkPath path) => Traces.FirstOrDefault(trace => trace.Name == path.Name);

    /// <summary>One packet of each trace for each sample, judged against the problem's delays.</summary>
    /// <returns>
    /// The replay, sentences that say how it was made, and a warning if it cannot show the paths failing together.
    /// </returns>
    public (Replay Replay, IReadOnlyList<string> Notes, string? Warning) ToReplay(Problem problem, TimeAllowance allowance)
    {
        var alignment = Alignment.Of(Traces);
        var inTime = new List<bool[]?>();
        var notes = new List<string>();
        int next = 0;
        foreach (NetworkPath path in problem.Paths)
        {
            if (Of(path) is not { } trace)
            {
                inTime.Add(null);
                notes.Add($"{path.Name} has no trace, and loses {Readable.Percent(path.Loss)} at random.");
                continue;
            }

            bool[] met = alignment.Select(next++, allowance.InTime(trace, problem, path.Delay));
            inTime.Add(met);
            string missed = trace.HasDelays
                ? $"lost or slower than {Readable.Number(allowance.BudgetMillis(trace, problem, path.Delay))} ms"
                : "lost";
            notes.Add($"{path.Name} replays {met.Length:N0} of its {trace.Sent:N0} packets: "
                + $"{Readable.Percent((double)met.AsSpan().Count(false) / met.Length)} are {missed}, where the problem says "
                + $"{Readable.Percent(path.Loss)}.");
        }

        if (Traces.Count > 1)
        {
            notes.Add($"The paths' packets are paired {alignment.Basis}.");
        }

        return (new Replay(inTime), notes, alignment.Simultaneous
            ? null
            : "The traces were not recorded at the same time, so the replay cannot show the paths failing together.");
    }

    private static List<Trace> Match(IReadOnlyList<Trace> found, string[] names, List<string> warnings)
    {
        if (found.Count == 1 && names.Length == 1)
        {
            return [found[0] with { Name = names[0] }];
        }

        string strangers = string.Join(
            ", ", found.Where(trace => !names.Contains(trace.Name)).Take(12).Select(trace => Spelling.Quote(trace.Name)));
        List<Trace> known = [.. found.Where(trace => names.Contains(trace.Name))];
        if (known.Count == 0)
        {
            throw new BadInputException($"'{found[0].File}' holds {strangers}, but the problem's paths are "
                + $"{string.Join(", ", names.Select(Spelling.Quote))}. "
                + "Name the path with --trace PATH=FILE, and pick its rows with --where PATH:COLUMN=VALUE.");
        }

        if (strangers.Length > 0)
        {
            warnings.Add($"'{found[0].File}' also holds {strangers}, left out because the problem has no such path.");
        }

        return known;
    }

    private static string? SpacingWarning(Trace trace, double period)
    {
        string sample = $"the sample period is {Readable.Number(1e3 * period)} ms. Each packet stands for one sample";
        return trace.SpacingSeconds switch
        {
            null => $"{trace.Name}: The file does not say how far apart its packets were, and {sample}, so bursts may be too "
                + "short or too long.",
            { } spacing when Math.Abs((spacing / period) - 1) > 0.1 => $"{trace.Name}: The packets were "
                + $"{Readable.Number(1e3 * spacing)} ms apart, but "
                + $"{sample}, so the loop may meet {(spacing > period ? "longer" : "shorter")} bursts than the trace shows. "
                + "Record a packet in every sample, as gainc probe does.",
            _ => null,
        };
    }
}
