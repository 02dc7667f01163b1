using Gainc.Design.Model;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Tests.Tables;

namespace Gainc.Firmware.Tests.Regulating;

/// <summary>
/// On the stored version 2 table, whose numbers are such that each sample can be worked out by hand, and exactly.
/// </summary>
[TestClass]
public sealed class RegulatorTests
{
    private const int Both = 3, Quick = 1, Slow = 2;

    private readonly Regulator _regulator = new(TableReader.ReadTable(new ArraySource(SampleTable.Bytes(version: 2))));

    [TestMethod]
    public void Step_FollowsTheWorkedExample()
    {
        // The estimate starts from the measurement, and the reference from the estimate, so nothing kicks.
        Expect(Step(0, 6), Both, estimate: [2, 0], reference: 3, commands: [0, 0], bias: 1);
        Expect(Step(1, 5), Both, estimate: [1.25f, 0.125f], reference: 2, commands: [-0.125f, -0.0625f], bias: 0.375f);

        // With no measurement it acts on 0.5 × 1.25 + the first bias + the load.
        Expect(Step(2, null), Both, estimate: [1.75f, 0.125f], reference: 1, commands: [-0.875f, -0.5f], bias: -0.125f);

        // The first bias has now come again on the slow path, and lost to the newer one. This law is silent at odd steps.
        Expect(Step(3, 6.5625f, Quick), Quick, estimate: [2.28125f, 0.625f], reference: 1, commands: [0, 0], bias: -0.625f);
        Expect(
            Step(4, null, Quick), Quick, estimate: [0.984375f, 0.625f], reference: 1, commands: [-0.984375f, 0], bias: -0.625f);

        // The bias has not moved since it was sent.
        Assert.AreEqual(0, Step(5, null, Quick));
    }

    [TestMethod]
    public void Step_PredictsWithTheClampedInput()
    {
        // x = 20 asks for a bias of 10, of which the limits pass 2.
        Step(0, 42);
        Step(1, null);
        Step(2, null);

        Assert.AreEqual((0.5f * 10) + 2, _regulator.Estimate[0]);
    }

    [TestMethod]
    public void Step_KeepsItsLawWhenNoneSuitsTheLivingPaths()
    {
        Step(0, 6, Quick);

        Assert.AreEqual(Quick, Step(2, 6, Slow));
        Assert.IsFalse(_regulator.HasLawFor(Slow));
        Assert.AreEqual(Quick, _regulator.DesignedFor);
        Assert.AreEqual(Both, Step(3, 6, Both));
    }

    [TestMethod]
    public void Step_SendsNothingUntilTheFirstMeasurement()
    {
        Assert.AreEqual(0, Step(0, null));
        Assert.IsFalse(_regulator.CanPredict);
        Expect(Step(1, 6), Both, estimate: [2, 0], reference: 3, commands: [0, 0], bias: 1);
    }

    [TestMethod]
    [DataRow(float.NaN)]
    [DataRow(float.NegativeInfinity)]
    public void Step_RefusesWhatIsNotFiniteAndStartForgetsIt(float wild)
    {
        Assert.AreEqual(Regulator.NotFinite, Step(0, wild));
        Step(0, 9);

        // The gains are silent here, so only the check of the measurement can see it.
        Assert.AreEqual(Regulator.NotFinite, Step(1, wild, Quick));

        _regulator.Start();
        Step(0, 6);
        Step(1, 5);
        Expect(Step(2, null), Both, estimate: [1.75f, 0.125f], reference: 1, commands: [-0.875f, -0.5f], bias: -0.125f);
    }

    [TestMethod]
    public void Skip_PredictsAndLetsTheRampRun()
    {
        Step(0, 6);
        _regulator.Skip(2);

        // The plant goes 2, 1, 1.5, 1.75 under the one bias that was sent.
        Expect(Step(3, null), Both, estimate: [1.75f, 0], reference: 1, commands: [-0.875f, -0.4375f], bias: 0);

        _regulator.Skip(long.MaxValue);
        Step(4, null);
        Assert.AreEqual(0, _regulator.Estimate[0], 1e-30f);
    }

    [TestMethod]
    public void SetReference_RampsFromThePresentValueAndOutlastsTheRun()
    {
        Step(0, 2);
        Assert.IsTrue(_regulator.SetReference([5], rampSamples: 4));
        CollectionAssert.AreEqual(new float[] { 1, 2, 3, 4, 5, 5 }, References(6));

        Assert.IsTrue(_regulator.SetReference([-3], rampSamples: 0));
        CollectionAssert.AreEqual(new float[] { -3 }, References(1));

        _regulator.Start();
        CollectionAssert.AreEqual(new float[] { 1, -1, -3 }, References(3));
    }

    [TestMethod]
    public void SetReference_AStepAndARampInOneSample_RampsFromTheStep()
    {
        Step(0, 2);
        _regulator.SetReference([5], rampSamples: 0);
        _regulator.SetReference([3], rampSamples: 2);
        CollectionAssert.AreEqual(new float[] { 5, 4, 3 }, References(3));
    }

    [TestMethod]
    [DataRow(new[] { 5.5f }, 0)]
    [DataRow(new[] { -3.5f }, 0)]
    [DataRow(new[] { float.NaN }, 0)]
    [DataRow(new[] { 2f, 2f }, 0)]
    [DataRow(new[] { 2f }, -1)]
    public void SetReference_RefusesWhatTheTableDoesNotAllow(float[] target, int rampSamples)
    {
        Assert.IsFalse(_regulator.SetReference(target, rampSamples));
        Assert.AreEqual(1, _regulator.ReferenceTarget[0]);
    }

    // The state may fall 4 below its set point, and the sensor reads twice the state.
    [TestMethod]
    [DataRow(-2f, true, true)]
    [DataRow(-2.5f, false, true)]
    [DataRow(-6.5f, false, false)]
    [DataRow(1e30f, true, true)]
    public void IsWithinLimits_MeasuresFromTheSetPoint(float measurement, bool withinHalf, bool within)
    {
        Step(0, measurement);

        Assert.AreEqual((withinHalf, within), (_regulator.IsWithinLimits(0.5f), _regulator.IsWithinLimits(1)));
    }

    [TestMethod]
    public void Step_AgreesWithTheLoopsDescriptionOnRandomLaws()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            DesignResult design = RandomDesign.Whole(seed);
            WrittenTable table = TableWriter.Write(design);
            (TableHeader header, ControlLaw law, SeededRandom random) = (table.Header, design.Law, new(seed));
            var program = new SampleProgram(new Loop(design.Problem), law, limits: true);
            (ScalarStepper model, LoopBlocks blocks, Regulator regulator) =
                (new(program), program.Blocks, new(table.CreateLaw()));
            PolicyEvaluator[] policies = [.. law.Laws.Select(each => new PolicyEvaluator(each.Policy))];
            for (int step = 0; step < Math.Min(20, design.Problem.Horizon ?? 20); step++)
            {
                int alive = step < 3 ? header.AllPaths : random.Next(header.AllPaths + 1);
                if (step == 8 && header.References > 0)
                {
                    model.SetReference([0.5]);
                    regulator.SetReference([header.ReferenceDefault[0] + 0.5f], 0);
                }

                model.LawIndex = law.Choose(alive, model.LawIndex);
                double[] sensed = [.. program.Loop.C * Vector.Build.Dense(model[blocks.Plant].ToArray())];
                model.Advance(policies[model.LawIndex].Evaluate, random.Next(header.AllPaths + 1), noise: null);
                sensed.Select((value, i) => (float)(value + header.SensorSetPoint[i])).ToArray().CopyTo(regulator.Measurement, 0);

                Assert.AreEqual(model.Sent, regulator.Step(step, measured: true, alive), $"seed {seed}, step {step}");
                double[] expected = [.. model[blocks.Commands], .. model[blocks.Bias]];
                double error = expected.Zip([.. regulator.Commands, .. regulator.Bias], (a, b) => Math.Abs(a - b)).Max();
                Assert.IsLessThan(1e-4 * (1 + model.LawState.Concat(expected).Max(Math.Abs)), error, $"seed {seed}, step {step}");
            }
        }
    }

    [TestMethod]
    public void Step_AllocatesNothing()
    {
        Step(0, 6);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 1; step < 9; step++)
        {
            Step(step, step % 3 == 0 ? null : step, step < 5 ? Both : Quick);
        }

        Assert.AreEqual(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private int Step(int step, float? measurement, int alive = Both)
    {
        _regulator.Measurement[0] = measurement ?? float.NaN;
        return _regulator.Step(step, measurement is not null, alive);
    }

    private float[] References(int samples) => [.. Enumerable.Range(0, samples).Select(step =>
    {
        Step(step, 2);
        return _regulator.Reference[0];
    })];

    private void Expect(int sent, int paths, float[] estimate, float reference, float[] commands, float bias)
    {
        Assert.AreEqual((paths, reference, bias), (sent, _regulator.Reference[0], _regulator.Bias[0]));
        CollectionAssert.AreEqual(estimate, _regulator.Estimate);
        CollectionAssert.AreEqual(commands, _regulator.Commands);
    }
}
