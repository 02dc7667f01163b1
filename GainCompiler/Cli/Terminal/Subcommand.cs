using System.CommandLine;
using Gainc.Design;
using Gainc.Design.Support;

namespace Gainc.Cli.Terminal;

/// <summary>
/// What every gainc command shares: an example, --json, outputs kept off its inputs, and refusals turned into exit codes.
/// </summary>
internal abstract class Subcommand : Command
{
    private readonly Option<bool> _json =
        new("--json") { Description = "Print one JSON object; progress goes to standard error." };

    protected Subcommand(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        Add(_json);
        SetAction(Guarded);
    }

    public string Example { get; }

    /// <returns>The exit code.</returns>
    protected abstract int Execute(ParseResult arguments, Reply reply);

    private int Guarded(ParseResult arguments)
    {
        InvocationConfiguration streams = arguments.InvocationConfiguration;
        using var interrupt = new Interrupt();
        var reply = new Reply(streams.Output, streams.Error, arguments.GetValue(_json), interrupt.Token);
        try
        {
            return CommandFiles.During(() =>
            {
                Options.OfType<OutputOption>().ToList().ForEach(output => output.Reserve(arguments));
                return Execute(arguments, reply);
            });
        }
        catch (Exception error)
        {
            return (error is AggregateException many ? many.Flatten().InnerExceptions[0] : error) switch
            {
                BadInputException cause => reply.Refuse(ExitCode.BadInput, cause.Message),
                NoDesignException cause => reply.Refuse(ExitCode.NoDesign, cause.Message),
                CheckFailedException cause => reply.Refuse(ExitCode.Failed, cause.Message),
                OperationCanceledException => reply.Refuse(ExitCode.Failed, "Interrupted."),
                Exception cause => reply.Refuse(ExitCode.Failed, DescribeDefect(cause)),
            };
        }
    }

    private static string DescribeDefect(Exception error) => Environment.GetEnvironmentVariable("GAINC_TRACE") is null
        ? $"A defect in gainc stopped the command ({error.GetType().Name}: {error.Message}). "
            + "Run it again with GAINC_TRACE=1 and report the output with your files."
        : error.ToString();
}
