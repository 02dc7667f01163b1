using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;

namespace Gainc.Simulation.Ensembles;

/// <summary>
/// Compiling the code takes longer than a million small runs, so an idle core does it while the first reads the problem.
/// </summary>
internal static class Precompiler
{
    /// <summary>Designs and simulates a trivial loop in the background. Nothing waits for it or uses its result.</summary>
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            _ = Task.Run(Exercise);
        }
    }

    private static void Exercise()
    {
        Matrix one = Matrix.Build.DenseIdentity(1);
        var problem = new Problem
        {
            Name = "",
            SamplePeriodSeconds = 1,
            Plant = Plant.FromDiscrete(one / 2, one),
            Paths = [new NetworkPath("", 1, 0.5)],
            StateWeight = one,
            TerminalWeight = one,
            InputWeight = one,
            Horizon = 40,
            InitialState = one.Column(0),
            Routing = new StaticRouting([1]),
        };
        var program = BatchProgram.Of(Designer.DesignLean(problem, Job.Silent));
        var plan = new SimulationPlan(1, problem.Horizon.Value);
        SimulationWarnings.For(MonteCarlo.Run(program, plan, Job.Silent));
    }
}
