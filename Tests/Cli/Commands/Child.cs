using System.Collections.Concurrent;
using System.Diagnostics;

namespace Gainc.Cli.Tests.Commands;

/// <summary>Another process, killed when the test is done with it.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();

    public Child(string program, params string[] arguments)
    {
        _process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();

        void Keep(object sender, DataReceivedEventArgs line) => _lines.Enqueue(line.Data ?? "");
    }

    public static Child Gainc(params string[] arguments) => new(
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        [typeof(CommandTree).Assembly.Location, .. arguments]);

    public static void Await(Func<bool> condition, Func<string> otherwise)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (waited.Elapsed > Patience)
            {
                Assert.Fail(otherwise());
            }
        }
    }

    /// <returns>The first line that holds the text.</returns>
    public string AwaitLine(string text)
    {
        Await(() => _lines.Any(line => line.Contains(text)), () => $"No '{text}' in:\n{string.Join('\n', _lines)}");
        return _lines.First(line => line.Contains(text));
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
