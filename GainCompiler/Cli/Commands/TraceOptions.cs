using System.CommandLine;
using System.Text.RegularExpressions;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.FieldTools.Traces;
using Gainc.Simulation.Links;

namespace Gainc.Cli.Commands;

/// <summary>The flags with which fit, simulate and rig name traces and say how to read them.</summary>
internal sealed partial class TraceOptions
{
    private readonly Option<string[]> _traces = Repeatable(
        "--trace", "[PATH=]FILE", "Measured packets: a gainc trace or recording, the output of ping, fping or irtt, or CSV. "
            + "Without PATH=, every path in the file.");

    private readonly Option<string[]> _columns = Repeatable(
        "--column",
        "[PATH:]ROLE=NAME", "A trace's column, by name, number or 'none', for seq, sent, arrived, received, lost, delay, rtt, "
        + "source or uncertainty.");

    private readonly Option<string[]> _filters = Repeatable(
        "--where", "[PATH:]COLUMN=VALUE", "Keep only these rows of a trace. Also !=, <, <=, > and >=.");

    private readonly Option<string[]> _delayUnit = Repeatable(
        "--delay-unit", "[PATH:]UNIT", "The unit of a trace's delays: s, ms, us, ns, or a tick such as 15ms.");

    private readonly Option<string[]> _timeUnit = Repeatable(
        "--time-unit", "[PATH:]UNIT", "The unit of a trace's sending times.");

    private readonly Option<string[]> _decimal = Repeatable(
        "--decimal", "[PATH:]point|comma", "A trace's decimal mark, where it is in doubt.");

    private readonly Option<string[]> _roundTrip = Repeatable(
        "--round-trip", "[PATH:]whole|half", "How much of a round trip counts as the path's delay. Default: whole.");

    private readonly Option<string[]> _oneWay = Repeatable(
        "--one-way", "[PATH:]send|receive", "Take irtt's one-way delay, from its client or to it, in place of the round trip.");

    private readonly Option<string[]> _sent = Repeatable(
        "--sent", "[PATH:]N", "How many packets were sent. A receiver's log cannot show the losses at its ends.");

    private readonly Option<string> _stepTime = new("--step-time")
    {
        HelpName = "MS",
        Description = "Time from the sampling instant until the controller's packets leave; it comes off every deadline. "
            + "Default: 0.",
    };

    private readonly Option<string> _clockUncertainty = new("--clock-uncertainty")
    {
        HelpName = "MS",
        Description = "How far a trace's delays may be off; it comes off every deadline. Default: the trace's own figure, or 0.",
    };

    public TraceOptions(Command command)
    {
        command.Add(_traces);
        Array.ForEach(Details, command.Add);
    }

    private Option[] Details =>
        [_columns, _filters, _delayUnit, _timeUnit, _decimal, _roundTrip, _oneWay, _sent, _stepTime, _clockUncertainty];

    public IReadOnlyList<string> Files(ParseResult arguments) => [.. Named(arguments).Select(request => request.File)];

    /// <summary>Reads the traces and says how.</summary>
    public PathTraces Read(ParseResult arguments, Problem? problem, Reply reply)
    {
        TraceRequest[] files = Named(arguments);
        string[] names = [.. files.Select(file => file.PathName).OfType<string>()];
        var traces = PathTraces.Read([.. files.Select(file => WithDetails(file, names, arguments))], problem, reply.Job);
        foreach (IGrouping<string, Trace> file in traces.Traces.GroupBy(trace => trace.File))
        {
            reply.Line($"{file.Key}, for {string.Join(", ", file.Select(trace => trace.Name))}:");
            string[] shared = [.. file.First().Notes.Where(note => file.All(trace => trace.Notes.Contains(note)))];
            shared.Concat(file.SelectMany(trace => trace.Notes.Except(shared).Select(note => $"{trace.Name}: {note}")))
                .ToList().ForEach(note => reply.Line($"  {note}"));
        }

        traces.Warnings.ToList().ForEach(reply.Warn);
        return traces;
    }

    /// <summary>Reads the traces as losses for the problem's paths and delays, and says how.</summary>
    /// <returns>Null without --trace.</returns>
    public Replay? ReadReplay(ParseResult arguments, Problem problem, Reply reply)
    {
        if (Named(arguments).Length == 0)
        {
            return Array.Find(Details, option => arguments.GetResult(option) is { Implicit: false }) is { } idle
                ? throw new BadInputException($"{idle.Name} applies to a trace. Name one with --trace PATH=FILE.")
                : null;
        }

        TimeAllowance allowance = Allowance(arguments);
        PathTraces traces = Read(arguments, problem, reply);
        (Replay replay, IReadOnlyList<string> notes, string? warning) = traces.ToReplay(problem, allowance);
        notes.ToList().ForEach(reply.Line);
        if (warning is not null)
        {
            reply.Warn(warning);
        }

        return replay;
    }

    public TimeAllowance Allowance(ParseResult arguments) =>
        new(Millis(arguments, _stepTime) ?? 0, Millis(arguments, _clockUncertainty));

    /// <summary>
    /// Reads `--trace a=x b=y` as two traces. The parser's own way would also take a problem file that follows them.
    /// </summary>
    public static string[] Spread(string[] arguments)
    {
        List<string> spread = [];
        foreach (string argument in arguments)
        {
            if (spread is [.., "--trace", _] && argument.Contains('=') && !argument.StartsWith('-'))
            {
                spread.Add("--trace");
            }

            spread.Add(argument);
        }

        return [.. spread];
    }

    private static Option<string[]> Repeatable(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description, Arity = ArgumentArity.OneOrMore };

    // A file's own name may hold an equals sign, and so may a path's.
    private static TraceRequest SplitTrace(string text)
    {
        int equals = File.Exists(text) ? -1 : Enumerable.Range(0, text.Length)
            .Where(at => text[at] == '=' && File.Exists(text[(at + 1)..]))
            .DefaultIfEmpty(text.IndexOf('=', StringComparison.Ordinal)).First();
        return equals == 0 || equals == text.Length - 1
            ? throw new BadInputException($"--trace {Spelling.Quote(text)} lacks a path or a file. Write --trace PATH=FILE or "
                + "--trace FILE.")
            : new TraceRequest(equals < 0 ? null : text[..equals].Trim(), text[(equals + 1)..]);
    }

    private static double? Millis(ParseResult arguments, Option<string> option)
    {
        if (arguments.GetValue(option) is not { } text)
        {
            return null;
        }

        double millis = Numeral.TryParse(text, out double plain) ? plain
            : Numeral.TryParseSeconds(text, out double seconds) ? 1e3 * seconds
            : double.NaN;
        return double.IsFinite(millis) && millis >= 0
            ? millis
            : throw new BadInputException($"{option.Name} is {Spelling.Quote(text)}. Give milliseconds, 0 or more, such as 2.5.");
    }

    private static (ColumnRole Role, string Name) ParseColumn(string text)
    {
        string[] parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] roles = [.. Enum.GetNames<ColumnRole>().Select(role => role.ToLowerInvariant())];
        return parts is [var role, { Length: > 0 } name] && roles.Contains(role, StringComparer.OrdinalIgnoreCase)
            ? (Enum.Parse<ColumnRole>(role, ignoreCase: true), name)
            : throw new BadInputException($"--column {Spelling.Quote(text)} should be ROLE=NAME, or PATH:ROLE=NAME for a path "
                + $"named in --trace. The roles are {string.Join(", ", roles)}.");
    }

    private static RowFilter ParseFilter(string text) => Condition().Match(text) is { Success: true } match
        ? new RowFilter(match.Groups[1].Value.Trim(), match.Groups[2].Value.Replace("==", "=", StringComparison.Ordinal),
            match.Groups[3].Value.Trim())
        : throw new BadInputException($"--where {Spelling.Quote(text)} should be COLUMN=VALUE. Put a condition with < or > in "
            + "quotes.");

    [GeneratedRegex("^(.+?)(!=|<=|>=|==|=|<|>)(.*)$")]
    private static partial Regex Condition();

    private TraceRequest[] Named(ParseResult arguments) => [.. (arguments.GetValue(_traces) ?? []).Select(SplitTrace)];

    private TraceRequest WithDetails(TraceRequest file, string[] names, ParseResult arguments)
    {
        string? PathIn(string text) =>
            names.Where(name => text.StartsWith($"{name}:", StringComparison.Ordinal)).MaxBy(name => name.Length);

        // Values for every trace come first, so that one for this path overrides them.
        IEnumerable<string> Values(Option<string[]> option) => (arguments.GetValue(option) ?? [])
            .Select(text => (Text: text, Path: PathIn(text)))
            .Where(value => value.Path is null || value.Path == file.PathName)
            .OrderBy(value => value.Path is not null)
            .Select(value => value.Text[(value.Path?.Length + 1 ?? 0)..]);

        double? Unit(Option<string[]> option) => Values(option).LastOrDefault() is not { } text ? null : TimeUnit.ParseTick(text)
            ?? throw new BadInputException(
                $"{option.Name} is {Spelling.Quote(text)}. Give s, ms, us, ns, or a tick such as 15ms.");

        bool? Either(Option<string[]> option, string no, string yes) => Values(option).LastOrDefault() is not { } text ? null
            : Spelling.Same(text, no) || Spelling.Same(text, yes) ? Spelling.Same(text, yes)
            : throw new BadInputException($"{option.Name} is {Spelling.Quote(text)}. Give {no} or {yes}.");

        return file with
        {
            Columns = Values(_columns).Select(ParseColumn).GroupBy(column => column.Role)
                .ToDictionary(role => role.Key, role => role.Last().Name),
            Filters = [.. Values(_filters).Select(ParseFilter)],
            DelayUnitSeconds = Unit(_delayUnit),
            TimeUnitSeconds = Unit(_timeUnit),
            DecimalComma = Either(_decimal, "point", "comma"),
            HalveRoundTrips = Either(_roundTrip, "whole", "half") ?? false,
            OneWay = Either(_oneWay, "send", "receive") is { } back ? back ? Leg.Receive : Leg.Send : null,
            Sent = Values(_sent).LastOrDefault() is not { } count ? null
                : int.TryParse(count, out int sent) && sent > 0 ? sent
                : throw new BadInputException($"--sent is {Spelling.Quote(count)}. Give the number of packets, in digits only."),
        };
    }
}
