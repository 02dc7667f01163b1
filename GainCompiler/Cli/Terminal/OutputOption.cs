using System.CommandLine;
using Gainc.Deployment.Bundles;
using Gainc.Design;
using Gainc.Design.Support;

namespace Gainc.Cli.Terminal;

/// <summary>A flag that names outputs. They are reserved before the command starts, so that a clash costs no work.</summary>
/// <param name="files">The files that the flag's value stands for; the value is null if the flag is not given.</param>
internal sealed class OutputOption(string name, Func<string?, IEnumerable<string>> files) : Option<string>(name)
{
    /// <summary>For an output whose name takes more than one flag to work out.</summary>
    public static void Reserve(string path, string flag)
    {
        AtomicFile.Reserve(path, flag);
        if ((Bundle.FolderThatOwns(Path.GetFullPath(path)) ?? Bundle.FolderThatOwns(FilePlace.Of(path).FullName)) is { } bundle)
        {
            throw new BadInputException($"'{bundle}' is a bundle, and {flag} '{path}' would replace one of its files. "
                + "Choose another place, or update the bundle with 'gainc bundle'.");
        }
    }

    public void Reserve(ParseResult arguments) => files(arguments.GetValue(this)).ToList().ForEach(file => Reserve(file, Name));
}
