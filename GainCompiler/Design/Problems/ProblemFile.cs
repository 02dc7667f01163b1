using Gainc.Design.Problems.Reading;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.Design.Problems;

/// <summary>Reads and checks a problem file. docs/problem-file.md describes the format.</summary>
internal static class ProblemFile
{
    public const int Version = 1;
    public const string Role = "problem file";

    private const int MostBytesProbed = 8 << 20;

    public static Problem Load(string path)
    {
        JsonItem root = JsonText.Parse(TextFile.ReadAll(path, Role, out bool guessedCodePage), path);
        Problem problem = new ProblemReader(root).Read();
        return guessedCodePage && FirstBeyondAscii(root) is { } item
            ? problem with { Warnings = [CodePageWarning(item), .. problem.Warnings] }
            : problem;
    }

    /// <param name="name">Stands for the file's path: refusals cite it, and matrix files are looked for beside it.</param>
    public static Problem Parse(string json, string name) => new ProblemReader(JsonText.Parse(json, name)).Read();

    /// <summary>Whether a file holds a problem, valid or not, and so is the user's own work.</summary>
    public static bool IsAt(string path)
    {
        try
        {
            // A pipe or a device has no length, and must not be read.
            return FilePlace.Of(path) is { IsWrittenInPlace: false } place
                && new FileInfo(place.FullName) is { Exists: true, Length: < MostBytesProbed }
                && CommandFiles.Unlisted(() => JsonText.Load(path, Role)).Items.Any(member => Spelling.Same(
                    member.Name, "plant"));
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private static JsonItem? FirstBeyondAscii(JsonItem item) =>
        System.Text.Ascii.IsValid(item.Text)
            ? item.Items.Select(FirstBeyondAscii).FirstOrDefault(found => found is not null)
            : item;

    private static string CodePageWarning(JsonItem item) =>
        item.Locate("the file has bytes that are not UTF-8, and they were read as Windows-1252. "
            + $"If text such as {Spelling.Quote(item.Text)} is wrong, save the file as UTF-8.");
}
