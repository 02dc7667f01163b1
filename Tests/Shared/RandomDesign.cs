using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Tests;

/// <summary>Policies of random numbers, for testing what stores and evaluates them. They control nothing.</summary>
internal static class RandomDesign
{
    /// <summary>A small design whose shape is random too.</summary>
    public static DesignResult Any(int seed)
    {
        var random = new SeededRandom(seed);
        int[] delays = [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => 1 + random.Next(3))];
        int? horizon = random.Chance(0.5) ? null : 1 + random.Next(30);
        Problem problem = Loop(1 + random.Next(4), 1 + random.Next(2), delays, horizon);
        int mostRegions = 1 + random.Next(6);
        Region[][] sets =
            [.. Enumerable.Range(0, 1 + random.Next(5)).Select(_ => Step(problem, 1 + random.Next(mostRegions), random))];
        int lastRepeat = horizon - random.Next(4) ?? sets.Length;
        return Of(problem, Enumerable.Range(0, horizon ?? sets.Length)
            .Select(step => step <= lastRepeat ? sets[step % sets.Length] : Step(problem, mostRegions, random)));
    }

    public static Problem Loop(int states, int inputs, int[] delays, int? horizon) => new()
    {
        Name = "random",
        SamplePeriodSeconds = 0.05,
        Plant = Plant.FromDiscrete(Matrix.Build.DenseDiagonal(states, 0.5), Matrix.Build.Dense(states, inputs, 0.01)),
        Paths = [.. delays.Select((delay, path) => new NetworkPath($"path{path}", delay, 0.1))],
        StateWeight = Matrix.Build.DenseIdentity(states),
        TerminalWeight = Matrix.Build.DenseIdentity(states),
        InputWeight = Matrix.Build.DenseIdentity(inputs),
        Horizon = horizon,
        InitialState = Vector.Build.Dense(states, 1),
        Routing = new DynamicRouting(delays.Length, 8),
    };

    public static Region[] Step(Problem problem, int regions, SeededRandom random)
    {
        var layout = new StateLayout(problem);
        return [.. Enumerable.Range(0, regions).Select(_ => Piece(random.Next(problem.AllPaths + 1)))];

        Region Piece(int paths)
        {
            Matrix root = Matrix.Build.Dense(layout.States, layout.States, (_, _) => random.NextNormal());
            Matrix gain = Matrix.Build.Dense(layout.Commands, layout.States, (row, _) =>
                ((paths >> (row / layout.Inputs)) & 1) == 0 || random.Chance(0.2) ? 0 : random.NextNormal());
            return new Region(paths, gain, root.TransposeThisAndMultiply(root), random.NextDouble());
        }
    }

    public static DesignResult Of(Problem problem, IEnumerable<IReadOnlyList<Region>> steps) =>
        new(problem, new Policy([.. steps], problem.Horizon is null))
        {
            Cost = 1,
            CostIsPerSample = false,
            LowerBound = 0,
            Optimal = false,
        };

    public static float[] State(int length, SeededRandom random) =>
        [.. Enumerable.Range(0, length).Select(_ => (float)random.NextNormal())];
}
