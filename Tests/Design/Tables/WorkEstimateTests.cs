using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;

namespace Gainc.Design.Tests.Tables;

[TestClass]
public sealed class WorkEstimateTests
{
    // The expected values are the interpreter benchmark's counts for tables of these shapes.
    [TestMethod]
    [DataRow(1, 10, null, 113)]
    [DataRow(1, 10, 2, 137)]
    [DataRow(16, 4, null, 1228)]
    public void Gains_IsWithinATenthOfTheCount(int regions, int rank, int? horizon, double counted)
    {
        Problem problem = RandomDesign.Loop(4, 1, [1, 5], horizon);
        Region[] step = [.. RandomDesign.Step(problem, regions, new SeededRandom(1)).Select(region => region with { Paths = 3 })];
        DesignResult design = RandomDesign.Of(problem, Enumerable.Repeat(step, horizon ?? 1));
        RegionSet set = RegionSet.Round(step, 1, SteepPieces.Axes(step).Leading(rank));
        WrittenTable table = TableWriter.Write(
            TableFrame.Round(problem, design.Law), [GainLayout.Within(rank, Enumerable.Repeat(set, horizon ?? 1), 1 << 20)!]);

        Assert.AreEqual(counted, WorkEstimate.Gains(table.Laws[0]), counted / 10);
    }

    // The cart-pole with sensors for its position and angle.
    [TestMethod]
    public void Of_CoversTheEstimator()
    {
        Problem problem = ProblemFile.Load(Repository.Example("cart-pole"));
        Plant plant = problem.Plant with
        {
            C = Matrix.Build.DenseOfArray(new double[,] { { 1, 0, 0, 0 }, { 0, 0, 1, 0 } }),
            SensorNoise = Matrix.Build.DenseOfDiagonalArray([6.25e-6, 5.625e-5]),
            Noise = Matrix.Build.DenseOfDiagonalArray([0, 1e-4, 0, 1e-4]),
        };
        DesignResult design = Designer.DesignLean(problem with { Plant = plant, Routing = new StaticRouting([3]) }, Job.Silent);

        Assert.AreEqual(432, WorkEstimate.Of(design), 432 / 10.0);
    }

    [TestMethod]
    public void Of_DesignIsThatOfItsWholeTable()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            DesignResult design = RandomDesign.Whole(seed);
            double ofTable = WorkEstimate.Of(TableWriter.Write(design));

            Assert.AreEqual(ofTable, WorkEstimate.Of(design), 1e-9 * ofTable, $"seed {seed}");
        }
    }
}
