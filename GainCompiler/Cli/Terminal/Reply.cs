using System.Text.Json;
using System.Text.Json.Nodes;
using Gainc.Design.Support;
using Spectre.Console;

namespace Gainc.Cli.Terminal;

/// <summary>What a command says: text for a person, or with --json one object for a script.</summary>
internal sealed class Reply
{
    private readonly TextWriter _output;
    private readonly TextWriter _error;
    private readonly ProgressLine _progress;
    private readonly List<string> _warnings = [];

    public Reply(TextWriter output, TextWriter error, bool wantsJson, CancellationToken interrupted = default)
    {
        _output = output;
        _error = error;
        _progress = new ProgressLine(error);
        WantsJson = wantsJson;
        Job = new Job(_progress.Show, interrupted);
    }

    public bool WantsJson { get; }

    public Job Job { get; }

    /// <summary>JSON has no infinity or NaN, so those become null.</summary>
    public static JsonNode? Number(double? value) => value is { } known && double.IsFinite(known) ? known : null;

    /// <summary>A line of the answer for a person. Silent under --json.</summary>
    public void Line(string text = "")
    {
        if (!WantsJson)
        {
            _progress.Clear();
            _output.WriteLine(text);
        }
    }

    /// <summary>A table for a person; its cells are plain text, never markup. Silent under --json.</summary>
    public void Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        if (WantsJson)
        {
            return;
        }

        var table = new Table().Border(TableBorder.Rounded);
        foreach (string heading in headings)
        {
            table.AddColumn(new TableColumn(new Text(heading)));
        }

        foreach (IEnumerable<string> row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        _progress.Clear();
        Screen().Write(table);
    }

    /// <summary>Standard output as Spectre sees it, for live displays.</summary>
    public IAnsiConsole Screen()
    {
        var screen = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(_output) });
        if (!screen.Profile.Out.IsTerminal)
        {
            screen.Profile.Width = 200;
        }

        return screen;
    }

    /// <summary>News while the command works, on standard error.</summary>
    public void Status(string text)
    {
        _progress.Clear();
        _error.WriteLine(text);
    }

    /// <summary>Goes to standard error, and into the JSON answer's `warnings`.</summary>
    public void Warn(string text)
    {
        _warnings.Add(text);
        Status($"warning: {text}");
    }

    /// <summary>Ends the command. Under --json this prints the one object.</summary>
    public int Finish(JsonObject answer, int exitCode = ExitCode.Done)
    {
        _progress.Clear();
        if (WantsJson)
        {
            answer["warnings"] = new JsonArray([.. _warnings.Select(warning => (JsonNode)warning)]);
            using var buffer = new MemoryStream();
            using (var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
            {
                answer.WriteTo(writer);
            }

            _output.WriteLine(System.Text.Encoding.UTF8.GetString(buffer.ToArray()));
        }

        return exitCode;
    }

    public int Refuse(int exitCode, string message)
    {
        Status($"error: {message}");
        return Finish(new JsonObject { ["error"] = message }, exitCode);
    }
}
