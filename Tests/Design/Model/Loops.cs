using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Model;

/// <summary>Problems for the tests of the model, the static solvers and the analysis.</summary>
internal static class Loops
{
    /// <summary>The paper's plant, with both paths and 300 samples.</summary>
    public static Problem Paper { get; } = ProblemFile.Load(Repository.Example("two-paths"));

    public static Problem PaperForEver { get; } = Paper with { Horizon = null };

    public static Problem ShortOnly(double loss = 0.25) => PaperForEver.On(new NetworkPath("short", 1, loss));

    public static Problem Of(double[,] a, double[,] b, int delay = 1, double loss = 0)
    {
        Matrix identity = Matrix.Build.DenseIdentity(a.GetLength(0));
        return PaperForEver.On(new NetworkPath("wire", delay, loss)) with
        {
            Plant = Plant.FromDiscrete(Matrix.Build.DenseOfArray(a), Matrix.Build.DenseOfArray(b)),
            StateWeight = identity,
            TerminalWeight = identity,
            InputWeight = Matrix.Build.DenseIdentity(b.GetLength(1)),
            InitialState = Vector.Build.Dense(a.GetLength(0), 1),
        };
    }

    /// <summary>
    /// A small problem with noise, prices, coupled weights and a schedule, and half the time a joint law of loss.
    /// </summary>
    public static Problem Random(int seed)
    {
        var random = new SeededRandom(seed);
        (int states, int inputs, int paths) = (1 + random.Next(3), 1 + random.Next(2), 1 + random.Next(3));
        Problem problem =
            Of((Normal(random, states, states) * (0.9 / Math.Sqrt(states))).ToArray(), Normal(random, states, inputs).ToArray())
            .On([.. Enumerable.Range(0, paths)
            .Select(i => new NetworkPath($"p{i}", 1 + random.Next(2), 0.1 * random.Next(5), random.Next(3)))]);
        double[] shares = [.. Enumerable.Range(0, 1 << paths).Select(arrived => random.NextDouble() * (1 + arrived))];
        return problem with
        {
            Plant = problem.Plant with { Noise = 0.01 * Definite(random, states) },
            JointLoss = random.Chance(0.5)
                ? [.. shares.Select((share, arrived) => new LossPattern(arrived, share / shares.Sum()))]
                : null,
            StateWeight = Definite(random, states),
            InputWeight = Definite(random, paths * inputs),
            Routing =
                new StaticRouting([problem.AllPaths, .. Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(1 << paths))]),
        };
    }

    public static Matrix Normal(SeededRandom random, int rows, int columns) =>
        Matrix.Build.Dense(rows, columns, (_, _) => random.NextNormal());

    public static Matrix Definite(SeededRandom random, int size)
    {
        Matrix root = Normal(random, size, size);
        return root.TransposeAndMultiply(root) + Matrix.Build.DenseDiagonal(size, 0.1);
    }

    public static Problem On(this Problem problem, params NetworkPath[] paths) =>
        problem with { Paths = paths, Routing = new StaticRouting([(1 << paths.Length) - 1]) };

    public static Problem Following(this Problem problem, params int[] schedule) =>
        problem with { Routing = new StaticRouting(schedule) };

    /// <summary>50 a packet, and W = 0.001 I.</summary>
    public static Problem Priced(this Problem problem) => problem with
    {
        Plant = problem.Plant with { Noise = Matrix.Build.DenseDiagonal(problem.Plant.States, 0.001) },
        Paths = [.. problem.Paths.Select(path => path with { Price = 50 })],
    };

    public static IReadOnlyList<int> Schedule(this Problem problem) => ((StaticRouting)problem.Routing).Schedule;

    public static DesignResult Designed(this Problem problem) => Designer.Design(problem, Job.Silent);

    public static Matrix[] Gains(this DesignResult design) =>
        [.. design.Problem.Schedule().Select((_, k) => design.Policy.Steps[k][0].K)];

    /// <summary>Checks a property on the same seeds every time, and names the one that fails.</summary>
    public static void ForSeeds(int count, Action<int> check)
    {
        for (int seed = 1; seed <= count; seed++)
        {
            try
            {
                check(seed);
            }
            catch (Exception failure)
            {
                throw new AssertFailedException($"Seed {seed}: {failure.Message}", failure);
            }
        }
    }
}
