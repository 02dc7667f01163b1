namespace Gainc.Design.Support;

/// <summary>
/// Keeps each output of the running command apart from every file that it reads and from its other outputs, in whichever order
/// they become known. Reading and writing report here by themselves. Outside a command nothing is checked.
/// </summary>
internal sealed class CommandFiles
{
    private static readonly AsyncLocal<CommandFiles?> Current = new();

    private readonly List<Use> _inputs = [];
    private readonly List<Use> _outputs = [];

    public static T During<T>(Func<T> command) => With(new CommandFiles(), command);

    /// <summary>Reads a file that is no input, such as an earlier output that the command means to bring up to date.</summary>
    public static T Unlisted<T>(Func<T> read) => With(null, read);

    /// <summary>Opens an input. Excel and loggers keep their files open for writing, so those are shared.</summary>
    /// <param name="role">What the file is to the user, such as "problem file".</param>
    public static FileStream OpenInput(string path, string role)
    {
        if (Current.Value is { } files && File.Exists(path))
        {
            files.Add(files._inputs, new Use(path, role, FilePlace.Of(path)));
        }

        return new FileStream(
            path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0,
            FileOptions.SequentialScan);
    }

    /// <param name="flag">The flag that names the output. Null for the write itself, which only the inputs can refuse.</param>
    public static void ClaimOutput(string path, FilePlace place, string? flag)
    {
        if (Current.Value is { } files && !place.DiscardsAll)
        {
            files.Add(files._outputs, new Use(path, flag, place));
        }
    }

    private static T With<T>(CommandFiles? files, Func<T> work)
    {
        CommandFiles? outer = Current.Value;
        Current.Value = files;
        try
        {
            return work();
        }
        finally
        {
            Current.Value = outer;
        }
    }

    private void Add(List<Use> list, Use use)
    {
        lock (_outputs)
        {
            bool isInput = list == _inputs;
            if ((isInput ? _outputs : _inputs).Find(other => other.Place.IsSameAs(use.Place)) is { } rival)
            {
                (Use input, Use output) = isInput ? (use, rival) : (rival, use);
                throw new BadInputException($"{output.Label ?? "Writing"} '{output.Path}' would overwrite the {input.Label} "
                    + $"'{input.Path}', which this command reads. Choose another name for the output.");
            }

            if (!isInput && use.Label is not null && _outputs.Find(other => other.Place.Overlaps(use.Place)) is { } twin)
            {
                throw new BadInputException($"{twin.Label} '{twin.Path}' and {use.Label} '{use.Path}' would overwrite each "
                    + "other. Give each output a name of its own.");
            }

            // A file that has been written is whole, and may be read back.
            if (use.Label is not null)
            {
                list.Add(use);
            }
        }
    }

    private sealed record Use(string Path, string? Label, FilePlace Place);
}
