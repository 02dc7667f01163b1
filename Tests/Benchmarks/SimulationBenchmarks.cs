using BenchmarkDotNet.Attributes;
using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Tests;

namespace Gainc.Benchmarks;

/// <summary>Monte Carlo from a finished law, on all cores, and how it grows with the runs, the horizon and the states.</summary>
[MemoryDiagnoser]
[ShortInProcess]
public class SimulationBenchmarks
{
    private const int Runs = 100_000;
    private readonly Problem _paper = ProblemFile.Load(Repository.Example("two-paths"));
    private readonly Problem _cartPole = ProblemFile.Load(Repository.Example("cart-pole-sensors"));
    private Func<SimulationResult> _simulate = () => throw new InvalidOperationException("No case was set up.");

    public enum Workload
    {
        PapersExample,
        TenTimesTheRuns,
        TenTimesTheHorizon,
        TenTimesTheStates,
        WithNoise,
        WithSensors,
        WithFailover,
        DynamicDesign,
        DynamicTable,
    }

    [ParamsAllValues]
    public Workload Case { get; set; }

    [GlobalSetup]
    public void Design()
    {
        Problem problem = Case switch
        {
            Workload.TenTimesTheHorizon => _paper with { Horizon = 3000 },
            Workload.TenTimesTheStates => _paper with { Paths = [new("short", 1, 0.25), new("long", 95, 0)] },
            Workload.WithNoise => _paper with { Plant = _paper.Plant with { Noise = Matrix.Build.DenseDiagonal(4, 0.001) } },
            Workload.WithSensors => _cartPole with { Routing = _cartPole.Routing with { Failover = false } },
            Workload.WithFailover => _cartPole,
            Workload.DynamicDesign or Workload.DynamicTable => ProblemFile.Load(Repository.Example("one-radio")),
            _ => _paper,
        };
        var design = Designer.DesignLean(problem, Job.Silent);
        BatchProgram program = Case == Workload.DynamicTable
            ? BatchProgram.Of(problem, TableCompiler.Compile(design, TableBudget.Default, Job.Silent).Table)
            : BatchProgram.Of(design);
        var plan = new SimulationPlan(Case == Workload.TenTimesTheRuns ? 10 * Runs : Runs, problem.Horizon ?? 300);
        _simulate = () => MonteCarlo.Run(program, plan, Job.Silent);
    }

    [Benchmark]
    public double Simulate() => _simulate().Total.Mean;
}
