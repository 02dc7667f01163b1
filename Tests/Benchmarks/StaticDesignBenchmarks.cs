using BenchmarkDotNet.Attributes;
using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Tests;

namespace Gainc.Benchmarks;

/// <summary>The static design from a parsed problem, and how it grows with the horizon, the states and the lossy paths.</summary>
[MemoryDiagnoser]
[ShortInProcess]
public class StaticDesignBenchmarks
{
    private readonly Problem _paper = ProblemFile.Load(Repository.Example("two-paths"));

    // Its gains never settle, so no step is shared and the times below are those of the whole recursion.
    private readonly Problem _slow;

    public StaticDesignBenchmarks() =>
        _slow = _paper with { Plant = _paper.Plant with { A = Matrix.Build.DenseIdentity(4) + (1e-5 * _paper.Plant.A) } };

    [Benchmark]
    public double PapersExample() => Lean(_paper);

    [Benchmark]
    public double PapersExampleWithRadius() => Designer.Design(_paper, Job.Silent).Cost;

    [Benchmark]
    public double PapersExampleForEver() => Lean(_paper with { Horizon = null });

    [Benchmark(Baseline = true)]
    public double EveryStep() => Lean(_slow);

    [Benchmark]
    public double TenTimesTheHorizon() => Lean(_slow with { Horizon = 3000 });

    [Benchmark]
    public double TenTimesTheStates() => Lean(_slow with { Paths = [new("short", 16, 0.25), new("long", 80, 0)] });

    [Benchmark]
    public double EightPathsOneLossy() => Lean(OnEightPaths(lossy: 1));

    [Benchmark]
    public double EightPathsAllLossy() => Lean(OnEightPaths(lossy: 8));

    private static double Lean(Problem problem) => Designer.DesignLean(problem, Job.Silent).Cost;

    private Problem OnEightPaths(int lossy) => _slow with
    {
        Paths = [.. Enumerable.Range(0, 8).Select(path => new NetworkPath($"p{path}", 1 + (path % 3), path < lossy ? 0.2 : 0))],
        Routing = new StaticRouting([0xFF]),
    };
}
