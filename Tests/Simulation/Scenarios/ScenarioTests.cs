using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Tests.Scenarios;

[TestClass]
public sealed class ScenarioTests
{
    // It rests at 20 + 2 (v − 1), so its input's limits hold 18 to 28.
    private static readonly Plant Heater = Plant.FromDiscrete(Matrix.Build.Dense(1, 1, 0.5), Matrix.Build.Dense(1, 1, 1)) with
    {
        Tracked = Matrix.Build.DenseIdentity(1),
        SetPoint = Vector.Build.Dense(1, 20),
        Trim = Vector.Build.Dense(1, 1),
        InputMin = Vector.Build.Dense(1, 0),
        InputMax = Vector.Build.Dense(1, 5),
        ReferenceMin = Vector.Build.Dense(1, 19),
    };

    [TestMethod]
    public void Steps_InAnyOrder_EachSetTheValueFromThenOn()
    {
        Scenario scenario = Scenario.Parse(["-1@30", "2.5@10", "0@50"], ["28@5", "19@0"], Heater, samples: 100);

        CollectionAssert.AreEquivalent(
            new[] { (10, 2.5), (30, -3.5), (50, 1.0) }, scenario.LoadChanges.Select(step => (step.Key, step.Value[0])).ToArray());
        Assert.AreEqual(28, scenario.References[5][0]);
    }

    [TestMethod]
    [DataRow(new[] { 23.0, 22, 21, 20, 20, 25, 25 }, true)]
    [DataRow(new[] { 24.0, 23, 22 }, true)]
    [DataRow(new[] { 23.0, 22, 21, 20, 21, 25, 25 }, false)]
    [DataRow(new[] { 23.0, 24, 24, 24 }, false)]
    [DataRow(new[] { 20.0, 20, 20, 20, 20, 25, 26 }, false)]
    public void Reference_MovedByNeitherTheFirstRampNorAStep_IsNotExplained(double[] followed, bool explained)
    {
        Scenario scenario = Scenario.Parse([], ["25@5"], Heater, samples: 100);

        Assert.AreEqual(explained, scenario.Explains(Heater, [.. followed.Select(value => new[] { value })]));
    }

    [TestMethod]
    public void Following_ARunsReference_StepsWhereItMovedAndKeepsTheLoads()
    {
        Scenario scenario = Scenario.Parse(["1@2"], [], Heater, samples: 100).Following(Heater, [[20], [21], [21], [20]]);

        CollectionAssert.AreEquivalent(
            new[] { (1, 21.0), (3, 20.0) }, scenario.References.Select(step => (step.Key, step.Value[0])).ToArray());
        Assert.HasCount(1, scenario.LoadChanges);
    }

    [TestMethod]
    [DataRow("18.5@3", "below plant.referenceMin, which is 19")]
    [DataRow("30@3", "takes 6 of")]
    [DataRow("21", "as in 0.5@100")]
    [DataRow("21,22@3", "as in 0.5@100")]
    [DataRow("NaN@3", "as in 0.5@100")]
    [DataRow("1e39@3", "as in 0.5@100")]
    [DataRow("21@-3", "as in 0.5@100")]
    [DataRow("21@3,22@9", "its own --reference")]
    [DataRow("21@100", "last sample is 99")]
    [DataRow("21@7", "names sample 7")]
    public void BadReference_IsRefusedWithItsCause(string text, string cause) => Assert.Contains(
        cause, Assert.ThrowsExactly<BadInputException>(() => Scenario.Parse([], ["20@7", text], Heater, samples: 100)).Message);

    [TestMethod]
    public void Reference_WithNothingTracked_NamesTheKey() => Assert.Contains(
        "plant.tracked",
        Assert.ThrowsExactly<BadInputException>(() => Scenario.Parse([], ["1@0"], Heater with { Tracked = null }, 9)).Message);
}
