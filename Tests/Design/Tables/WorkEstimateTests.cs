using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;

namespace Gainc.Design.Tests.Tables;

[TestClass]
public sealed class WorkEstimateTests
{
    // The expected values are nanoCLR's instruction counts for tables of these shapes, divided by the count for one unit.
    [TestMethod]
    [DataRow(1, null, 86)]
    [DataRow(1, 2, 105)]
    [DataRow(16, null, 2305)]
    [DataRow(48, null, 6238)]
    public void Of_IsWithinATwentiethOfTheCount(int regions, int? horizon, double counted)
    {
        Problem problem = RandomDesign.Loop(4, 1, [1, 5], horizon);
        Region[] step = [.. RandomDesign.Step(problem, regions, new SeededRandom(1)).Select(region => region with { Paths = 3 })];
        DesignResult design = RandomDesign.Of(problem, Enumerable.Repeat(step, horizon ?? 1));

        Assert.AreEqual(counted, WorkEstimate.Of(design), counted / 20);
        Assert.AreEqual(counted, WorkEstimate.Of(TableWriter.Write(design)), counted / 20);
    }
}
