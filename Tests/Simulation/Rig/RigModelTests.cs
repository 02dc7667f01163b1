using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Simulation.Links;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;
using MathNet.Numerics.Statistics;

namespace Gainc.Simulation.Tests.Rig;

/// <summary>The rig against the mathematics.</summary>
[TestClass]
public sealed class RigModelTests
{
    [TestMethod]
    [DataRow("two-paths", 300)]
    [DataRow("batch-reactor", 120)]
    public void Trajectory_FollowsTheModelForTheSameLosses(string example, int samples)
    {
        var rig = TestRig.Example(example);
        bool[][] inTime = [.. rig.Problem.Paths.Select(
            (_, path) => Enumerable.Range(0, samples).Select(k => ((k * k) + (3 * k * path) + path) % 7 > 1).ToArray())];
        RequireModel(rig, rig.Run(rig.Plan(samples) with { Replay = new Replay(inTime) }), (path, k) => inTime[path][k]);
    }

    [TestMethod]
    public void Trajectory_FollowsTheModelWithSetPointPricesScheduleAndAugmentedWeights()
    {
        var rig = TestRig.Of("""
            { "samplePeriod": 0.01, "horizon": 6, "initialState": [2],
              "plant": { "time": "discrete", "A": [[1.2]], "B": [[1]], "setPoint": [4], "trim": [-0.5] },
              "paths": [{ "name": "a", "delay": 2, "loss": 0.3, "price": 0.7 }, { "name": "b", "delay": 1, "loss": 0.3, "price": 0.2 }],
              "cost": { "state": [1, 0.2, 0.3, 0.4], "terminal": [9, 5, 3, 2], "input": [[1, 0.3], [0.3, 2]] },
              "routing": { "schedule": [["a", "b"], ["a"], []] } }
            """);
        RigResult result = rig.Run(rig.Plan(6) with { Seed = 3 });
        RequireModel(rig, result, (path, k) => TestRig.Has(result.Rows[k + rig.Problem.Paths[path].Delay].Arrived, path));
    }

    [TestMethod]
    public void MeanCost_AgreesWithTheExpectedCost()
    {
        var rig = new TestRig(TestRig.TwoPaths.Problem with { Horizon = 40 });
        RequireMeanCost(rig, samples: 40, seeds: 800, rig.Design.Cost, mostError: 0.03);
    }

    [TestMethod]
    public void MeanCost_AgreesWithTheExpectedCostUnderNoise()
    {
        var rig = new TestRig(TestRig.Heater.Problem with { Horizon = 100, InitialState = Vector.Build.Dense(2) });
        RequireMeanCost(rig, samples: 100, seeds: 150, rig.Design.Cost, mostError: 0.03);
    }

    [TestMethod]
    public void RealTime_GivesTheRowsOfVirtualTime()
    {
        TestRig rig = TestRig.Heater;
        RigPlan plan = rig.Plan(60) with { Seed = 5 };
        RigResult real = rig.Run(plan with { VirtualTime = false }), simulated = rig.Run(plan);
        CollectionAssert.AreEqual(
            simulated.Rows.Select(row => row.Arrived).ToArray(), real.Rows.Select(row => row.Arrived).ToArray());
        Assert.AreEqual(simulated.Cost, real.Cost);
        Assert.HasCount(5, real.ToRecord().Timings);
    }

    private static void RequireMeanCost(TestRig rig, int samples, int seeds, double expected, double mostError)
    {
        double[] costs = [.. Enumerable.Range(1, seeds).Select(seed => rig.Run(rig.Plan(samples) with { Seed = seed }).Cost)];
        double error = costs.StandardDeviation() / Math.Sqrt(seeds);
        Console.WriteLine($"mean {costs.Mean():G6} ± {error:G3} over {seeds} seeds, expected {expected:G6}");
        Assert.IsLessThan(mostError * expected, error);
        Assert.AreEqual(expected, costs.Mean(), 3 * error);
    }

    /// <summary>Steps the model in double precision, with a queue for each path and the design's own gains.</summary>
    private static void RequireModel(TestRig rig, RigResult result, Func<int, int, bool> arrives)
    {
        Problem problem = rig.Problem;
        int inputs = problem.Plant.Inputs;
        Queue<Vector>[] inFlight =
            [.. problem.Paths.Select(path => new Queue<Vector>(Enumerable.Repeat(Vector.Build.Dense(inputs), path.Delay)))];
        Vector x = problem.InitialState;
        double cost = 0;
        double stateTolerance = 1e-5 * result.Rows.Max(row => RigResult.Size(row.State));
        double commandTolerance = 1e-5 * result.Rows.Max(row => RigResult.Size(row.Commands));
        foreach ((int k, RunSample row) in result.Rows.Index())
        {
            Region region = rig.Design.Policy.At(k).Single();
            Vector u = region.K * Augmented(), v = Vector.Build.Dense(inputs);
            cost += Weigh(problem.StateWeight, Augmented());
            cost += problem.InputWeight.RowCount == u.Count
                ? Weigh(problem.InputWeight, u)
                : u.Chunk(inputs).Sum(command => Weigh(problem.InputWeight, Vector.Build.Dense(command)));
            foreach ((int path, NetworkPath link) in problem.Paths.Index())
            {
                bool arrived = k >= link.Delay && TestRig.Has(rig.Design.Policy.At(k - link.Delay)[0].Paths, path)
                    && arrives(path, k - link.Delay);
                Assert.AreEqual(arrived, TestRig.Has(row.Arrived, path), $"arrival on path {path} at {k}");
                v += inFlight[path].Dequeue() * (arrived ? 1 : 0);
                inFlight[path].Enqueue(u.SubVector(path * inputs, inputs));
                cost += TestRig.Has(region.Paths, path) ? link.Price : 0;
            }

            Assert.AreEqual(region.Paths, row.Sent);
            Assert.AreEqual(0, (x - Vector.Build.Dense(row.State)).InfinityNorm(), stateTolerance, $"x({k})");
            Assert.AreEqual(0, (u - Vector.Build.Dense(row.Commands)).InfinityNorm(), commandTolerance, $"u({k})");
            Assert.AreEqual(
                0, (v + problem.Plant.Trim - Vector.Build.Dense(row.Output)).InfinityNorm(), commandTolerance, $"v({k})");
            x = (problem.Plant.A * x) + (problem.Plant.B * v);
        }

        cost += problem.Horizon is null ? 0 : Weigh(problem.TerminalWeight, Augmented());
        Assert.AreEqual(cost, result.Cost, 1e-5 * cost);
        Assert.IsNull(result.Failure);

        Vector Augmented() =>
            Vector.Build.DenseOfEnumerable(x.Concat(inFlight.SelectMany(queue => queue.SelectMany(packet => packet))));

        static double Weigh(Matrix weight, Vector all) =>
            all.SubVector(0, weight.RowCount) * weight * all.SubVector(0, weight.RowCount);
    }
}
