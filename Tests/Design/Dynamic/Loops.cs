using Gainc.Design.Dynamic;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

/// <summary>Problems for the tests of dynamic routing.</summary>
internal static class Loops
{
    public static Problem OneRadio => ProblemFile.Load(Repository.Example("one-radio"));

    public static Problem Priced => ProblemFile.Load(Repository.Example("priced"));

    /// <summary>Two states and two priced paths: small enough for the full recursion.</summary>
    public static Problem Small(int? horizon, int? regions) => ProblemFile.Parse(
        """
        {
          "samplePeriod": 0.05,
          "plant": { "time": "discrete", "A": [[1.3, 0.4], [0, 0.8]], "B": [0.2, 1] },
          "paths": [
            { "name": "short", "delay": 1, "loss": 0.3, "price": 0.5 },
            { "name": "long", "delay": 2, "loss": 0, "price": 0.2 }
          ],
          "cost": { "state": 1, "input": 1 },
          "initialState": [1, -2]
        }
        """,
        "small") with
    { Horizon = horizon, Routing = new DynamicRouting(1, regions) };

    /// <summary>A mildly unstable plant on a short lossy path and a longer sure one, with random weights and prices.</summary>
    public static Problem Random(long seed, int? horizon, int? regions, bool noisy)
    {
        var random = new SeededRandom(seed);
        (int states, int inputs) = (2 + random.Next(2), 1 + random.Next(2));
        Matrix Draw(int rows, int columns) => Matrix.Build.Dense(rows, columns, (_, _) => random.NextNormal());
        Matrix Definite(int size)
        {
            Matrix root = Draw(size, size);
            return (root * root.Transpose()) + (0.3 * Matrix.Build.DenseIdentity(size));
        }

        Matrix a = Draw(states, states);
        a *= (0.9 + (0.25 * random.NextDouble())) / a.Evd().EigenValues.Max(pole => pole.Magnitude);
        bool priced = random.Chance(0.6);
        return Small(horizon, regions) with
        {
            Plant = Plant.FromDiscrete(a, Draw(states, inputs)) with { Noise = (noisy ? 0.05 : 0) * Definite(states) },
            Paths =
            [
                new("short", 1, 0.1 + (0.2 * random.NextDouble()), priced ? random.NextDouble() : 0),
                new("long", 2, 0, priced ? random.NextDouble() : 0),
            ],
            StateWeight = Definite(states),
            TerminalWeight = Definite(states),
            InputWeight = Definite(2 * inputs),
            InitialState = Draw(states, 1).Column(0),
            Routing = new DynamicRouting(priced ? 1 + random.Next(2) : 1, regions),
        };
    }

    public static Problem WithRegions(this Problem problem, int? regions) =>
        problem with { Routing = (DynamicRouting)problem.Routing with { Regions = regions } };

    public static Problem WithNoise(this Problem problem, double variance) =>
        problem with { Plant = problem.Plant with { Noise = variance * Matrix.Build.DenseIdentity(problem.Plant.States) } };

    public static Problem WithFreePackets(this Problem problem) =>
        problem with { Paths = [.. problem.Paths.Select(path => path with { Price = 0 })] };

    public static DesignResult Designed(this Problem problem) => DynamicDesigner.Design(problem, Job.Silent);

    public static LoopSample Sampled(this DesignResult design, SamplingPlan plan) =>
        new LoopSampler(design).Run(plan, Job.Silent);

    /// <summary>The cost that the first step's pieces promise from a plant state.</summary>
    public static double Promise(this Policy policy, Vector plantState)
    {
        Vector state = Vector.Build.Dense(policy.Steps[0][0].P.RowCount, i => i < plantState.Count ? plantState[i] : 0);
        return policy.Steps[0].Min(region => region.CostAt(state));
    }
}
