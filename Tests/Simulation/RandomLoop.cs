using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Simulation.Tests;

/// <summary>
/// Small loops with any mix of a problem's keys. Their gains are random too, and weak enough to leave the plant stable.
/// </summary>
internal static class RandomLoop
{
    public static Matrix Numbers(SeededRandom random, int rows, int columns, double size = 1) =>
        Matrix.Build.Dense(rows, columns, (_, _) => size * random.NextNormal());

    public static DesignResult Draw(SeededRandom random)
    {
        int states = 1 + random.Next(3), inputs = 1 + random.Next(2);
        int[] delays = [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => 1 + random.Next(4))];
        bool failover = delays.Length > 1 && random.Chance(0.6);
        Problem problem = RandomDesign.Loop(states, inputs, delays, horizon: null) with
        {
            Plant = DrawPlant(random, states, inputs),
            Paths = [.. delays.Select((delay, path) => new NetworkPath($"path{path}", delay, 0.2, Price: 0.1 * path))],
            AppliedWeight = Matrix.Build.DenseIdentity(inputs),
            CrossWeight = Numbers(random, states, inputs, 0.1),
            Routing = new StaticRouting([(1 << delays.Length) - 1]) { Failover = failover },
        };
        return DrawLaw(random, problem, problem.AllPaths) with
        {
            RampSamples = problem.Plant.Tracked is null ? 0 : 1 + random.Next(12),
            Fallbacks = failover ? [DrawLaw(random, problem, 0b01), DrawLaw(random, problem, 0b10)] : [],
            Detection = failover ? new Detection(1, [.. delays.Select(_ => 4)], [.. delays.Select(_ => 5)]) : null,
        };
    }

    private static Plant DrawPlant(SeededRandom random, int states, int inputs)
    {
        Matrix a = Numbers(random, states, states);
        Plant plant = Plant.FromDiscrete(0.8 * a / a.L2Norm(), Numbers(random, states, inputs));
        Vector trim = Numbers(random, inputs, 1).Column(0);
        bool limited = random.Chance(0.5);
        return plant with
        {
            SetPoint = Numbers(random, states, 1).Column(0),
            Trim = trim,
            InputMin = limited ? trim - 0.3 : plant.InputMin,
            InputMax = limited ? trim + 0.5 : plant.InputMax,
            C = random.Chance(0.5) ? Numbers(random, 1 + random.Next(states), states) : null,
            DeadTime = random.Chance(0.4)
                ? new DeadTime(random.Next(2), random.Chance(0.5) ? 0.3 * plant.B : null)
                : DeadTime.None,
            LoadDrift = random.Chance(0.5) ? Matrix.Build.DenseIdentity(inputs) : null,
            Tracked = random.Chance(0.5) ? Numbers(random, 1, states) : null,
        };
    }

    private static DesignResult DrawLaw(SeededRandom random, Problem whole, int alive)
    {
        Problem problem = whole.WithLiving(alive);
        var loop = new Loop(problem);
        (int inputs, int states) = (loop.Layout.Inputs, loop.Layout.States);

        // Some laws are silent at times, and then a bias that has moved is a reason to send.
        int[] schedule = random.Chance(0.5) ? [alive] : [alive, 0, alive & (1 + random.Next(7))];
        Region[][] steps = random.Chance(0.3)
            ? [[.. schedule.Select(Piece), Piece(0)]]
            : [.. schedule.Select(paths => new[] { Piece(paths) })];
        return RandomDesign.Of(problem, steps) with
        {
            Alive = alive,
            Estimator = problem.Plant.HasEstimator ? DrawEstimator(random, loop) : null,
            BiasTrigger = problem.Plant.HasBias ? new BiasTrigger([.. Enumerable.Repeat(0.01, inputs)], int.Log2(alive)) : null,
        };

        Region Piece(int paths)
        {
            Matrix root = Numbers(random, states, states);
            return new Region(paths, Gain(paths), root.TransposeThisAndMultiply(root), random.NextDouble());
        }

        Matrix Gain(int paths) => Matrix.Build.Dense(
            loop.Layout.Commands, states, (row, _) => LossLaw.Has(paths, row / inputs) ? 0.05 * random.NextNormal() : 0);
    }

    private static Estimator DrawEstimator(SeededRandom random, Loop loop)
    {
        int states = loop.A.RowCount, loads = loop.Problem.Plant.LoadDrift?.RowCount ?? 0, size = states + loads;
        Matrix a = Matrix.Build.DenseIdentity(size), b = Matrix.Build.Dense(size, loop.B.ColumnCount);
        Matrix c = Matrix.Build.Dense(loop.C.RowCount, size);
        a.SetSubMatrix(0, 0, loads > 0 ? loop.A.Append(loop.B) : loop.A);
        b.SetSubMatrix(0, 0, loop.B);
        c.SetSubMatrix(0, 0, loop.C);
        return new Estimator(a, b, c, Numbers(random, size, c.RowCount, 0.02), Numbers(random, size, c.RowCount, 0.5));
    }
}
