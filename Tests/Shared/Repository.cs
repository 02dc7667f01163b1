namespace Gainc.Tests;

/// <summary>Finds the project's own files from a test's output folder.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.GetFullPath(relativePath, Root);

    public static string Example(string name) => File($"examples/{name}.json");

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (System.IO.File.Exists(Path.Combine(folder.FullName, "nf.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException("No nf.sln above the output folder: build inside the repository.");
    }
}
