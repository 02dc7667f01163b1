using System.CommandLine;
using Gainc.Cli.Terminal;

namespace Gainc.Cli.Commands;

/// <summary>Flags that name a file or a folder.</summary>
internal static class PathOption
{
    private const string FileName = "a file name.", FolderName = "a folder. Use '.' for this one.";

    /// <summary>A file to read.</summary>
    public static Option<string> File(string name, string description) => Named(new(name), "FILE", FileName, description);

    public static Option<string> Folder(string name, string description) => Named(new(name), "DIR", FolderName, description);

    /// <summary>A file to write, which is kept apart from the command's inputs and its other outputs.</summary>
    public static Option<string> Output(string name, string description) =>
        Named(new OutputOption(name, file => file is null ? [] : [file]), "FILE", FileName, description);

    /// <summary>A folder to write these files in.</summary>
    public static Option<string> OutputFolder(string name, string description, string byDefault, params string[] files) => Named(
        new OutputOption(name, folder => files.Select(file => Path.Combine(folder ?? byDefault, file))),
        "DIR",
        FolderName,
        description);

    private static Option<string> Named(Option<string> option, string unit, string expected, string description)
    {
        (option.HelpName, option.Description) = (unit, description);
        option.Validators.Add(result =>
        {
            // A shell variable that is not set leaves an empty name, or else the next flag in its place.
            if (result.Tokens.Any(
                token => string.IsNullOrWhiteSpace(token.Value) || token.Value.StartsWith("--", StringComparison.Ordinal)))
            {
                result.AddError($"{option.Name} needs {expected}");
            }
        });
        return option;
    }
}
