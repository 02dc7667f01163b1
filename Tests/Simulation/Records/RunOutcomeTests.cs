using Gainc.Design.Problems;
using Gainc.Simulation.Records;
using Gainc.Simulation.Tests.Ensembles;

namespace Gainc.Simulation.Tests.Records;

[TestClass]
public sealed class RunOutcomeTests
{
    private static readonly Problem Scalar = Loops.Scalar(0.5, null, new NetworkPath("radio", 1, 0));

    private static readonly Problem Limited = Scalar with
    {
        Plant = Scalar.Plant with { InputMin = Vector.Build.Dense(1, -1), InputMax = Vector.Build.Dense(1, 1) },
    };

    [TestMethod]
    [DataRow(0.9, false)]
    [DataRow(1.0, false)]
    [DataRow(1.04, true)]
    [DataRow(1e30, true)]
    public void Growth_DivergesPastAHundredfold(double growth, bool diverged) =>
        Assert.AreEqual(diverged, Outcome(Scalar, k => Math.Pow(growth, k)).Diverged);

    [TestMethod]
    public void MoveToAFarRest_IsNotDivergence() =>
        Assert.IsFalse(Outcome(Scalar, k => k < 80 ? 0.01 : 1000 * (1 - Math.Pow(0.8, k - 80))).Diverged);

    [TestMethod]
    public void LateStepOfTheLoad_IsNotDivergence()
    {
        static double State(int k) => k < 190 ? 0.001 : 5;

        Assert.IsTrue(Outcome(Scalar, State).Diverged);
        Assert.IsFalse(Outcome(Scalar, State, steps: [190]).Diverged);
    }

    [TestMethod]
    public void GrowthBeforeAStep_CountsUnlessThePlantComesBack()
    {
        Assert.IsTrue(Outcome(Scalar, k => Math.Pow(1.1, Math.Min(k, 150)), steps: [150]).Diverged);
        Assert.IsFalse(Outcome(Scalar, k => k < 150 ? Math.Pow(1.1, k) : 1, steps: [150]).Diverged);
    }

    [TestMethod]
    public void FullOutput_HasDivergedOnlyIfThePlantIsNotComingBack()
    {
        Assert.IsTrue(Outcome(Limited, k => 1 + k, command: 2).Diverged);
        Assert.IsFalse(Outcome(Limited, k => 1 + k, command: 1).Diverged);
        Assert.IsFalse(Outcome(Limited, k => 300 - k, command: 2).Diverged);
    }

    private static RunOutcome Outcome(Problem problem, Func<int, double> state, double command = 0, int[]? steps = null) =>
        new(problem, [.. Enumerable.Range(0, 200).Select(k => new RunSample([state(k)], 1, [command], 1, [0]))], steps ?? []);
}
