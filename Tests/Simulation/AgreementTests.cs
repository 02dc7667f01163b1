using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Links;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;
using Gainc.Simulation.Scenarios;
using Gainc.Simulation.Tests.Rig;

namespace Gainc.Simulation.Tests;

/// <summary>
/// The scalar stepper, the vector stepper, the matrices and the firmware's nodes all run the same random loops on the same
/// losses. The plant is quiet, because each draws its noise in its own way, but it starts away from rest and meets
/// loads and references.
/// </summary>
[TestClass]
public sealed class AgreementTests
{
    private const int Samples = 60, FirstStep = 15, Runs = 3;

    [TestMethod]
    public void RandomLoops_StepAlikeEverywhere()
    {
        HashSet<string> seen = [];
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            var rig = new TestRig(RandomLoop.Draw(random));
            Plant plant = rig.Problem.Plant;
            Problem quiet =
                rig.Problem with { Plant = plant with { Noise = 0 * plant.Noise, SensorNoise = null, LoadDrift = null } };
            var scenario = new Scenario(
                new Dictionary<int, Vector> { [FirstStep] = RandomLoop.Numbers(random, plant.Inputs, 1).Column(0) },
                plant.Tracked is { } h
                    ? new Dictionary<int, Vector> { [30] = (h * plant.SetPoint) + 0.5 }
                    : Scenario.None.References);
            var replay = new Replay([.. quiet.Paths.Select(
                path => Enumerable.Range(0, Runs * Samples).Select(k => k < 8 || !random.Chance(path.Loss)).ToArray())]);
            Direction? only = seed % 3 < 2 ? (Direction)(seed % 3) : null;
            Blackout[] blackouts = quiet.Paths.Count > 1 ? [new(1 << random.Next(2), 20, 40, only)] : [];

            var program = BatchProgram.Of(quiet, rig.Table);
            List<Step>[] expected =
                [.. Enumerable.Range(0, Runs)
                    .Select(run => StepScalar(program.Description, scenario, replay, blackouts, run, seen))];
            RequireVectorStepper(program, new LoopBatch(program, scenario, replay, blackouts), expected, $"loop {seed}");

            RigResult result = rig.Run(rig.Plan(Samples) with
            {
                TruePlant = quiet,
                Scenario = scenario,
                Replay = replay,
                Links = new LinkFaults { Blackouts = blackouts },
            });
            for (int k = 0; k < Samples; k++)
            {
                (Step model, RunSample nodes, string where) = (expected[0][k], result.Rows[k], $"loop {seed}, sample {k}");
                Assert.AreEqual((model.Sent, model.Alive), (nodes.Sent, nodes.Alive), where);
                RequireClose([.. model.State, .. model.Commands, .. model.Bias],
                    [.. nodes.State, .. nodes.Commands, .. nodes.Bias], where);
                RequireClose(model.Output, [.. Vector.Build.Dense(nodes.Output) - plant.Trim], where);
            }

            RequireClose([expected[0].Sum(row => row.Cost)], [result.Cost], $"cost of loop {seed}");
        }

        Assert.AreEqual(
            "bias, clamp, dead time, estimator, failover, matrices, reference, regions", string.Join(", ", seen.Order()));
    }

    private static List<Step> StepScalar(
        SampleProgram program, Scenario scenario, Replay replay, Blackout[] blackouts, int run, HashSet<string> seen)
    {
        (LoopBlocks blocks, ControlLaw law, Problem problem) = (program.Blocks, program.Law!, program.Loop.Problem);
        var stepper = new ScalarStepper(program);
        PathWatch? watch = law.Detection is null ? null : new(law.Detection, program.Delays);
        (int held, int believed) = (program.Delays.Max(), program.Delays.Max());
        List<Step> rows = [];
        for (int k = 0; k < Samples; k++)
        {
            scenario.LoadChanges.GetValueOrDefault(k)?.ToArray().CopyTo(stepper[blocks.Load]);
            if (scenario.References.TryGetValue(k, out Vector? reference))
            {
                stepper.SetReference([.. reference - (problem.Plant.Tracked! * problem.Plant.SetPoint)]);
            }

            int? alive = watch?.Believe(Arrivals(k, Direction.ToController));
            int arrived = Arrivals(k, Direction.ToActuator);
            stepper.LawIndex = law.Choose(alive ?? problem.AllPaths, stepper.LawIndex);
            Vector before = Vector.Build.Dense(stepper[blocks.State].ToArray());
            var policy = new PolicyEvaluator(law.Laws[stepper.LawIndex].Policy);
            stepper.Advance(policy.Evaluate, arrived, noise: null);
            watch?.Pass(stepper.Sent, arrived);

            int due = program.Delays.Select((delay, path) => k < delay ? 0 : rows[k - delay].Sent & (1 << path)).Sum();
            (int heldAge, held) = program.NextBias(held, due & arrived);
            (int believedAge, believed) = program.NextBias(believed, due & law.Laws[stepper.LawIndex].TrustedPaths);
            if (k < FirstStep && !problem.Plant.HasInputLimits && stepper.LawIndex == 0)
            {
                Matrix gain = law.Laws[0].Policy.At(k)[policy.Region].K;
                var given = new SampleCase(LossLaw.Arrivals(arrived, problem.Paths.Count), gain)
                {
                    Step = k,
                    HeldBias = blocks.Bias.Length > 0 ? heldAge : 0,
                    BelievedBias = blocks.Bias.Length > 0 ? believedAge : 0,
                };
                RequireClose(
                    [.. new LinearSample(program, given).Next * before], [.. stepper[blocks.State]], $"matrices at sample {k}");
                seen.Add("matrices");
            }

            rows.Add(new Step(
                [.. before.Take(problem.Plant.States)],
                stepper.Sent,
                alive,
                [.. stepper[blocks.Commands]],
                [.. stepper[blocks.Bias]],
                [.. stepper[blocks.Output]],
                stepper.Cost + problem.Price(stepper.Sent)));
            (string Name, bool Met)[] features =
            [
                ("bias", blocks.Bias.Length > 0), ("clamp", stepper.Saturated), ("dead time", problem.Plant.DeadTime.Slots > 0),
                ("estimator", blocks.Prediction.Length > 0), ("failover", stepper.LawIndex > 0),
                ("reference", blocks.Gap.Length > 0), ("regions", policy.Region > 0 && blocks.Gap.Length > 0),
            ];
            seen.UnionWith(features.Where(feature => feature.Met).Select(feature => feature.Name));
        }

        return rows;

        int Arrivals(int k, Direction direction) => program.Delays.Select((delay, path) =>
            k < delay || (replay.InTime[path]![(run * Samples) + k - delay]
                && !blackouts.Any(blackout => blackout.Covers(path, direction, k - delay))) ? 1 << path : 0).Sum();
    }

    private static void RequireVectorStepper(BatchProgram program, LoopBatch batch, List<Step>[] expected, string loop)
    {
        batch.Start(seed: 1, batch: 0, Runs);
        for (int k = 0; k < Samples; k++)
        {
            batch.RunUntil(k + 1);
            foreach ((int run, List<Step> rows) in expected.Index())
            {
                IEnumerable<int> places = program.Blocks.Output.Places.Concat(program.Blocks.Bias.Places);
                RequireClose(
                    [.. rows[k].Output, .. rows[k].Bias, rows.Take(k + 1).Sum(row => row.Cost)],
                    [.. places.Select(place => batch.Values(place)[run]), batch.Costs[run]],
                    $"{loop}, run {run}, sample {k}");
            }
        }

        Assert.AreEqual(expected.Sum(rows => rows.Sum(row => int.PopCount(row.Sent))), batch.Packets.Sum(), loop);
    }

    private static void RequireClose(double[] expected, double[] actual, string where)
    {
        Assert.HasCount(expected.Length, actual, where);
        for (int i = 0; i < expected.Length; i++)
        {
            Assert.AreEqual(expected[i], actual[i], 2e-4 * (1 + Math.Abs(expected[i])), $"{where}, value {i}");
        }
    }

    /// <summary>A sample of the scalar stepper. The output is measured from the trim.</summary>
    private sealed record Step(
        double[] State, int Sent, int? Alive, double[] Commands, double[] Bias, double[] Output, double Cost);
}
