using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Links;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Tests.Ensembles;

[TestClass]
public sealed class LoopBatchTests
{
    private const int Runs = 40;

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Batch_RandomDesignsOnReplayedLosses_FollowsTheFirmwaresEvaluator(bool fromTable)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            DesignResult design = RandomDesign.Any(seed);
            WrittenTable table = TableWriter.Write(design);
            AssertFollowsFirmware(fromTable ? BatchProgram.Of(design.Problem, table) : BatchProgram.Of(design), table, seed);
        }
    }

    [TestMethod]
    public void Batch_TableWithProjectedRegions_FollowsTheFirmwaresEvaluator()
    {
        DesignResult design = Loops.Design(ProblemFile.Load(Repository.Example("one-radio")) with { Horizon = 30 });
        WrittenTable table = TableCompiler.Compile(design, new TableBudget(MaxBytes: 8000), Job.Silent).Table;

        Assert.IsInRange(1, 9, table.Rank);
        AssertFollowsFirmware(BatchProgram.Of(design.Problem, table), table, seed: 1);
    }

    [TestMethod]
    [DataRow(0.0)]
    [DataRow(0.003)]
    [DataRow(0.37)]
    [DataRow(1.0)]
    public void Losses_HaveTheirProbabilityAndPathsAreIndependent(double loss)
    {
        const int Samples = 4000, Packets = Samples * LaneBank.Lanes;
        var loop = new Loop(Loops.Scalar(1, 1, new NetworkPath("a", 1, loss), new NetworkPath("b", 1, 0.5)));
        var draws = new LossDraws(loop, Direction.ToActuator, replay: null, []);
        RunSet[] arrived = draws.Arrived;
        double first = 0, both = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            draws.Draw(sample);
            first += arrived[0].Count;
            both += (arrived[0] & arrived[1]).Count;
        }

        Assert.AreEqual(1 - loss, first / Packets, 4 * Math.Sqrt(loss * (1 - loss) / Packets));
        Assert.AreEqual((1 - loss) / 2, both / Packets, 2 / Math.Sqrt(Packets));
    }

    [TestMethod]
    public void Bursts_KeepTheMeanLossFromTheFirstSampleAndHaveTheirMeanLength()
    {
        var draws =
            new LossDraws(new Loop(Loops.Scalar(1, 1, new NetworkPath("a", 1, 0.25, Burst: 4))), Direction.ToActuator, null, []);
        double lostFirst = 0, lost = 0, bursts = 0;
        for (int batch = 0; batch < 100; batch++)
        {
            draws.Start(seed: 1, batch, runs: 100 * LaneBank.Lanes);
            draws.Draw(0);
            lostFirst += LaneBank.Lanes - draws.Arrived[0].Count;
            for (int sample = 1; sample < 20; sample++)
            {
                RunSet before = draws.Arrived[0];
                draws.Draw(sample);
                (lost, bursts) = (lost + LaneBank.Lanes - draws.Arrived[0].Count, bursts + (before - draws.Arrived[0]).Count);
            }
        }

        Assert.AreEqual(0.25, lostFirst / 100 / LaneBank.Lanes, 0.01);
        Assert.AreEqual(0.25, lost / 1900 / LaneBank.Lanes, 0.01);
        Assert.AreEqual(4, lost / bursts, 0.1);
    }

    [TestMethod]
    public void Normals_HaveTheNormalDistribution()
    {
        float[] values = new float[1 << 20];
        NormalDraws.Fill(values, new SeededRandom(1));

        Assert.AreEqual(1, values.Average(value => (double)value * value), 4 * Math.Sqrt(2.0 / values.Length));
        Assert.AreEqual(0, values.Zip(values.Skip(16), (a, b) => (double)a * b).Average(), 4 / Math.Sqrt(values.Length));
        foreach (double bound in new[] { -4, -2, -0.5, 0, 1, 3 })
        {
            double expected = MathNet.Numerics.Distributions.Normal.CDF(0, 1, bound);
            double below = (double)values.Count(value => value < bound) / values.Length;
            Assert.AreEqual(expected, below, 4 * Math.Sqrt(expected * (1 - expected) / values.Length));
        }
    }

    /// <summary>
    /// Closes the loop around the firmware's evaluator, one run at a time, and compares each run's cost and the packets.
    /// </summary>
    private static void AssertFollowsFirmware(BatchProgram program, WrittenTable table, int seed)
    {
        Problem problem = program.Problem;
        const int TraceRows = 3 * Runs;
        int samples = Math.Min(problem.Horizon ?? 12, 12);
        var random = new SeededRandom(seed);
        bool[][] traces =
            [.. problem.Paths.Select(_ => Enumerable.Range(0, TraceRows).Select(_ => random.Chance(0.6)).ToArray())];
        var batch = new LoopBatch(program, Scenario.None, new Replay(traces));
        batch.Start(1, 0, Runs);
        batch.RunUntil(samples);

        var layout = new StateLayout(problem);
        Compensator firmware = table.CreateLaw();
        long[] packets = new long[layout.Paths];
        for (int run = 0; run < Runs; run++)
        {
            Vector x = problem.InitialState;
            List<float[]>[] inFlight =
                [.. problem.Paths.Select(path => Enumerable.Repeat(new float[layout.Inputs], path.Delay).ToList())];
            double cost = 0;
            for (int k = 0; k < samples; k++)
            {
                float[] commands = new float[layout.Commands];
                int sent = firmware.Evaluate(k,
                    [.. x.Select(value => (float)value), .. inFlight.SelectMany(path => path.SelectMany(u => u))], commands);
                cost += x.DotProduct(x) + commands.Sum(u => (double)u * u);
                x = problem.Plant.A * x;
                for (int path = 0; path < layout.Paths; path++)
                {
                    packets[path] += (sent >> path) & 1;
                    if (traces[path][((3 * run) + k - problem.Paths[path].Delay + TraceRows) % TraceRows])
                    {
                        x += problem.Plant.B * Vector.Build.DenseOfEnumerable(inFlight[path][0].Select(u => (double)u));
                    }

                    inFlight[path] = [.. inFlight[path].Skip(1), commands.Chunk(layout.Inputs).ElementAt(path)];
                }
            }

            Assert.AreEqual(cost, batch.Costs[run], 1e-4 * cost, $"design {seed}, run {run}");
        }

        CollectionAssert.AreEqual(packets, batch.Packets, $"design {seed}");
    }
}
