using Gainc.Design.Dynamic;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

[TestClass]
public sealed class MeasuredDesignTests
{
    private const string Sensor = """, "C": [[1, 0]], "sensorNoise": 0.02""";
    private const string Load = """, "loadDrift": 0.001, "tracked": [[1, 0]]""";

    [TestMethod]
    [DataRow(Sensor, "", null, "an estimator")]
    [DataRow(Sensor, "", 30, "an estimator")]
    [DataRow(""", "deadTime": 0.05""", "", null, "an estimator")]
    [DataRow(Sensor + Load, "", null, "an estimator or a held bias")]
    [DataRow("", """, "burst": 2""", null, "bursts")]
    public void Design_BeyondTheGuarantee_BeatsEveryShortScheduleAtTheCostStated(
        string plant, string path, int? horizon, string cause)
    {
        Problem problem = Small(plant, path) with { Horizon = horizon };

        DesignResult design = problem.Designed();

        LoopSample again = design.Sampled(
            new SamplingPlan(horizon is null ? 60 : 4000, horizon ?? 2500) { Seed = 9, WarmUp = horizon is null ? 500 : 0 });
        int samples = horizon is null ? again.CountedSamples : 1;
        Assert.AreEqual(
            again.MeanCost / samples, design.Cost, 4 * double.Hypot(again.StandardError / samples, design.StandardError!.Value));
        Assert.IsLessThan(0.02 * design.Cost, design.StandardError.Value);
        Assert.IsLessThan(
            Necklaces.Shortest([1, 2, 3], 2, 10).Min(steps => ScheduleDesigner.Solve(problem, steps, Job.Silent).Cost),
            design.Cost);
        Assert.IsTrue(design.Notes.Any(note =>
            note.Contains($"does not cover {cause}, so this design's cost is measured", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void Design_ABudgetOfOneRegion_IsTheBestScheduleAtItsExactCost()
    {
        DesignResult design = Small(Sensor, "").WithRegions(1).Designed();

        Assert.IsNull(design.StandardError);
        int[] schedule = [.. design.Policy.Steps.Select(step => step[0].Paths)];
        Assert.AreEqual(ScheduleDesigner.Solve(design.Problem, schedule, Job.Silent).Cost, design.Cost, 1e-9);
    }

    [TestMethod]
    public void Design_FreePackets_SendsOnEveryPathAtTheExactCost()
    {
        Problem problem = Small(Sensor, "").WithFreePackets();

        Assert.AreEqual(ScheduleDesigner.Solve(problem, [0b11], Job.Silent).Cost, problem.Designed().Cost, 1e-9);
    }

    [TestMethod]
    public void Bias_StablePlantAndDearPackets_HoldsALoadAndAReferenceWithFewPackets()
    {
        Problem problem = Small(Sensor + Load, "", pole: 0.7, price: 30);
        DesignResult design = problem.Designed();
        var program = new SampleProgram(new Loop(problem), design.Law);
        (var run, SampledLaw[] laws) = (new SampledRun(program, seed: 1, 0), PolicyEvaluator.Of(design.Law));
        run.Stepper[program.Blocks.Load][0] = 5;
        run.Stepper.SetReference([20]);
        (double output, int packets) = (0, 0);

        for (int k = 0; k < 6000; k++)
        {
            run.Advance(laws);
            output += k < 1000 ? 0 : run.Stepper[program.Blocks.Plant][0] / 5000;
            packets += int.PopCount(run.Stepper.Sent);
        }

        // Left alone, the load would move the output by 5 (0.2 + 0.4 / 0.2) / 0.3 = 37.
        Assert.AreEqual(20, output, 0.5);
        Assert.IsLessThan(6000 / ScheduleSearch.LongestPeriod, packets);
    }

    [TestMethod]
    [DataRow("""{ "state": 1, "applied": 1 }""")]
    [DataRow("""{ "state": 1, "input": 0.1, "applied": 1, "cross": [0.3, -0.4] }""")]
    public void AppliedEffort_KeepsTheGuarantee(string cost)
    {
        DesignResult design = Small("", "", cost: cost).Designed();

        LoopSample run = design.Sampled(new SamplingPlan(40, 2500) { WarmUp = 500 });

        Assert.IsNull(design.StandardError);
        Assert.IsInRange(design.LowerBound, design.Cost, run.CostPerSample);
    }

    private static Problem Small(
        string plant, string path, double pole = 1.1, double price = 0.5, string cost = """{ "state": 1, "input": 1 }""") =>
            ProblemFile.Parse(
        FormattableString.Invariant($$"""
        {
          "samplePeriod": 0.05,
          "plant": { "time": "discrete", "A": [[{{pole}}, 0.4], [0, 0.8]], "B": [0.2, 1], "noise": 0.05{{plant}} },
          "paths": [
            { "name": "short", "delay": 1, "loss": 0.2, "price": {{price}}{{path}} },
            { "name": "long", "delay": 2, "loss": 0, "price": {{price}} }
          ],
          "cost": {{cost}},
          "routing": { "mode": "dynamic", "regions": 6 }
        }
        """),
        "small");
}
