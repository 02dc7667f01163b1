using System.Text;

namespace Gainc.Design.Support;

/// <summary>Replaces a file whole or not at all, and makes its folder.</summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text) => WriteBytes(path, Encoding.UTF8.GetBytes(text));

    public static void WriteBytes(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    /// <summary>An empty name usually comes from a shell variable that is not set.</summary>
    public static void RequireName(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
        {
            throw new BadInputException("The name of an output file is empty. Give a file name.");
        }
    }

    public static void Write(string path, Action<Stream> write)
    {
        RequireName(path);
        string? draft = null;
        try
        {
            string target = Path.GetFullPath(path);
            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target);
            draft = $"{target}.{Path.GetRandomFileName()}.tmp";
            using (FileStream stream = File.Create(draft))
            {
                write(stream);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = Directory.Exists(path) ? "it is a folder." : error.Message;
            throw new BadInputException($"Cannot write '{path}': {cause} Choose a file that you can write to.", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
