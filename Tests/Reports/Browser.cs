using System.Diagnostics;

namespace Gainc.Reports.Tests;

/// <summary>Headless Chromium, from GAINC_BROWSER or the PATH.</summary>
internal static class Browser
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome", "chrome.exe", "msedge.exe"];

    /// <summary>
    /// Loads a file and returns the document as the browser then holds it. Without a browser the test is inconclusive.
    /// </summary>
    public static string Load(string file, ScratchFolder folder)
    {
        string? browser = Environment.GetEnvironmentVariable("GAINC_BROWSER") is { Length: > 0 } chosen
            ? chosen
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
                .SelectMany(place => Names.Select(name => Path.Combine(place, name))).FirstOrDefault(File.Exists);
        if (browser is null)
        {
            Assert.Inconclusive(
                "Skipped: no Chromium on the PATH. Install it, or set GAINC_BROWSER to a Chrome, Chromium or Edge program.");
        }

        // Chromium refuses to start as root with its sandbox.
        string[] asRoot = !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var start = new ProcessStartInfo(browser,
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", .. asRoot, $"--user-data-dir={folder.PathOf("profile")}",
            "--window-size=1200,900", "--dump-dom", new Uri(file).AbsoluteUri,
        ])
        { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(start)!;
        Task<string> document = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        Assert.AreEqual(0, process.ExitCode, errors.Result);
        return document.Result;
    }
}
