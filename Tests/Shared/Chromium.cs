namespace Gainc.Tests;

/// <summary>The browser that the tests drive, from GAINC_BROWSER or the PATH.</summary>
internal static class Chromium
{
    private static readonly string[] Names =
        ["chromium", "chromium-browser", "google-chrome", "chrome", "chrome.exe", "msedge.exe"];

    /// <summary>They keep it off the network. As root it refuses to start with its sandbox.</summary>
    public static string[] Flags =>
    [
        "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
        "--disable-sync",
        .. !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
    ];

    /// <summary>Without one, the test is inconclusive.</summary>
    public static string Find() => Environment.GetEnvironmentVariable("GAINC_BROWSER") is { Length: > 0 } chosen
        ? chosen
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(place => Names.Select(name => Path.Combine(place, name))).FirstOrDefault(File.Exists)
        ?? throw new AssertInconclusiveException(
            "Skipped: no Chromium on the PATH. Install it, or set GAINC_BROWSER to a Chrome, Chromium or Edge program.");
}
