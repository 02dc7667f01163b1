using System.Text.RegularExpressions;

namespace Gainc.Cli.Tests;

/// <summary>
/// A folder uses only folders below it. Project references keep the projects in order, and this keeps each one's folders.
/// </summary>
[TestClass]
public sealed partial class FloorTests
{
    // Lowest first. Folders on one floor may use each other in one direction only.
    private static readonly string[][] DesignFloors =
    [
        ["Support", "Numerics", "Text"],
        ["Problems", "Model"],
        ["Sampling", "Analysis", "Static", "Estimation", "Dynamic", "Robustness", "Failover", "Designing", "Comparing"],
        ["Tables", "CodeGen", "Exporting", "Library"],
    ];

    private static readonly string[] Projects = ["Design", "Simulation", "Deployment", "FieldTools", "Reports", "Cli"];

    [TestMethod]
    [DataRow("GainCompiler")]
    [DataRow("Firmware")]
    public void Folders_NeverUseEachOtherInACircle(string root)
    {
        HashSet<(string From, string To)> uses = Uses(root);
        Assert.IsGreaterThan(10, uses.Count);

        // A folder that nothing uses, or that uses nothing, is in no circle. What remains is.
        while (uses.RemoveWhere(use => !uses.Any(other => other.To == use.From) || !uses.Any(other => other.From == use.To)) > 0)
        {
        }

        Assert.IsEmpty(uses, string.Join("\n", uses.Order().Select(use => $"{use.From} uses {use.To}")));
    }

    [TestMethod]
    public void Folders_UseNothingOnAHigherFloor()
    {
        string[] upward =
            [.. Uses("GainCompiler").Where(use => Floor(use.To) > Floor(use.From)).Select(use => $"{use.From} uses {use.To}")];
        Assert.IsEmpty(upward, string.Join("\n", upward));
    }

    private static int Floor(string folder)
    {
        string[] parts = folder.Split('/');
        int project = Array.IndexOf(Projects, parts[0]);
        int floor = project == 0
            ? Array.FindIndex(DesignFloors, names => names.Contains(parts[1]))
            : DesignFloors.Length + project;
        Assert.IsTrue(project >= 0 && floor >= 0, $"Give {folder} a floor in this test.");
        return floor;
    }

    /// <summary>
    /// A file uses a folder if it names one of that folder's types, in a namespace that it imports, is inside or spells out.
    /// </summary>
    private static HashSet<(string From, string To)> Uses(string root)
    {
        string top = Repository.File(root);
        (string Folder, string Space, string Code)[] files =
        [
            .. from path in Directory.EnumerateFiles(top, "*.cs", SearchOption.AllDirectories)
               let parts = Path.GetRelativePath(top, path).Split(Path.DirectorySeparatorChar)[..^1]
               where !parts.Intersect(["bin", "obj"]).Any()
               let code = Comment().Replace(File.ReadAllText(path), "")
               select (string.Join('/', parts.Take(2)), Namespace().Match(code).Groups[1].Value, code),
        ];
        ILookup<string, (string Folder, string Space)> homes = files
            .SelectMany(file => Declaration().Matches(file.Code).Select(
                type => (Name: type.Groups[1].Value, Home: (file.Folder, file.Space))))
            .ToLookup(type => type.Name, type => type.Home);
        return
        [
            .. from file in files
               from word in Word().Matches(file.Code).Select(word => word.Value).Distinct()
               from home in homes[word]
               where home.Folder != file.Folder && ($"{file.Space}.".StartsWith($"{home.Space}.", StringComparison.Ordinal)
                   || file.Code.Contains($"using {home.Space};", StringComparison.Ordinal)
                   || file.Code.Contains($"{home.Space.Split('.')[^1]}.{word}", StringComparison.Ordinal))
               select (file.Folder, home.Folder),
        ];
    }

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^namespace ([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(?:internal|public)[\w ]*? (?:record struct|class|record|struct|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"\b[A-Z]\w+")]
    private static partial Regex Word();
}
