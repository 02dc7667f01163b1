using System.Text;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Flashing;
using Gainc.Deployment.Sites;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Writing;

/// <summary>Keeps a bundle's secrets out of git.</summary>
internal static class GitIgnore
{
    private const string FileName = ".gitignore";

    private static readonly string[] Secrets =
    [
        $"/{Bundle.KeyFileName}*", $"/{SiteFile.FileName}*", $"{NodeConfig.FileName}*", $"{BuiltInSource.FileName}*",
        $"/*/{DeploymentImage.FileName}",
    ];

    /// <summary>Ignores a folder of our own whole. In one that holds the user's files, it hides only the secrets.</summary>
    public static void Cover(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!Directory.Exists(folder)
            || Directory.EnumerateFileSystemEntries(folder).All(entry => Path.GetFileName(entry) == SiteFile.FileName))
        {
            AtomicFile.WriteText(path, "# A bundle holds a key and a Wi-Fi password.\n*\n");
            return;
        }

        bool exists = File.Exists(path) && new FileInfo(path).Length > 0;
        string[] lines = exists
            ? CommandFiles.Unlisted(() => TextFile.ReadAll(path, "ignore file")).Split('\n', StringSplitOptions.TrimEntries)
            : [];
        if (!lines.Contains("*") && Secrets.Except(lines).ToArray() is { Length: > 0 } missing)
        {
            AtomicFile.WriteBytes(path, [
                .. exists ? File.ReadAllBytes(path) : [],
                .. Encoding.UTF8.GetBytes(
                    $"{(exists ? "\n" : "")}# The secrets of a gainc bundle.\n{string.Join('\n', missing)}\n")]);
        }
    }
}
