using Gainc.Deployment.Bundles;
using Gainc.Design.Text;

namespace Gainc.FieldTools.Probing;

/// <summary>
/// The problem's names for the paths, which a bundle keeps beside the controller's configuration. Nodes have only numbers.
/// </summary>
internal static class PathNames
{
    private const int Version = 1;

    /// <param name="config">A node's configuration, or its folder.</param>
    /// <param name="paths">How many paths its table has.</param>
    /// <returns>Null if there is no such file.</returns>
    public static string[]? Beside(string config, int paths)
    {
        string folder = Directory.Exists(config) ? config : Path.GetDirectoryName(config) ?? "";
        string file = Path.Combine(folder, Bundle.PathNamesFileName);
        if (!File.Exists(file))
        {
            return null;
        }

        JsonItem root = JsonText.Load(file, "list of paths");
        JsonFields.CheckVersion(root, Version);
        JsonItem list = root.Fields("version", "paths").Required("paths", "the name of each path");
        string[] names = [.. list.AsList().Select(name => name.Label())];
        return names.Length == paths && names.Distinct().Count() == paths
            ? names
            : throw list.Error($"the table needs {paths} different names. Run 'gainc bundle' again.");
    }

    public static string[] Numbered(int paths) => [.. Enumerable.Range(1, paths).Select(path => $"path{path}")];
}
