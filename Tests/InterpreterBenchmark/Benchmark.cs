namespace Gainc.InterpreterBenchmark;

/// <summary>One group of measurements. Every subclass in this assembly is found and run, in the order of their names.</summary>
internal abstract class Benchmark
{
    public abstract void Run(Report report);
}
