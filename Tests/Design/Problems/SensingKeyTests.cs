using Gainc.Design.Problems;

namespace Gainc.Design.Tests.Problems;

[TestClass]
public sealed class SensingKeyTests
{
    private const string Named =
        "'time': 'discrete', 'A': [[1, 2], [3, 4]], 'B': [5, 6], 'states': ['angle', 'rate'], 'setPoint': [1, 0], ";

    [TestMethod]
    [DataRow("['rate']")]
    [DataRow("'rate'")]
    [DataRow("[0, 1]")]
    [DataRow("[[0, 1]]")]
    [DataRow("['0', '1e0']")]
    [DataRow("'[0 1]'")]
    public void Rows_InEveryForm_PickTheSameState(string rows)
    {
        Plant plant = new Draft { Plant = $"{Named}'C': {rows}, 'tracked': {rows}" }.Read().Plant;

        Draft.AssertRows([[0, 1], [0, 1]], plant.C!.Stack(plant.Tracked!));
        Assert.AreEqual("rate", plant.SensorSignals.Single().Name);
    }

    [TestMethod]
    [DataRow("'C': ['raet']", "Did you mean 'rate'?")]
    [DataRow("'C': [1, 0, 0]", "a column for each of the 2 states")]
    [DataRow("'C': [[1, 0], [0, 0]]", "row 2 is all zeros")]
    [DataRow("'C': ['angle'], 'sensorNoise': [1, 1]", "size 1 (the sensors)")]
    [DataRow("'D': 0", "may not depend directly on the input")]
    [DataRow("'deadTime': 0.07", "1.4 samples, and a discrete plant")]
    [DataRow("'deadTime': 80", "give the unit")]
    [DataRow("'deadTime': -1", "a time of zero or more")]
    [DataRow("'loadDrift': 0", "never estimated")]
    [DataRow("'referenceMax': 1", "Name the outputs that follow it")]
    [DataRow("'tracked': ['angle'], 'referenceMax': 0.5", "no room for its set point of 1")]
    [DataRow("'stateMin': [1, null]", "no room for its set point of 1")]
    public void Plant_Mistakes_AreRefusedWithARemedy(string keys, string says) =>
        Assert.Contains(says, new Draft { Plant = Named + keys }.Refusal());

    [TestMethod]
    [DataRow("'state': 1", "or else 'applied'")]
    [DataRow("'state': 1, 'applied': 0", "cost.applied: expected a positive definite")]
    [DataRow("'state': 1, 'input': 1, 'cross': [0.1, 0]", "as cost.applied")]
    [DataRow("'state': 1, 'applied': 1, 'cross': [1, 1]", "can be negative")]
    public void Cost_Mistakes_AreRefusedWithARemedy(string cost, string says) =>
        Assert.Contains(says, new Draft { Cost = cost }.Refusal());

    [TestMethod]
    public void Burst_BelowIndependence_IsRefusedAndAtItIsNone()
    {
        static Draft With(double burst) =>
            new() { Paths = FormattableString.Invariant($"{{'name': 'a', 'delay': 1, 'loss': 0.5, 'burst': {burst}}}") };

        Assert.Contains("runs of 2 samples", With(1.9).Refusal());
        Assert.IsNull(With(2).Read().Paths[0].Burst);
        Assert.AreEqual(2.5, With(2.5).Read().Paths[0].Burst);
        Assert.Contains("has a burst", (With(3) with { More = "'jointLoss': [{'lost': ['a'], 'probability': 0.5}]" }).Refusal());
    }

    [TestMethod]
    public void DeadTime_ThatDivisionRoundsDown_IsStillWholeSamples() => Assert.AreEqual(
        new DeadTime(3), new Draft { Period = "0.04", Plant = $"{Named}'deadTime': '120 ms'" }.Read().Plant.DeadTime);
}
