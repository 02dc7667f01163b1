using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;

namespace Gainc.Simulation.Tests.Ensembles;

/// <summary>Problems for the simulator's tests, and short ways to run them.</summary>
internal static class Loops
{
    public static Problem TwoPaths => ProblemFile.Load(Repository.Example("two-paths"));

    /// <summary>Two inputs, three paths, a slow pole, coupled weights on the augmented state, prices and a schedule.</summary>
    public static Problem Coupled()
    {
        var random = new SeededRandom(5);
        return RandomDesign.Loop(3, 2, [1, 2, 3], 40) with
        {
            Plant = Plant.FromDiscrete(
                Matrix.Build.DenseOfRowArrays([1.01, 0.2, 0], [0, 0.8, 0.3], [0.1, 0, 0.5]),
                Matrix.Build.DenseOfRowArrays([1, 0], [0.2, 0.5], [0, 1])),
            Paths = [new NetworkPath("a", 1, 0.3, 0.5), new NetworkPath("b", 2, 0.1), new NetworkPath("c", 3, 0, 0.25)],
            StateWeight = Definite(15),
            TerminalWeight = Definite(3),
            InputWeight = Definite(6),
            Routing = new StaticRouting([0b011, 0b100, 0b000, 0b111]),
        };

        Matrix Definite(int size)
        {
            Matrix root = Matrix.Build.Dense(size, size, (_, _) => random.NextNormal());
            return (root.TransposeThisAndMultiply(root) / size) + Matrix.Build.DenseIdentity(size);
        }
    }

    /// <summary>x(k+1) = a x(k) + v(k) from x = 1, with unit weights.</summary>
    public static Problem Scalar(double a, int? horizon, params NetworkPath[] paths) => RandomDesign.Loop(1, 1, [1], horizon) with
    {
        Plant = Plant.FromDiscrete(Matrix.Build.Dense(1, 1, a), Matrix.Build.Dense(1, 1, 1)),
        Paths = paths,
        Routing = new StaticRouting([(1 << paths.Length) - 1]),
    };

    public static DesignResult Design(Problem problem) => Designer.DesignLean(problem, Job.Silent);

    public static SimulationResult Simulate(Problem problem, int runs, int? samples = null)
    {
        var program = BatchProgram.Of(Design(problem));
        return MonteCarlo.Run(program, SimulationPlan.For(program, runs, samples, null, Job.Silent), Job.Silent);
    }
}
