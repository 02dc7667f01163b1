using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace Gainc.Benchmarks;

// In process, so that no second copy of the solution has to be built.

/// <summary>Warmed up, then a few iterations.</summary>
internal sealed class ShortInProcessAttribute() : JobConfigBaseAttribute(Job.ShortRun.WithToolchain(
    InProcessEmitToolchain.Instance));

/// <summary>Each run as a user meets it, with no warm-up.</summary>
internal sealed class ColdInProcessAttribute(int runs) : JobConfigBaseAttribute(
    Job.Dry.WithStrategy(RunStrategy.ColdStart).WithIterationCount(runs).WithToolchain(InProcessEmitToolchain.Instance));
