using System.CommandLine;

namespace Gainc.Cli.Commands;

/// <summary>Flags that name a file or a folder.</summary>
internal static class PathOption
{
    public static Option<string> File(string name, string description) => Create(name, "FILE", "a file name.", description);

    public static Option<string> Folder(string name, string description) =>
        Create(name, "DIR", "a folder. Use '.' for this one.", description);

    private static Option<string> Create(string name, string unit, string expected, string description)
    {
        var option = new Option<string>(name) { HelpName = unit, Description = description };
        option.Validators.Add(result =>
        {
            // A shell variable that is not set leaves an empty name, or else the next flag in its place.
            if (result.Tokens.Any(
                token => string.IsNullOrWhiteSpace(token.Value) || token.Value.StartsWith("--", StringComparison.Ordinal)))
            {
                result.AddError($"{name} needs {expected}");
            }
        });
        return option;
    }
}
