using System.Text;

namespace Gainc.Design.Support;

/// <summary>
/// Writes outputs: a file is replaced whole or not at all, its folder is made, and a link or a pipe is written through.
/// </summary>
internal static class AtomicFile
{
    private static readonly HashSet<string> Drafts = [];
    private static bool _abandoned;

    public static void WriteText(string path, string text) => WriteBytes(path, Encoding.UTF8.GetBytes(text));

    public static void WriteBytes(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    public static void Write(string path, Action<Stream> write) => Guarded(path, flag: null, place =>
    {
        if (place.IsWrittenInPlace)
        {
            using FileStream stream = OpenInPlace(path);
            write(stream);
            return;
        }

        WithDraft(MakeFolder(place), draft =>
        {
            if (!OperatingSystem.IsWindows() && File.Exists(place.FullName))
            {
                TryKeepRights(place.FullName, draft);
            }

            write(draft);
            draft.Dispose();
            File.Move(draft.Name, place.FullName, overwrite: true);
        });
    });

    /// <summary>
    /// Claims an output before the work that fills it, and refuses one that could not be written: a real run cannot be repeated.
    /// It leaves nothing behind.
    /// </summary>
    public static void Reserve(string path, string flag) => Guarded(path, flag, place =>
    {
        string folder = place.FullName;
        do
        {
            folder = Path.GetDirectoryName(folder) ?? folder;
        }
        while (!Path.Exists(folder) && folder != Path.GetPathRoot(folder));

        if (!place.IsWrittenInPlace)
        {
            WithDraft(File.Exists(folder) ? throw new IOException($"'{folder}' is a file, not a folder.") : folder, _ => { });
        }
    });

    /// <summary>
    /// Starts a file that is written row by row, unbuffered. A recording cannot be repeated, so it replaces nothing.
    /// </summary>
    public static FileStream StartRecording(string path)
    {
        FileStream? stream = null;
        Guarded(path, flag: null, place =>
        {
            MakeFolder(place);
            stream = place.IsWrittenInPlace ? OpenInPlace(path)
                : File.Exists(place.FullName) ? throw new BadInputException(
                    $"Cannot record to '{path}': it exists already. Name a new file.")
                : new FileStream(place.FullName, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        });
        return stream!;
    }

    /// <summary>Deletes a recording that came to nothing, and leaves any link or pipe that led to it.</summary>
    public static void DiscardRecording(string path)
    {
        if (FilePlace.Of(path) is { IsWrittenInPlace: false } place)
        {
            File.Delete(place.FullName);
        }
    }

    /// <summary>
    /// For a process that is about to end with no chance to unwind: deletes the unfinished files, and begins no more.
    /// </summary>
    public static void AbandonDrafts()
    {
        lock (Drafts)
        {
            _abandoned = true;
            Drafts.ToList().ForEach(File.Delete);
        }
    }

    private static void Guarded(string path, string? flag, Action<FilePlace> write)
    {
        // An empty name usually comes from a shell variable that is not set.
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
        {
            throw new BadInputException("The name of an output file is empty. Give a file name.");
        }

        try
        {
            bool isFolder = Directory.Exists(path) || Path.EndsInDirectorySeparator(path);
            FilePlace place = isFolder ? throw new IOException("it is a folder.") : FilePlace.Of(path);
            CommandFiles.ClaimOutput(path, place, flag);
            write(place);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error is UnauthorizedAccessException ? "you have no right to write there." : error.Message;
            throw new BadInputException($"Cannot write '{path}': {cause} Choose a file that you can write to.", error);
        }
    }

    private static string MakeFolder(FilePlace place) =>
        place.IsWrittenInPlace ? "" : Directory.CreateDirectory(Path.GetDirectoryName(place.FullName) ?? ".").FullName;

    // After `>> log`, standard output is a file with something in it.
    private static FileStream OpenInPlace(string path)
    {
        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (stream.CanSeek)
        {
            stream.Seek(0, SeekOrigin.End);
        }

        return stream;
    }

    private static void WithDraft(string folder, Action<FileStream> use)
    {
        string name = Path.Combine(folder, $"gainc-{Path.GetRandomFileName()}.tmp");
        FileStream draft;
        lock (Drafts)
        {
            draft = _abandoned
                ? throw new OperationCanceledException()
                : new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
            Drafts.Add(name);
        }

        try
        {
            using (draft)
            {
                use(draft);
            }
        }
        finally
        {
            lock (Drafts)
            {
                File.Delete(name);
                Drafts.Remove(name);
            }
        }
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static void TryKeepRights(string earlier, FileStream draft)
    {
        try
        {
            File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(earlier));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A memory stick's file system has no rights to keep.
        }
    }
}
