using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Tests.Rig;

/// <summary>Loops with sensors, loads and references, through the firmware's nodes and in the simulator.</summary>
[TestClass]
public sealed class RigLoadTests
{
    [TestMethod]
    public void Motor_UnderALoadAndAStep_HoldsItsAngle()
    {
        RigResult result = Run(RealLoops.Motor, 1200, ["-1@100"], ["1@200"]);

        Assert.IsNull(result.Failure);
        Assert.IsLessThan(0.01, Error(result, from: 300, state: 0, target: 1));
        Assert.AreEqual(1, result.Rows[^1].Bias[0], 0.15);
        Assert.AreEqual((0, 1), (result.Rows[199].Reference[0], result.Rows[200].Reference[0]));
        Assert.AreEqual(-1, result.Rows[100].Load[0] - result.Rows[99].Load[0], 0.005);
    }

    [TestMethod]
    public void Heaters_UnderALoadAndAStep_HoldTheirTemperatures()
    {
        RigResult result = Run(RealLoops.Heaters, 2000, ["-10,-15@100"], ["4,-2@300"]);

        Assert.IsNull(result.Failure);
        Assert.IsLessThan(0.1, Error(result, from: 800, state: 1, target: 4));
        Assert.IsLessThan(0.1, Error(result, from: 800, state: 3, target: -2));
    }

    [TestMethod]
    public void Heaters_Estimate_FollowsThePlantAndDoesNotSteerThroughTheBias()
    {
        RunSample[] rows = [.. Run(RealLoops.Heaters, 4000, [], []).Rows.Skip(200)];

        // The error of a least-squares estimate is uncorrelated with it, so their mean squares add up to the state's.
        double MeanSquare(Func<RunSample, int, double> of) =>
            rows.Average(row => Math.Pow(of(row, 1), 2) + Math.Pow(of(row, 3), 2));
        double parts = MeanSquare((row, i) => row.Estimate[i]) + MeanSquare((row, i) => row.State[i] - row.Estimate[i]);
        Assert.AreEqual(1, parts / MeanSquare((row, i) => row.State[i]), 0.2);
    }

    [TestMethod]
    public void Heaters_HeldAtTheirLimitsByALoad_DoNotWindUp()
    {
        // An integrator would go on growing, so the longer overload would overshoot by far more when it ends.
        (double brief, double lasting) = (Overshoot(300), Overshoot(1500));

        Assert.IsLessThan(1.25 * brief, lasting);

        static double Overshoot(int overloaded)
        {
            RigResult result = Run(RealLoops.Heaters, overloaded + 400, ["-80,-80@0", $"0,0@{overloaded}"], []);
            RunSample last = result.Rows[overloaded - 1];
            CollectionAssert.AreEqual(new[] { 100.0, 100.0 }, last.Output);
            Assert.AreEqual(last.Load[0], last.Estimate[4], 3);
            Assert.IsLessThan(0.15, Error(result, from: overloaded + 300, state: 1, target: 0));
            return result.Rows.Skip(overloaded).Max(row => row.State[1]) + 1;
        }
    }

    [TestMethod]
    public void Motor_StepThatSaturates_DoesNotOvershootOrDisturbTheLoadsEstimate()
    {
        RigResult result = Run(RealLoops.Motor, 400, [], ["300@50"]);

        Assert.IsGreaterThan(40, result.SaturatedSamples);
        Assert.IsLessThan(1.05 * 300, result.Rows.Max(row => row.State[0]));
        Assert.IsLessThan(0.01, Error(result, from: 300, state: 0, target: 300));
    }

    [TestMethod]
    public void RestartedController_RampsBackToTheReferenceThatWasSet()
    {
        TestRig rig = RealLoops.Motor;
        RigResult result = rig.Run(rig.Plan(700, "restart-controller@200") with { Scenario = Steps(rig, [], ["1@50"]) });

        Assert.IsLessThan(0.2, result.Rows.Skip(150).Max(row => Math.Abs(row.State[0] - 1)));
        Assert.AreEqual(1, result.Rows[^1].Reference[0]);
    }

    [TestMethod]
    [DataRow("cart-pole")]
    [DataRow("motor")]
    [DataRow("bursts and dead time")]
    public void RigAndSimulator_AgreeWithTheExactCost(string name)
    {
        Problem motor = RealLoops.Motor.Problem;
        TestRig rig = name switch
        {
            "cart-pole" => RealLoops.CartPole,
            "motor" => RealLoops.Motor,
            _ => new TestRig(motor with
            {
                Plant = motor.Plant with { DeadTime = new DeadTime(1, 0.4 * motor.Plant.B) },
                Paths = [motor.Paths[0] with { Burst = 4 }, motor.Paths[1]],
            }),
        };
        var plan = new SimulationPlan(2000, 1000) { WarmUp = 300 };

        Moments simulated = MonteCarlo.Run(BatchProgram.Of(rig.Design), plan, Job.Silent).PerSample;

        Assert.AreEqual(rig.Design.Cost, simulated.Mean, 4 * simulated.StandardError);
        Assert.IsLessThan(0.01 * simulated.Mean, simulated.StandardError);
        Assert.AreEqual(1, rig.Run(rig.Plan(10_000)).Cost / 10_000 / rig.Design.Cost, 0.15);
    }

    [TestMethod]
    public void TruePlant_WithItsMotorReversed_FailsTheRun()
    {
        TestRig rig = RealLoops.CartPole;
        Problem reversed = rig.Problem with { Plant = rig.Problem.Plant.WithInputGain(0, -1) };

        Assert.Contains("diverged", rig.Run(rig.Plan(200) with { TruePlant = reversed }).Failure!);
    }

    [TestMethod]
    [DataRow(0.5, false)]
    [DataRow(0.02, true)]
    public void StateLimits_ThatThePlantLeaves_FailTheRunAndAreCounted(double limit, bool left)
    {
        Plant plant = RealLoops.CartPole.Problem.Plant;
        Vector most = Vector.Build.Dense([double.PositiveInfinity, double.PositiveInfinity, limit, double.PositiveInfinity]);
        var rig = new TestRig(RealLoops.CartPole.Problem with { Plant = plant with { StateMin = -most, StateMax = most } });

        RigResult result = rig.Run(rig.Plan(500));
        long runs = MonteCarlo.Run(BatchProgram.Of(rig.Design), new SimulationPlan(300, 500), Job.Silent).LeftStateLimits;

        int first = result.Rows.ToList().FindIndex(row => Math.Abs(row.State[2]) > limit);
        Assert.AreEqual(left ? first : null, result.LeftStateLimitsAt);
        Assert.AreEqual(left, result.Failure?.Contains("left its limits") ?? false, result.Failure);
        Assert.AreEqual(left ? 300 : 0, runs);
    }

    [TestMethod]
    public void StartBeyondHalfOfALimit_IsNamedAsTheCause()
    {
        Problem problem = RealLoops.CartPole.Problem;
        Vector most = Vector.Build.Dense([1, double.PositiveInfinity, 0.3, double.PositiveInfinity]);
        var rig = new TestRig(problem with
        {
            Plant = problem.Plant with { StateMin = -most, StateMax = most },
            InitialState = Vector.Build.Dense([0, 0, 0.2, 0]),
        });

        Assert.Contains("within half of each limit", rig.Run(rig.Plan(50)).Failure!);
    }

    [TestMethod]
    public void Load_OnADesignThatDoesNotRejectOne_LeavesAnErrorAndNamesTheKey()
    {
        Problem motor = RealLoops.Motor.Problem;

        RigResult result = Run(new TestRig(motor with { Plant = motor.Plant with { LoadDrift = null } }), 200, ["-1@20"], []);

        Assert.IsGreaterThan(0.5, Error(result, from: 100, state: 0, target: 0));
        Assert.Contains("plant.loadDrift", result.Warnings().Single());
    }

    private static Scenario Steps(TestRig rig, string[] loads, string[] references) =>
        Scenario.Parse(loads, references, rig.Problem.Plant, int.MaxValue);

    private static RigResult Run(TestRig rig, int samples, string[] loads, string[] references) =>
        rig.Run(rig.Plan(samples) with { Scenario = Steps(rig, loads, references) });

    private static double Error(RigResult result, int from, int state, double target) =>
        Math.Sqrt(result.Rows.Skip(from).Average(row => Math.Pow(row.State[state] - target, 2)));
}
