using System.Text.RegularExpressions;

namespace Gainc.Cli.Tests;

[TestClass]
public sealed partial class ManualTests
{
    private static readonly string[] Pages = Directory.GetFiles(Repository.File("docs"), "*.md");

    [TestMethod]
    public void Links_LeadToAFileAndAHeading()
    {
        string[] wiring = Directory.GetFiles(Repository.File("boards"), "README.md", SearchOption.AllDirectories);
        string[] broken =
        [
            .. from page in Pages.Concat(wiring).Append(Repository.File("README.md"))
               from link in Link().Matches(File.ReadAllText(page))
               let target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)
               where !Path.Exists(target) || (link.Groups[2].Success && !Anchors(target).Contains(link.Groups[2].Value))
               select $"{Path.GetFileName(page)}: {link.Value}",
        ];
        Assert.IsEmpty(broken, string.Join('\n', broken));
    }

    [TestMethod]
    public void Readme_ListsEveryPage()
    {
        string readme = File.ReadAllText(Repository.File("README.md"));
        string[] missing =
            [.. Pages.Where(page => !readme.Contains($"(docs/{Path.GetFileName(page)})", StringComparison.Ordinal))];
        Assert.IsEmpty(missing, string.Join('\n', missing));
    }

    private static IEnumerable<string> Anchors(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        let heading = line.TrimStart('#', ' ').ToLowerInvariant()
        select string.Concat(heading.Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-' or '_')).Replace(' ', '-');

    [GeneratedRegex(@"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)")]
    private static partial Regex Link();
}
