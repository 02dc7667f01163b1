using Gainc.Design.Analysis;
using Gainc.Design.Exporting;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.Estimation;

[TestClass]
public sealed class WholeLoopTests
{
    [TestMethod]
    public void Cost_PapersLoops_IsTheRecursionsOwn() => Loops.ForSeeds(12, seed =>
    {
        Problem problem = Loops.Random(seed) with { Horizon = seed % 3 == 0 ? 25 : null };
        if (seed % 3 == 1)
        {
            problem = problem.WithPlant(plant => plant with { Noise = 0 * plant.Noise });
            problem = problem with { Paths = [.. problem.Paths.Select(path => path with { Price = 0 })] };
        }

        DesignResult design = problem.Designed();
        var whole = WholeLoop.Of(design, problem.Schedule().Count, Job.Silent);

        Assert.AreEqual(design.Cost, whole.Cost(), 1e-8 * design.Cost);
        Assert.AreEqual(design.MeanSquareRadius!.Value, whole.Radius(), 1e-5);
    });

    [TestMethod]
    public void Cost_RandomLoopsWithABiasAndBursts_IsWhatTheirRunsAverage() => Loops.ForSeeds(12, seed =>
    {
        DesignResult design = (Sensed.Random(seed) with { Horizon = seed % 2 == 0 ? 15 : null }).Designed();

        LoopSample runs = new LoopSampler(design)
            .Run(design.CostIsPerSample ? new SamplingPlan(48, 1200) { WarmUp = 200 } : new(4000, 15), Job.Silent);

        int samples = design.CostIsPerSample ? runs.CountedSamples : 1;
        Assert.AreEqual(runs.MeanCost / samples, design.Cost, 4 * runs.StandardError / samples);
        Assert.IsLessThan(0.04 * runs.MeanCost, runs.StandardError);
    });

    [TestMethod]
    [DataRow("motor")]
    [DataRow("heaters")]
    [DataRow("furuta")]
    [DataRow("batch-reactor")]
    public void ExportedController_FedTheMeasurements_GivesTheLoopsCommands(string example)
    {
        Problem problem = ProblemFile.Load(Repository.Example(example)) with { Horizon = null };
        DesignResult design = problem.Following(problem.AllPaths).Designed();
        StateSpace exported = StateSpace.Of(design).Single();
        var program = new SampleProgram(new Loop(problem), design.Law with { RampSamples = 0 });
        (var run, var random, LoopBlocks blocks) = (new ScalarStepper(program), new SeededRandom(1), program.Blocks);
        Vector? state = null;

        for (int k = 0; k < 30; k++)
        {
            run.SetReference([.. Enumerable.Repeat(0.1 * (k + 1), blocks.Target.Length)]);
            double[] before = run[blocks.Plant].ToArray();
            run.Advance(new PolicyEvaluator(design.Policy).Evaluate, random);
            double[] measured = problem.Plant.C is null ? before : run[blocks.Measurement].ToArray();
            Vector input = Vector.Build.Dense([.. measured, .. run[blocks.Reference]]);
            state ??= exported.Start * Vector.Build.Dense(measured);
            Vector output = (exported.C * state) + (exported.D * input);
            Textbook.AssertClose(Vector.Build.Dense(
                [.. run[blocks.Commands], .. run[blocks.Bias]]).ToColumnMatrix(), output.ToColumnMatrix(), 1e-8);
            state = (exported.A * state) + (exported.B * input);
        }
    }

    [TestMethod]
    public void GainMargins_EndWhereThePlantAndTheExportedControllerHaveARadiusOfOne()
    {
        DesignResult design =
            Sensed.CartPole(Sensed.PositionAndAngle, paths: "{'name': 'direct', 'delay': 1, 'loss': 0.2}").Designed();
        (Plant plant, StateSpace law) = (design.Problem.Plant, StateSpace.Of(design).Single());
        Matrix Moment(double gain)
        {
            // The plant, the packet in flight, and the controller.
            Matrix step = Matrix.Build.Dense(5 + law.A.RowCount, 5 + law.A.RowCount);
            step.SetSubMatrix(0, 0, plant.A.Append(gain * plant.B));
            step.SetSubMatrix(4, 0, law.D.Stack(law.B) * plant.C!);
            step.SetSubMatrix(4, 5, law.C.Stack(law.A));
            return step.KroneckerProduct(step);
        }

        InputMargin margin = Margins.Of(design, Job.Silent).Inputs.Single();

        Assert.IsLessThan(margin.MaxGain, margin.MinGain);
        foreach (double gain in new[] { margin.MinGain, margin.MaxGain })
        {
            Assert.IsInRange(0.999, 1, Textbook.Radius([(0.8 * Moment(gain)) + (0.2 * Moment(0))]));
        }
    }

    [TestMethod]
    public void Load_ThatIsConstant_LeavesNoErrorAtAnyReference()
    {
        DesignResult design = Sensed.Example("heaters").Designed();
        var program = new SampleProgram(new Loop(design.Problem), design.Law, limits: true);
        (var run, var random, SampledLaw law) =
            (new ScalarStepper(program), new SeededRandom(1), new PolicyEvaluator(design.Policy).Evaluate);
        new[] { -10.0, -15 }.CopyTo(run[program.Blocks.Load]);

        for (int k = 0; k < 1500; k++)
        {
            run.SetReference([4, -2]);
            run.Advance(law, program.Loop.Losses.Draw(run.Arrived, random.NextDouble()), noise: null);
        }

        Assert.AreEqual(4, run[program.Blocks.Plant][1], 1e-6);
        Assert.AreEqual(-2, run[program.Blocks.Plant][3], 1e-6);
    }
}
