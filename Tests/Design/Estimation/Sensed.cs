using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.Estimation;

/// <summary>Problems with sensors, loads and bursts.</summary>
internal static class Sensed
{
    public static Problem NoisyPaper { get; } =
        Loops.PaperForEver.WithPlant(plant => plant with { Noise = Diagonal(1e-3, 1e-3, 1e-3, 1e-3) });

    public static Problem TwoOfFour { get; } =
        NoisyPaper.WithPlant(plant => plant with { C = Matrix.Build.DenseIdentity(2, 4), SensorNoise = Diagonal(1e-3, 1e-3) });

    public static Problem CartPole(
        string plant = "", string cost = "'input': 0.2", string paths = TwoPaths, string more = "") => ProblemFile.Parse(
        $$"""
        {
          'samplePeriod': 0.04, 'paths': {{paths}}, 'cost': { 'state': [10, 1, 50, 1], {{cost}} }, {{more}}
          'plant': {
            'time': 'continuous', 'B': [0, 0.9523809524, 0, -1.4285714286], 'noise': [0, 1e-4, 0, 1e-4], {{plant}}
            'A': [[0, 1, 0, 0], [0, -0.0952380952, -1.4014285714, 0], [0, 0, 0, 1], [0, 0.1428571429, 16.8171428571, 0]]
          }
        }
        """,
        "cart-pole");

    public const string TwoPaths = "[{'name': 'direct', 'delay': 1, 'loss': 0.2}, {'name': 'relay', 'delay': 3, 'loss': 0.02}]";
    public const string PositionAndAngle = "'C': ['x1', 'x3'], 'sensorNoise': [6.25e-6, 5.625e-5],";

    /// <summary>An example on all its paths, without its failover.</summary>
    public static Problem Example(string name) => ProblemFile.Load(Repository.Example(name)).Following(0b11);

    public static Matrix Diagonal(params double[] entries) => Matrix.Build.DenseOfDiagonalArray(entries);

    public static Problem WithPlant(this Problem problem, Func<Plant, Plant> change) =>
        problem with { Plant = change(problem.Plant) };

    public static Problem WithBurst(this Problem problem, double burst) =>
        problem with { Paths = [problem.Paths[0] with { Burst = burst }, .. problem.Paths.Skip(1)] };

    /// <summary>A small stable plant with a random choice of everything that the paper leaves out.</summary>
    public static Problem Random(int seed)
    {
        var random = new SeededRandom(seed, stream: 1);
        Matrix a = Loops.Normal(random, 2, 2);
        Problem problem = Loops.Of((0.9 * a / a.L2Norm()).ToArray(), Loops.Normal(random, 2, 1).ToArray())
            .On(new NetworkPath("quick", 1, 0.4, Price: 0.1, Burst: random.Chance(0.5) ? 4 : null), new NetworkPath(
                "slow", 2 + random.Next(2), 0.2));
        return problem.WithPlant(plant => plant with
        {
            Noise = 0.1 * Loops.Definite(random, 2),
            C = random.Chance(0.6) ? Loops.Normal(random, 1, 2) : null,
            LoadDrift = random.Chance(0.6) ? Diagonal(0.2) : null,
            Tracked = random.Chance(0.5) ? Loops.Normal(random, 1, 2) : null,
            DeadTime = random.Chance(0.3) ? new DeadTime(random.Next(2), 0.4 * plant.B) : DeadTime.None,
        }) with
        {
            AppliedWeight = Diagonal(1),
            CrossWeight = Matrix.Build.Dense(2, 1, 0.3),
            InputWeight = Diagonal(0.05),
            Routing = new StaticRouting(random.Chance(0.5) ? [0b11] : [0b01, 0b10, 0b11]),
        };
    }
}
