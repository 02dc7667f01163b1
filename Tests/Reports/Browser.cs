using System.Diagnostics;

namespace Gainc.Reports.Tests;

/// <summary>Headless Chromium.</summary>
internal static class Browser
{
    /// <summary>
    /// Loads a file and returns the document as the browser then holds it. Without a browser the test is inconclusive.
    /// </summary>
    public static string Load(string file, ScratchFolder folder)
    {
        var start = new ProcessStartInfo(Chromium.Find(),
        [
            "--headless", .. Chromium.Flags, $"--user-data-dir={folder.PathOf("profile")}",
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
