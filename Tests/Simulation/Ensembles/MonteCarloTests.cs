using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Links;

namespace Gainc.Simulation.Tests.Ensembles;

[TestClass]
public sealed class MonteCarloTests
{
    [TestMethod]
    public void Mean_PapersExample_IsItsExpectedCost()
    {
        SimulationResult result = Loops.Simulate(Loops.TwoPaths, 100_000);

        Assert.AreEqual(36_586.41, result.Total.Mean, 4 * result.Total.StandardError);
        Assert.IsLessThan(80, result.Total.StandardError);
        Assert.AreEqual(2, result.PacketsPerSample);
        Assert.AreEqual(0, result.Diverged);
    }

    [TestMethod]
    public void Mean_LosslessPath_IsExactAndHasNoSpread()
    {
        SimulationResult result = Loops.Simulate(Loops.TwoPaths with { Routing = new StaticRouting([0b10]) }, 300);

        Assert.AreEqual(80_220.67, result.Total.Mean, 2);
        Assert.AreEqual(0, result.Total.StandardError);
        Assert.AreEqual(result.Total.Mean, result.Distribution.Percentile(0.9));
        Assert.IsFalse(result.HeavyTailed);
    }

    [TestMethod]
    [DataRow(false, false)]
    [DataRow(true, false)]
    [DataRow(false, true)]
    public void Mean_CoupledProblem_IsTheRecursionsCost(bool noisy, bool joint)
    {
        Problem problem = Loops.Coupled();
        Matrix singularNoise = Matrix.Build.DenseOfRowArrays([1, 1, 0], [1, 1, 0], [0, 0, 0.5]);
        problem = problem with
        {
            Plant = noisy ? problem.Plant with { Noise = singularNoise } : problem.Plant,
            JointLoss = joint ? [new(0b111, 0.55), new(0b100, 0.3), new(0b001, 0.15)] : null,
        };

        SimulationResult result = Loops.Simulate(problem, 50_001);

        Assert.AreEqual(Loops.Design(problem).Cost, result.Total.Mean, 4 * result.Total.StandardError);
        Assert.IsLessThan(0.002 * result.Total.Mean, result.Total.StandardError);
        CollectionAssert.AreEqual(new[] { 0.5, 0.5, 0.5 }, result.PacketsByPath.ToArray());
    }

    [TestMethod]
    public void Result_AnyNumberOfThreads_IsTheSame()
    {
        Problem problem = Loops.Coupled();
        var program = BatchProgram.Of(Loops.Design(problem));
        (Moments, Moments, double) Run(int threads, long seed)
        {
            SimulationResult result =
                MonteCarlo.Run(program, new SimulationPlan(140_000, 10) { Seed = seed }, Job.Silent, threads);
            return (result.Total, result.PerSample, result.Distribution.Percentile(0.99));
        }

        Assert.AreEqual(Run(1, 7), Run(5, 7));
        Assert.AreNotEqual(Run(1, 7), Run(1, 8));
    }

    [TestMethod]
    public void CostPerSample_SlowTransient_IsLeftOutByTheWarmUp()
    {
        Problem problem = Loops.Scalar(0.99, null, new NetworkPath("dear", 1, 0.2, Price: 0.5)) with
        {
            InputWeight = Matrix.Build.Dense(1, 1, 1e6),
            InitialState = Vector.Build.Dense(1, 1000),
        };
        problem = problem with { Plant = problem.Plant with { Noise = Matrix.Build.Dense(1, 1, 0.1) } };

        SimulationResult result = Loops.Simulate(problem, 2000);

        // 0.99^(2k) × 10^6 falls below 1% of the steady 5.5 at k = 830.
        Assert.IsGreaterThan(830, result.Plan.WarmUp);
        Assert.AreEqual(Loops.Design(problem).Cost, result.PerSample.Mean, 4 * result.PerSample.StandardError);
        Assert.IsEmpty(SimulationWarnings.For(result));
        Assert.Contains("warm-up", SimulationWarnings.For(Loops.Simulate(problem, 10, samples: 100)).Single());
    }

    [TestMethod]
    public void Total_InfiniteHorizon_RunsUntilSettled()
    {
        Problem problem = Loops.Scalar(0.999, null, new NetworkPath("weak", 1, 0)) with
        {
            InputWeight = Matrix.Build.Dense(1, 1, 1e12),
        };

        Assert.AreEqual(1 / (1 - (0.999 * 0.999)), Loops.Simulate(problem, 1).Total.Mean, 0.05);
    }

    [TestMethod]
    public void Limits_TooTightForAnUnstablePlant_BindAndDiverge()
    {
        Problem problem = Loops.Scalar(1.2, 100, new NetworkPath("only", 1, 0));
        problem = problem with
        {
            Plant = problem.Plant with { Trim = Vector.Build.Dense(1, 2), InputMin = Vector.Build.Dense(1, 1.9) },
        };
        double x = 1.2;
        for (int k = 1; k < 100; k++)
        {
            x = (1.2 * x) - 0.1;
        }

        SimulationResult result = Loops.Simulate(problem with { TerminalWeight = Matrix.Build.Dense(1, 1, 1e6) }, 10);

        Assert.AreEqual(1, result.Total.Mean / (1e6 * x * x), 1e-4);
        Assert.AreEqual(0.99, result.SaturatedSamples, 1e-12);
        Assert.AreEqual(10, result.Diverged);
        Assert.Contains("do not cover", SimulationWarnings.For(result)[1]);
    }

    [TestMethod]
    public void Overflow_CountsAsDivergence()
    {
        Problem problem = Loops.Scalar(3, 200, new NetworkPath("only", 1, 0));
        var program = BatchProgram.Of(problem.WithLiving(0), Loops.Design(problem).Law);

        SimulationResult result = MonteCarlo.Run(program, new SimulationPlan(300, 200), Job.Silent);

        Assert.AreEqual(300, result.Diverged);
        Assert.AreEqual(double.PositiveInfinity, result.Distribution.Percentile(0.5));
    }

    [TestMethod]
    public void HeavyTail_ShortPathAlone_IsWarnedOf()
    {
        SimulationResult result = Loops.Simulate(Loops.TwoPaths with { Routing = new StaticRouting([0b01]) }, 5000);

        Assert.Contains("heavy-tailed", SimulationWarnings.For(result).Single());
    }

    [TestMethod]
    public void Replay_BurstsAtTheSameLossRate_CostMore()
    {
        Problem problem = Loops.TwoPaths;
        var program = BatchProgram.Of(Loops.Design(problem));
        SimulationResult Run(int burst) => MonteCarlo.Run(program, new SimulationPlan(1200, 300)
        {
            Replay = new Replay([[.. Enumerable.Range(0, 1200).Select(row => row % (4 * burst) >= burst)], null]),
        }, Job.Silent);

        Assert.IsLessThan(36_586, Run(burst: 1).Total.Mean);
        Assert.IsGreaterThan(36_586, Run(burst: 6).Total.Mean);
        Assert.Contains("times the prediction", SimulationWarnings.ForReplay(Run(burst: 6), Loops.Simulate(problem, 1200))[^1]);
    }
}
