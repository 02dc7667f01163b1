using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using Gainc.Cli;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces;
using Gainc.Tests;

namespace Gainc.Benchmarks;

/// <summary>
/// The whole of `gainc fit`, from the file to the chosen deadlines, on ten million rows. The target is 20 s and 500 MB.
/// </summary>
[ColdInProcess(runs: 1)]
public class FitBenchmarks
{
    private const int Rows = 10_000_000;
    private string _folder = "";

    /// <summary>
    /// Two paths are written as a gainc trace; one as a logger's CSV, whose counter wraps and whose gaps are its losses.
    /// </summary>
    [Params(1, 2)]
    public int Paths { get; set; }

    private string TraceFile => Path.Combine(_folder, "short.csv");

    [GlobalSetup]
    public void WriteTrace()
    {
        _folder = Directory.CreateTempSubdirectory("gainc-benchmark-").FullName;
        var random = new SeededRandom(1);
        using var file = new StreamWriter(TraceFile);
        file.WriteLine(Paths == 1 ? "seq,sent_ms,delay_ms" : TraceFormat.Header);
        for (long row = 0, packet = 0; row < Rows; row++)
        {
            bool lost = random.Chance(0.05);
            double delay = 5 - (20 * Math.Log(1 - random.NextDouble()));
            packet += lost ? 2 : 1;
            file.WriteLine(Paths == 1
                ? $"{packet % 65536},{50 * packet},{delay:0.000}"
                : $"{(row % 2 == 0 ? "short" : "long")},{row / 2},{50 * (row / 2)},{(lost ? null : (double?)delay):0.000},0.4,1");
        }
    }

    [Benchmark]
    public void TenMillionRows()
    {
        using var error = new StringWriter();
        if (CommandTree.Run(["fit", Repository.Example("two-paths"), "--trace", TraceFile], TextWriter.Null, error) != 0)
        {
            throw new InvalidOperationException(error.ToString());
        }
    }

    [GlobalCleanup]
    public void ReportPeak()
    {
        Directory.Delete(_folder, recursive: true);
        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"// Peak working set so far, the benchmark's host included: {process.PeakWorkingSet64 / 1e6:0} MB");
    }
}
