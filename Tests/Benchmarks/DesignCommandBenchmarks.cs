using System.Diagnostics;
using System.Text.Json;
using BenchmarkDotNet.Attributes;
using Gainc.Cli;
using Gainc.Design.Support;
using Gainc.Tests;

namespace Gainc.Benchmarks;

/// <summary>
/// `gainc design` as a process of its own, start-up included, with its peak memory. With 16 regions the targets are 5 s and 500 MB
/// for the two examples, and 60 s for 12 states and 4 inputs on 3 paths. With sensors they are 1 s for the cart-pole and 10 s for
/// 12 states.
/// </summary>
[ColdInProcess(runs: 3)]
public class DesignCommandBenchmarks
{
    private const string TwelveStates = "twelve-states";
    private const string TwelveStatesPriced = "twelve-states-priced";
    private const string TwelveStatesSensors = "twelve-states-sensors";
    private const string CartPoleAlone = "cart-pole-sensors-without-failover";

    private string _file = "";
    private long _peakBytes;

    [Params("one-radio", "priced", TwelveStates, TwelveStatesPriced, CartPoleAlone, "cart-pole-sensors", TwelveStatesSensors)]
    public string Problem { get; set; } = "";

    [GlobalSetup]
    public void WriteProblem()
    {
        (_file, _peakBytes) = (Path.GetTempFileName(), 0);
        File.WriteAllText(_file, Problem switch
        {
            TwelveStates or TwelveStatesPriced or TwelveStatesSensors => LargeProblem(Problem),
            CartPoleAlone => File.ReadAllText(Repository.Example("cart-pole-sensors"))
                .Replace("\"failover\": true", "\"failover\": false", StringComparison.Ordinal),
            _ => File.ReadAllText(Repository.Example(Problem)),
        });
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
    /// An unstable random plant with 40 augmented states: on one radio for 300 samples, priced and noisy for ever, or on all
    /// paths with noisy sensors on half of its states.
    /// </summary>
    private static string LargeProblem(string kind)
    {
        (bool priced, bool sensors) = (kind == TwelveStatesPriced, kind == TwelveStatesSensors);
        var random = new SeededRandom(1);
        Matrix a = Matrix.Build.Dense(12, 12, (i, j) => (i == j ? 1 : 0) + (0.1 * random.NextNormal()));
        Matrix b = Matrix.Build.Dense(12, 4, (_, _) => random.NextNormal());
        a *= 1.1 / a.Evd().EigenValues.Max(pole => pole.Magnitude);
        (int Delay, double Loss)[] paths = [(1, 0.4), (2, 0.15), (4, 0.02)];
        return JsonSerializer.Serialize(new
        {
            samplePeriod = 0.05,
            plant = new
            {
                time = "discrete",
                A = a.ToRowArrays(),
                B = b.ToRowArrays(),
                noise = priced || sensors ? 0.01 : 0,
                C = sensors ? Matrix.Build.DenseIdentity(6, 12).ToRowArrays() : null,
                sensorNoise = sensors ? 0.01 : 0,
            },
            paths = paths.Select(
                path => new { name = $"delay{path.Delay}", delay = path.Delay, loss = path.Loss, price = priced ? 1 : 0 }),
            cost = new { state = 1, input = 1 },
            horizon = priced || sensors ? "infinite" : (object)300,
            routing = sensors ? null : new { mode = "dynamic", maxPaths = priced ? 3 : 1, regions = 16 },
        });
    }
}
