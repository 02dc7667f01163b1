namespace Gainc.Design.Support;

/// <summary>Where a file's name leads, once every link on the way is followed. The file need not exist.</summary>
/// <param name="FullName">A path with no link in it.</param>
/// <param name="IsOpenStream">The name stands for a stream that the shell opened, as /dev/stdout does.</param>
internal sealed record FilePlace(string FullName, bool IsOpenStream)
{
    private const int MostLinks = 40;

    /// <summary>
    /// A pipe or a device cannot be replaced by renaming. Like an empty file it has no length, and so nothing to lose.
    /// </summary>
    public bool IsWrittenInPlace => IsOpenStream || new FileInfo(FullName) is { Exists: true, Length: 0 };

    public bool DiscardsAll => FullName is "/dev/null" || FullName.Equals(@"\\.\NUL", StringComparison.OrdinalIgnoreCase);

    /// <exception cref="IOException">The links go round in a circle.</exception>
    public static FilePlace Of(string path)
    {
        string rest = Path.GetFullPath(path), reached = "";
        bool isOpenStream = rest.StartsWith(@"\\.\", StringComparison.Ordinal);
        for (int links = 0; rest.Length > 0 && !isOpenStream;)
        {
            if (Path.GetPathRoot(rest) is { Length: > 0 } root)
            {
                (reached, rest) = (root, rest[root.Length..]);
            }

            string[] names = rest.Split(
                [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], 2, StringSplitOptions.RemoveEmptyEntries);
            string next = Path.GetFullPath(Path.Join(reached, names.FirstOrDefault()));
            rest = names.ElementAtOrDefault(1) ?? "";
            isOpenStream = rest.Length == 0 && ListsOpenStreams(reached);
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                reached = next;
            }
            else if (isOpenStream)
            {
                reached = Path.IsPathRooted(target) ? target : next;
            }
            else
            {
                rest = ++links <= MostLinks ? Path.Join(target, rest) : throw new IOException("Its links go round in a circle.");
            }
        }

        return new FilePlace(reached.Length > 0 ? reached : rest, isOpenStream);
    }

    /// <summary>
    /// Windows and macOS ignore case. On Linux a mounted disk may: its file has one length and time under both names.
    /// </summary>
    public bool IsSameAs(FilePlace other) => FullName == other.FullName
        || (FullName.Equals(other.FullName, StringComparison.OrdinalIgnoreCase)
            && (!OperatingSystem.IsLinux()
                || ((new FileInfo(FullName), new FileInfo(other.FullName)) is ({ Exists: true } ours, { Exists: true } theirs)
                    && (ours.Length, ours.LastWriteTimeUtc) == (theirs.Length, theirs.LastWriteTimeUtc))));

    public bool Overlaps(FilePlace other) => IsSameAs(other) || IsInside(other) || other.IsInside(this);

    private static bool ListsOpenStreams(string folder) => folder == "/dev/fd" || folder == $"/proc/{Environment.ProcessId}/fd";

    private bool IsInside(FilePlace folder) =>
        FullName.StartsWith(folder.FullName + Path.DirectorySeparatorChar, StringComparison.Ordinal);
}
