using System.Text.Json;

namespace Gainc.Cli.Tests;

/// <summary>Runs gainc in this process and keeps what it printed.</summary>
internal sealed record Tool(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public static Tool Run(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        int exitCode = CommandTree.Run(arguments, output, error);
        return new Tool(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Runs with --json, requires success and returns the answer.</summary>
    public static JsonElement Answer(params string[] arguments)
    {
        Tool run = Run([.. arguments, "--json"]);
        Assert.AreEqual(0, run.ExitCode, run.Error);
        return run.Json;
    }
}
