using Gainc.Design.Problems;
using Gainc.FieldTools.Diagnosis;
using Gainc.FieldTools.Tests.Recording;
using Gainc.Simulation.Scenarios;

namespace Gainc.FieldTools.Tests.Diagnosis;

/// <summary>Each records a rig whose plant differs from its problem, through the nodes' stream, and asks what differs.</summary>
[TestClass]
public sealed class ModelFitTests
{
    private const string Motor = WatchedRig.Motor;

    // A cart and a pendulum, with only their positions measured.
    private const string Pendulum = """
        { "samplePeriod": 0.02, "cost": { "state": [10, 1, 100, 1], "input": 0.1 }, "initialState": [0, 0, 0.02, 0],
          "plant": { "time": "continuous", "A": [[0, 1, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1], [0, 0, 22, 0]],
                     "B": [[0], [1], [0], [-2]],
                     "noise": [0, 1e-5, 0, 1e-4], "C": [[1, 0, 0, 0], [0, 0, 1, 0]], "sensorNoise": [1e-6, 4e-6],
                     "inputMin": -30, "inputMax": 30 },
          "paths": [{ "name": "direct", "delay": 1, "loss": 0.1 }] }
        """;

    private const string Heaters = """
        { "samplePeriod": 0.1, "cost": { "state": 1, "input": 0.01 }, "initialState": [5, -5],
          "plant": { "time": "discrete", "A": [[0.95, 0.02], [0.02, 0.95]], "B": [[0.1, 0], [0, 0.05]],
                     "noise": 0.001, "sensorNoise": 0.01,
                     "setPoint": [40, 35], "trim": [30, 20], "deadTime": 0.2 },
          "paths": [{ "name": "direct", "delay": 1, "loss": 0.1 }] }
        """;

    private const string Noiseless = """
        { "samplePeriod": 0.02, "cost": { "state": 1, "input": 10 }, "initialState": [5, -5],
          "plant": { "time": "discrete", "A": [[0.99, 0.1], [0, 0.98]], "B": [[0], [0.1]] },
          "paths": [{ "name": "direct", "delay": 1, "loss": 0.1 }] }
        """;

    [TestMethod]
    [DataRow(Motor)]
    [DataRow(Pendulum)]
    [DataRow(Heaters)]
    [DataRow(Noiseless)]
    public void PlantAsStated_Fits(string problem)
    {
        for (int seed = 1; seed <= 3; seed++)
        {
            (ModelFit fit, FitWords words) = Judge(problem, problem, seed);
            Assert.IsTrue(words.Fits, string.Join(' ', words.Details));
            Assert.AreEqual(1, fit.ResidualRatio ?? 1, 0.08);
            Assert.IsTrue(fit.InputGains.All(gain => Math.Abs(gain.Value - 1) < (4 * gain.Error) + 1e-3));
        }
    }

    [TestMethod]
    public void StepsOfTheLoad_AreNoMismatch()
    {
        using var rig = new WatchedRig(adjust: plan => plan with
        {
            Scenario = Scenario.Parse(["-1@200", "1@600"], ["1@400", "-1@800"], plan.Problem.Plant, plan.Samples),
        });
        Assert.IsTrue(new FitWords(rig.Problem.Plant, ModelFit.Of(rig.Problem, rig.Run(20).Recorded())).Fits);
    }

    [TestMethod]
    [DataRow(Motor, "[240]", "[-240]", "InputGain", 0, -1, "Input 'v1' is reversed, or else sensor 'x1' is reversed")]
    [DataRow(Motor, "\"C\": [[1", "\"C\": [[-1", "InputGain", 0, -1, "or else sensor 'x1' is reversed")]
    [DataRow(Motor, "[240]", "[120]", "InputGain", 0, 0.5, "does 0.5 times")]
    [DataRow(Motor, "[240]", "[360]", "InputGain", 0, 1.5, "does 1.5 times")]
    [DataRow(Motor, "\"sensorNoise\": 1e-6", "\"sensorNoise\": 9e-6", "SensorNoise", 0, 3e-3, "Sensor 'x1' is noisier")]
    [DataRow(Motor, "[0, 0.001]", "[0, 0.016]", "Disturbance", 0, 4, "Multiply 'plant.noise'")]
    [DataRow(Pendulum, "[1], [0], [-2]", "[-1], [0], [2]", "InputGain", 0, -1, "Swap the motor's leads")]
    [DataRow(Pendulum, "[1], [0], [-2]", "[1.4], [0], [-2.8]", "InputGain", 0, 1.4, "'plant.B'")]
    [DataRow(Pendulum, "[[1, 0, 0, 0], [0, 0, 1", "[[-1, 0, 0, 0], [0, 0, 1",
        "SensorGain", 0, -1, "Sensor 'x1' is reversed. Change the sign")]
    [DataRow(Pendulum, "[0, 0, 1, 0]]", "[0, 0, -1, 0]]", "SensorGain", 1, -1, "Sensor 'x3' is reversed. Change the sign")]
    [DataRow(Pendulum, "[0, 0, 1, 0]]", "[0, 0, 1.5, 0]]", "SensorGain", 1, 1.5, "Sensor 'x3' reads 1.5 times")]
    [DataRow(Pendulum, "4e-6]", "3.6e-5]", "SensorNoise", 1, 6e-3, "Sensor 'x3' is noisier")]
    [DataRow(Heaters, "0.05]]", "0.1]]", "InputGain", 1, 2, "Input 'v2' does")]
    [DataRow(Heaters, "[[0.1, 0]", "[[0, 0]", "InputGain", 0, 0, "next to nothing")]
    [DataRow(Noiseless, "[0.1]]", "[0.05]]", "InputGain", 0, 0.5, "does 0.5 times")]
    public void PlantThatDiffers_IsNamedWithItsSize(
        string problem, string stated, string actual, string kind, int index, double value, string text)
    {
        Assert.Contains(stated, problem);
        (ModelFit fit, FitWords words) = Judge(problem, problem.Replace(stated, actual), seed: 1);
        string said = string.Join(' ', words.Details);
        Assert.HasCount(1, fit.Findings, said);
        Assert.AreEqual((kind, index), ($"{fit.Findings[0].Kind}", fit.Findings[0].Index), said);
        Assert.AreEqual(value, fit.Findings[0].Value, value == 0 ? 0.05 : Math.Abs(
            value) * (kind.EndsWith("Gain") ? 0.07 : 0.2), said);
        Assert.Contains(text, said);
        Assert.IsFalse(words.Fits);
    }

    [TestMethod]
    [DataRow(Motor, "[0, -10]]", "[0, -3]]")]
    [DataRow(Motor, "\"loadDrift\"", "\"deadTime\": 0.02, \"loadDrift\"")]
    public void PlantWithOtherDynamics_DoesNotPassForFitting(string problem, string stated, string actual)
    {
        (ModelFit fit, FitWords words) = Judge(problem, problem.Replace(stated, actual), seed: 1);
        Assert.Contains(finding => finding.Kind == Mismatch.Dynamics, fit.Findings, string.Join(' ', words.Details));
    }

    [TestMethod]
    [DataRow(21, "-1@50")]
    [DataRow(39, "-1@50")]
    [DataRow(102, "-1@60")]
    [DataRow(104, "-1@62")]
    public void RecoveryFromOneStepOfTheLoad_IsTakenForNoGainOrDynamics(int seed, string step)
    {
        using var rig = new WatchedRig(adjust: plan =>
            plan with { Seed = seed, Scenario = Scenario.Parse([step], [], plan.Problem.Plant, plan.Samples) });
        Assert.IsEmpty(ModelFit.Of(rig.Problem, rig.Run(8).Recorded())!.Findings);
    }

    [TestMethod]
    public void NoiseThatTheProblemLeavesOut_IsNotTakenForAWrongScale()
    {
        (ModelFit fit, FitWords words) = Judge(Noiseless, Noiseless.Replace("[0.1]] }", "[0.1]], \"noise\": 0.001 }"), seed: 1);
        Assert.IsEmpty(fit.Findings, string.Join(' ', words.Details));
    }

    [TestMethod]
    public void TwoFaults_AreBothNamed()
    {
        (ModelFit fit, _) = Judge(Heaters, Heaters.Replace("[[0.1, 0]", "[[-0.1, 0]").Replace("0.05]]", "0.1]]"), seed: 1);
        CollectionAssert.AreEquivalent(
            new[] { (Mismatch.InputGain, 0, -1.0), (Mismatch.InputGain, 1, 2.0) },
            fit.Findings.Select(finding => (finding.Kind, finding.Index, Math.Round(finding.Value))).ToArray());
    }

    [TestMethod]
    public void SteadyLoad_OnADesignThatRejectsNone_IsNamed()
    {
        using var rig = new WatchedRig(
            Pendulum, plan => plan with { Scenario = Scenario.Parse(["0.5@0"], [], plan.Problem.Plant, plan.Samples) });
        Finding finding = ModelFit.Of(rig.Problem, rig.Run(20).Recorded())!.Findings.Single();
        Assert.AreEqual((Mismatch.SteadyLoad, 0.5), (finding.Kind, Math.Round(finding.Value, 1)));
    }

    [TestMethod]
    public void RecordingOfAMoment_CannotTell()
    {
        using WatchedRig rig = new WatchedRig().Run(2);
        Assert.IsNull(ModelFit.Of(rig.Problem, rig.Recorded().TakeLast(8)));
        Assert.IsNull(new FitWords(rig.Problem.Plant, ModelFit.Of(rig.Problem, rig.Recorded().TakeLast(14))).Fits);
    }

    private static (ModelFit, FitWords) Judge(string problem, string truth, int seed)
    {
        using var rig = new WatchedRig(problem, plan => plan with { Seed = seed, TruePlant = ProblemFile.Parse(truth, "truth") });
        rig.Run(300 * rig.Problem.SamplePeriodSeconds);
        if (rig.Problem.Plant.Tracked is not null)
        {
            rig.Remote.SetReference([1], rampSeconds: 0);
        }

        ModelFit fit = ModelFit.Of(rig.Problem, rig.Run(500 * rig.Problem.SamplePeriodSeconds).Recorded())!;
        return (fit, new FitWords(rig.Problem.Plant, fit));
    }
}
