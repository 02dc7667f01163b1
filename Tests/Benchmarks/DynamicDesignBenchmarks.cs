using System.Diagnostics;
using System.Text.Json;
using BenchmarkDotNet.Attributes;
using Gainc.Cli;
using Gainc.Design.Support;
using Gainc.Tests;

namespace Gainc.Benchmarks;

/// <summary>
/// `gainc design` as a process of its own, start-up included, with its peak memory. The targets are 5 s and 500 MB for the two
/// examples, and 60 s for 12 states and 4 inputs on 3 paths with 16 regions.
/// </summary>
[ColdInProcess(runs: 3)]
public class DynamicDesignBenchmarks
{
    private const string TwelveStates = "twelve-states";
    private const string TwelveStatesPriced = "twelve-states-priced";

    private string _file = "";
    private long _peakBytes;

    [Params("one-radio", "priced", TwelveStates, TwelveStatesPriced)]
    public string Problem { get; set; } = "";

    [GlobalSetup]
    public void WriteProblem()
    {
        (_file, _peakBytes) = (Path.GetTempFileName(), 0);
        File.WriteAllText(_file, Problem is TwelveStates or TwelveStatesPriced
            ? LargeProblem(priced: Problem == TwelveStatesPriced)
            : File.ReadAllText(Repository.Example(Problem)));
    }

    [Benchmark]
    public void Design()
    {
        string tool = typeof(CommandTree).Assembly.Location;
        var start = new ProcessStartInfo("dotnet", [tool, "design", _file]) { RedirectStandardOutput = true };
        using Process process = Process.Start(start)!;
        process.BeginOutputReadLine();
        while (!process.WaitForExit(milliseconds: 10))
        {
            _peakBytes = Math.Max(_peakBytes, PeakSoFar(process));
        }

        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"gainc design ended with exit code {process.ExitCode}.");
        }
    }

    [GlobalCleanup]
    public void ReportPeak()
    {
        File.Delete(_file);
        Console.WriteLine($"// Peak working set of gainc on {Problem}: {_peakBytes / 1e6:0} MB");
    }

    private static long PeakSoFar(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    /// <summary>
    /// An unstable random plant with 40 augmented states: on one radio for 300 samples, or priced and noisy for ever.
    /// </summary>
    private static string LargeProblem(bool priced)
    {
        var random = new SeededRandom(1);
        Matrix a = Matrix.Build.Dense(12, 12, (i, j) => (i == j ? 1 : 0) + (0.1 * random.NextNormal()));
        Matrix b = Matrix.Build.Dense(12, 4, (_, _) => random.NextNormal());
        a *= 1.1 / a.Evd().EigenValues.Max(pole => pole.Magnitude);
        (int Delay, double Loss)[] paths = [(1, 0.4), (2, 0.15), (4, 0.02)];
        return JsonSerializer.Serialize(new
        {
            samplePeriod = 0.05,
            plant = new { time = "discrete", A = a.ToRowArrays(), B = b.ToRowArrays(), noise = priced ? 0.01 : 0 },
            paths = paths.Select(
                path => new { name = $"delay{path.Delay}", delay = path.Delay, loss = path.Loss, price = priced ? 1 : 0 }),
            cost = new { state = 1, input = 1 },
            horizon = priced ? "infinite" : (object)300,
            routing = new { mode = "dynamic", maxPaths = priced ? 3 : 1, regions = 16 },
        });
    }
}
