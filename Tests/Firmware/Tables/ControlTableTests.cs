using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Tables;

[TestClass]
public sealed class ControlTableTests
{
    // In the sample's first set z = (x0, x1 + x2), and the regions score 0, 2 - z0² and 1 + z0 z1 / 2 - z1².
    [TestMethod]
    [DataRow(0, new float[] { 1, 0, 0 }, 0, new float[] { 0, 0 })]
    [DataRow(2, new float[] { 2, 1, -1 }, 1, new float[] { -0.75f, 0 })]
    [DataRow(4, new float[] { 1, 1, 2 }, 3, new float[] { 0, 2 })]
    [DataRow(5, new float[] { 8, 1, 2 }, 2, new float[] { 0, 1 })]
    [DataRow(6, new float[] { 8, 1, 2 }, 0, new float[] { 0, 0 })]
    public void Evaluate_StoredVersion1(int step, float[] state, int paths, float[] expected)
    {
        float[] commands = [9, 9];

        Assert.AreEqual(paths, LoadSample().Evaluate(step, state, commands));
        CollectionAssert.AreEqual(expected, commands);
    }

    [TestMethod]
    public void Evaluate_TieGoesToTheLowestIndex() => Assert.AreEqual(0, LoadSample().Evaluate(0, [0, 1, 0], new float[2]));

    [TestMethod]
    [DataRow(7)]
    [DataRow(-1)]
    [DataRow(int.MaxValue)]
    public void Evaluate_OutsideTheHorizonSendsNothing(int step)
    {
        float[] commands = [9, 9];

        Assert.AreEqual(0, LoadSample().Evaluate(step, [1, 1, 2], commands));
        CollectionAssert.AreEqual(new float[2], commands);
    }

    [TestMethod]
    public void Evaluate_RandomDesignsFollowTheMinimumRule()
    {
        int compared = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            DesignResult design = RandomDesign.Any(seed);
            Compensator law = TableWriter.Write(design).CreateLaw();
            var random = new SeededRandom(seed, 1);
            for (int trial = 0; trial < 20; trial++)
            {
                int step = random.Next(design.Problem.Horizon ?? int.MaxValue);
                float[] state = RandomDesign.State(law.Header.AugmentedStates, random);
                Vector x = Vector.Build.DenseOfEnumerable(state.Select(entry => (double)entry));
                var ranked = design.Policy.At(step).Select(region => (region, Cost: (x * (region.P * x)) + region.Offset))
                    .OrderBy(piece => piece.Cost).ToArray();
                if (ranked.Length > 1 && ranked[1].Cost - ranked[0].Cost < 1e-2)
                {
                    continue;
                }

                Vector expected = ranked[0].region.K * x;
                float[] commands = RandomDesign.State(expected.Count, random);
                Assert.AreEqual(ranked[0].region.Paths, law.Evaluate(step, state, commands), $"seed {seed}");
                Assert.IsLessThan(1e-4, commands.Select((command, i) => Math.Abs(command - expected[i])).Max(), $"seed {seed}");
                compared++;
            }
        }

        Assert.IsGreaterThan(3900, compared);
    }

    [TestMethod]
    [DataRow(float.NaN)]
    [DataRow(float.PositiveInfinity)]
    [DataRow(-3e38f)]
    public void Evaluate_WildStateStillPicksARegionOfItsStep(float wild)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            WrittenTable table = TableWriter.Write(RandomDesign.Any(seed));
            float[] state = RandomDesign.State(table.Header.AugmentedStates, new SeededRandom(seed));
            state[seed % state.Length] = wild;

            int paths = table.CreateLaw().Evaluate(0, state, new float[table.Header.Paths * table.Header.Inputs]);

            Assert.Contains(paths, table.SetAt(0).Regions.Select(region => region.Paths));
        }
    }

    [TestMethod]
    public void Evaluate_AllocatesNothing()
    {
        ControlTable law = LoadSample();
        float[] state = [1, 1, 2], commands = new float[2];
        law.Evaluate(0, state, commands);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 0; step < 7; step++)
        {
            law.Evaluate(step, state, commands);
        }

        Assert.AreEqual(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static ControlTable LoadSample() => ControlTable.Load(new ArraySource(SampleTable.Bytes()));
}
