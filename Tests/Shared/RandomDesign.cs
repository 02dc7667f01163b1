using Gainc.Design.Model;
using Gainc.Design.Numerics;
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

    /// <summary>A small design with a random choice of sensors, dead time, load, reference, limits and failover.</summary>
    public static DesignResult Whole(int seed)
    {
        var random = new SeededRandom(seed, 1);
        Problem problem = Any(seed).Problem;
        (int states, int inputs, int sensors) = (problem.Plant.States, problem.Plant.Inputs, 1 + random.Next(3));
        Plant plant = problem.Plant with
        {
            A = Entries(states, states) / states / 2,
            B = Entries(states, inputs) + 0.1,
            SetPoint = Entries(states, 1).Column(0),
            Trim = Vector.Build.Dense(inputs, 0.25),
            InputMax = Vector.Build.Dense(inputs, 1),
            C = random.Chance(0.6) ? Entries(sensors, states) : null,
            DeadTime = random.Chance(0.3) ? new DeadTime(1 + random.Next(2), null) : DeadTime.None,
            LoadDrift = random.Chance(0.5) ? Matrix.Build.DenseIdentity(inputs) : null,
            Tracked = random.Chance(0.5) ? Entries(1, states) + 0.1 : null,
            StateMin = random.Chance(0.5) ? Vector.Build.Dense(states, -9) : null,
        };
        problem = problem with { Plant = plant };
        int[] others = [.. Enumerable.Range(1, problem.AllPaths - 1).Where(_ => random.Chance(0.5))];
        int[] limits = [.. problem.Paths.Select(_ => 1 + random.Next(9))];
        return For(problem.AllPaths) with
        {
            Fallbacks = [.. others.Select(For)],
            Detection = others.Length > 0 ? new Detection(1, limits, [.. limits.Select(limit => limit + 1)]) : null,
            RampSamples = random.Next(6),
        };

        Matrix Entries(int rows, int columns) =>
            Matrix.Build.Dense(rows, columns, (_, _) => random.Chance(0.2) ? 0 : random.NextNormal());

        DesignResult For(int alive)
        {
            Region[][] sets = [.. Enumerable.Range(0, 2).Select(_ => Step(problem, 1 + random.Next(3), random, alive))];
            IEnumerable<Region[]> steps = Enumerable.Range(0, problem.Horizon ?? 2)
                .Select(step => sets[step % 2].Select(region => region with { K = region.K / 8 }).ToArray());
            return Of(problem.WithLiving(alive), steps) with
            {
                Alive = alive,
                Estimator = plant.HasEstimator ? Estimating(new Loop(problem)) : null,
                BiasTrigger = plant.HasBias ? new BiasTrigger([.. Enumerable.Repeat(0.1, inputs)], int.Log2(alive)) : null,
            };
        }

        Estimator Estimating(Loop loop)
        {
            int size = plant.ModelStates + (plant.LoadDrift?.RowCount ?? 0);
            Matrix a = Matrix.Build.DenseIdentity(size);
            a.SetSubMatrix(0, 0, size > plant.ModelStates ? loop.A.Append(loop.B) : loop.A);
            return new Estimator(
                a, Flat.Padded(loop.B, size, inputs), Flat.Padded(loop.C, plant.Sensors, size),
                Entries(size, plant.Sensors) / 8, Entries(size, plant.Sensors));
        }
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

    public static Region[] Step(Problem problem, int regions, SeededRandom random, int alive = -1)
    {
        var layout = new StateLayout(problem);
        return [.. Enumerable.Range(0, regions).Select(_ => Piece(random.Next(problem.AllPaths + 1) & alive))];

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
