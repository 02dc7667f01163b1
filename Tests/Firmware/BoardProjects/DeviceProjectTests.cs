using System.Text.RegularExpressions;
using System.Xml.Linq;
using Gainc.Deployment.Sites;

namespace Gainc.Firmware.Tests.BoardProjects;

/// <summary>An .nfproj lists every file and package by hand, and an ordinary build never reads it. These keep it in step.</summary>
[TestClass]
public class DeviceProjectTests
{
    private static readonly XNamespace MsBuild = "http://schemas.microsoft.com/developer/msbuild/2003";

    public static IEnumerable<string> Projects => new[] { "Firmware", "Tests" }
        .SelectMany(top => Directory.EnumerateFiles(Repository.File(top), "*.nfproj", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/')).Order(StringComparer.Ordinal);

    [TestMethod]
    [DynamicData(nameof(Projects))]
    public void Sources_AreAllListed(string project)
    {
        // A project in X.Board builds the sources of X.
        string folder = FolderOf(project), sources = Regex.Replace(folder, @"\.Board$", "");
        Dictionary<string, string> lines = Directory.EnumerateFiles(sources, "*.cs", SearchOption.AllDirectories)
            .Where(file => !Regex.IsMatch(Relative(sources, file), @"^(bin\\|obj\\|(GeneratedLaw|OwnDrivers|BuiltInFiles)\.cs$)"))
            .ToDictionary(file => Relative(folder, file), file => sources == folder ? "" : $" Link=\"{Relative(sources, file)}\"");
        string[] listed = [.. Includes(project, "Compile").Where(file => !file.StartsWith('$'))];
        AssertNothingToDo(project, [
            .. lines.Keys.Except(listed).Order(StringComparer.Ordinal)
                .Select(file => $"add     <Compile Include=\"{file}\"{lines[file]} />"),
            .. listed.Except(lines.Keys).Select(file => $"remove  <Compile Include=\"{file}\" ... />"),
            .. listed.CountBy(file => file).Where(count => count.Value > 1)
                .Select(count => $"remove  the second <Compile Include=\"{count.Key}\" ... />")]);
    }

    [TestMethod]
    [DynamicData(nameof(Projects))]
    public void Packages_AreThePinnedOnesWithAllThatTheyNeed(string project)
    {
        Dictionary<string, string> listed = Packages(project);
        Dictionary<string, PinnedPackage> pinned = PinnedFirmware.Current.Packages.ToDictionary(package => package.Id);
        AssertNothingToDo(
            "boards/firmware.json", listed.Keys.Except(pinned.Keys).Select(id => $"add     {id}, which {project} uses"));

        // A deployment image holds only the application's own references, so it must repeat those of its projects.
        IEnumerable<string> needed = listed.Keys.SelectMany(id => pinned[id].Needs ?? []).Append("nanoFramework.CoreLibrary")
            .Concat(References(project).SelectMany(other => Packages(other).Keys));
        AssertNothingToDo($"the packages.config beside {project}", listed.Keys.Union(needed)
            .Where(id => listed.GetValueOrDefault(id) != pinned[id].Version)
            .Select(id => $"have    <package id=\"{id}\" version=\"{pinned[id].Version}\" targetFramework=\"netnano1.0\" />"));
    }

    [TestMethod]
    [DynamicData(nameof(Projects))]
    public void References_MatchThePackages(string project)
    {
        string[] hints = [.. Load(project).Descendants(MsBuild + "HintPath").Select(hint => hint.Value)];
        Dictionary<string, string> wanted = PinnedFirmware.Current.Packages
            .Where(package => Packages(project).ContainsKey(package.Id))
            .ToDictionary(package => $@"..\..\packages\{package.Id}.{package.Version}\lib\", package => package.Assembly);
        AssertNothingToDo(project, [
            .. wanted.Where(lib => !hints.Contains($"{lib.Key}{lib.Value}.dll"))
                .Select(lib =>
                    $"add     <Reference Include=\"{lib.Value}\"><HintPath>{lib.Key}{lib.Value}.dll</HintPath></Reference>"),
            .. hints.Where(hint => !wanted.Keys.Any(lib => hint.StartsWith(lib, StringComparison.Ordinal)))
                .Select(hint => $"remove  the reference to {hint}"),
            .. References(project).SelectMany(References).Except(References(project))
                .Select(other => $"add     a ProjectReference to {other}")]);
    }

    [TestMethod]
    [DynamicData(nameof(Projects))]
    public void Project_IsInTheSolutionWithTheSharedSettings(string project)
    {
        string guid = Load(project).Descendants(MsBuild + "ProjectGuid").Single().Value;
        Assert.Contains($"\"{project.Replace('/', '\\')}\", \"{guid}\"", File.ReadAllText(Repository.File("nf.sln")));
        string[] imports = [.. Load(project).Descendants(MsBuild + "Import")
            .Select(import => Regex.Replace(import.Attribute("Project")!.Value, @".*[\\)]", ""))];
        CollectionAssert.AreEqual(new[] { "NFProjectSystem.Default.props", "NFProjectSystem.props", "Device.props",
            "NFProjectSystem.CSharp.targets" }, imports);
    }

    [TestMethod]
    public void OrdinaryBuild_UsesThePinnedCoreLibraryAndTheSameLanguage()
    {
        string Property(string file, string name) => XDocument.Load(Repository.File(file)).Descendants(name).Single().Value;
        Assert.AreEqual(PinnedFirmware.Current.Packages[0].Version, Property("Firmware/Mscorlib.props", "NanoCoreLibraryVersion"));
        Assert.AreEqual(Property("Firmware/Mscorlib.props", "LangVersion"), Property("Firmware/Device.props", "LangVersion"));
    }

    private static void AssertNothingToDo(string file, IEnumerable<string> edits) =>
        Assert.IsEmpty(edits, $"In {file}:\n{string.Join('\n', edits)}\n");

    private static string FolderOf(string project) => Path.GetDirectoryName(Repository.File(project))!;

    private static string Relative(string folder, string file) => Path.GetRelativePath(folder, file).Replace('/', '\\');

    private static XDocument Load(string project) => XDocument.Load(Repository.File(project));

    private static IEnumerable<string> Includes(string project, string item) =>
        Load(project).Descendants(MsBuild + item).Select(element => element.Attribute("Include")!.Value);

    private static IEnumerable<string> References(string project) =>
        Includes(project, "ProjectReference").Select(other => Path.GetFullPath(other.Replace('\\', '/'), FolderOf(project)));

    private static Dictionary<string, string> Packages(string project) =>
        XDocument.Load(Path.Combine(FolderOf(project), "packages.config")).Descendants("package")
            .ToDictionary(package => package.Attribute("id")!.Value, package => package.Attribute("version")!.Value);
}
