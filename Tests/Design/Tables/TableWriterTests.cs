using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;

namespace Gainc.Design.Tests.Tables;

[TestClass]
public sealed class TableWriterTests
{
    [TestMethod]
    public void Write_StoredVersion1GivesItsOwnBytesAgain()
    {
        var stored = WrittenTable.Load(Repository.File("Tests/Firmware/Samples/table-v1.bin"));
        Problem problem = RandomDesign.Loop(1, 1, [1, 1], horizon: 7);
        problem = problem with { Plant = problem.Plant with { SetPoint = One(1.5), Trim = One(0.25), InputMin = One(-10) } };

        var frame = TableFrame.Round(problem, RandomDesign.Of(problem, []).Law);
        GainLayout layout = GainLayout.Within(stored.Rank, Enumerable.Range(0, 7).Select(stored.SetAt), 1000)!;

        CollectionAssert.AreEqual(stored.Bytes, TableWriter.Write(frame, [layout]).Bytes);
        CollectionAssert.AreEqual(new float[] { 1, 0, 0, 0, 1, 1 }, stored.Sets[0].Projection);
        CollectionAssert.AreEqual(new[] { 0, 0.5f, -1 }, stored.Sets[0].Regions[2].Weights);
        CollectionAssert.AreEqual(new float[] { -2, 0, 1, 4, 0, -1 }, stored.Sets[0].Regions[2].Gain);
    }

    [TestMethod]
    public void Write_StoredVersion2GivesItsOwnBytesAgain()
    {
        var stored = WrittenTable.Load(Repository.File("Tests/Firmware/Samples/table-v2.bin"));
        ControlLaw law = stored.ToLaw();
        Problem problem = RandomDesign.Loop(1, 1, [1, 2], horizon: null);
        Matrix one = One(1).ToRowMatrix();
        Plant plant = problem.Plant with
        {
            SetPoint = One(1),
            Trim = One(0.5),
            InputMin = One(-1.5),
            InputMax = One(2.5),
            StateMin = One(-3),
            C = 2 * one,
            LoadDrift = one,
            Tracked = one,
            ReferenceMin = One(-3),
            ReferenceMax = One(5),
        };

        WrittenTable written = TableWriter.Write(
            TableFrame.Round(problem with { Plant = plant }, law),
            [.. law.Laws.Select(each => GainLayout.Within(4, RegionSet.RoundAll(each.Policy, 1), 1000)!)]);

        CollectionAssert.AreEqual(stored.Bytes, written.Bytes);
        CollectionAssert.AreEqual(new[] { 0.5, 1, 0, 1 }, law.Laws[1].Estimator!.A.ToRowMajorArray());
        CollectionAssert.AreEqual(new[] { 2.0, 0 }, law.Laws[1].Estimator!.C.ToRowMajorArray());
    }

    [TestMethod]
    public void ToLaw_IsTheDesignInFloat32()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            DesignResult design = RandomDesign.Whole(seed);
            double[] designed = Numbers(design.Law), read = Numbers(TableWriter.Write(design).ToLaw());

            Assert.HasCount(designed.Length, read, $"seed {seed}");
            Assert.IsLessThan(2e-7, designed.Zip(read, (a, b) => Math.Abs(a - b) / (1 + Math.Abs(a))).Max(), $"seed {seed}");
        }

        static double[] Numbers(ControlLaw law) =>
        [
            law.RampSamples, .. law.Detection?.MissingLimit ?? [],
            .. Entries(law.Tracking?.Outputs, law.Tracking?.State, law.Tracking?.Input),
            .. law.Laws.SelectMany(each => (double[])
            [
                each.Alive, each.BiasTrigger?.Path ?? -1, .. each.Delivery, .. each.BiasTrigger?.Thresholds ?? [],
                .. Entries(each.Estimator?.A, each.Estimator?.B, each.Estimator?.C, each.Estimator?.Gain, each.Estimator?.Start),
                .. each.Policy.Steps.SelectMany(step => step.SelectMany(region => Entries(region.K, region.P - step[0].P))),
            ]),
        ];

        static IEnumerable<double> Entries(params Matrix?[] matrices) =>
            matrices.SelectMany(matrix => matrix?.ToRowMajorArray() ?? []);
    }

    [TestMethod]
    public void Write_RepeatedStepsAreStoredOnce()
    {
        Problem problem = RandomDesign.Loop(4, 1, [1, 5], horizon: 100_000);
        Matrix p = Matrix.Build.Dense(10, 10);

        // The phases 1, 1, 2 differ from one period to the next only below float32's last digit.
        static double Gain(int step) => (step == 99_999 ? 3 : step % 3 == 2 ? 2 : 1) + (1e-15 * step);
        WrittenTable table = TableWriter.Write(RandomDesign.Of(problem, Enumerable.Range(0, 100_000).Select(step =>
            new[] { new Region(3, Matrix.Build.Dense(2, 10, Gain(step)), p, step) })));

        Assert.HasCount(3, table.Sets);
        Assert.IsLessThan(400, table.Bytes.Length);
        CollectionAssert.AreEqual(new float[] { 1, 1, 2, 2, 3 }, new[] { 0, 1, 2, 99_998, 99_999 }.Select(step =>
            table.SetAt(step).Regions[0].Gain[0]).ToArray());
    }

    [TestMethod]
    public void Find_SegmentsExpandToTheStepsTheyCameFrom()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new SeededRandom(seed);
            int[] steps = [.. Enumerable.Range(0, 1 + random.Next(5)).SelectMany(_ =>
                Expand(new Segment(1 + random.Next(40), [.. Enumerable.Range(0, 1 + random.Next(5)).Select(_ => random.Next(4))])))];

            CollectionAssert.AreEqual(steps, StepSegments.Find(steps).SelectMany(Expand).ToArray(), $"seed {seed}");
        }

        static IEnumerable<int> Expand(Segment segment) =>
            Enumerable.Range(0, segment.Steps).Select(step => segment.Sets[step % segment.Sets.Length]);
    }

    [TestMethod]
    [DataRow(1e39, 0, 0.05, "A gain or a region's cost is too large")]
    [DataRow(1, -1e39, 0.05, "plant.setPoint is too large")]
    [DataRow(1, 0, 1e-7, "cannot keep a samplePeriod")]
    [DataRow(1, 0, 3600, "cannot keep a samplePeriod")]
    public void Write_NumbersThatTheFirmwareCannotHoldAreRefused(double gain, double setPoint, double period, string cause)
    {
        Problem problem = RandomDesign.Loop(1, 1, [1], null);
        problem = problem with { SamplePeriodSeconds = period, Plant = problem.Plant with { SetPoint = One(setPoint) } };
        DesignResult design =
            RandomDesign.Of(problem, [[new Region(1, Matrix.Build.Dense(1, 2, gain), Matrix.Build.Dense(2, 2), 0)]]);

        Assert.Contains(cause, Assert.ThrowsExactly<BadInputException>(() => TableWriter.Write(design)).Message);
    }

    [TestMethod]
    public void RequireFits_NamesWhatDiffers()
    {
        Problem problem = RandomDesign.Loop(2, 1, [1, 3], horizon: 2);
        Region[] step = RandomDesign.Step(problem, 2, new SeededRandom(1));
        WrittenTable table = TableWriter.Write(RandomDesign.Of(problem, [step, step]));

        table.RequireFits(problem with { Horizon = 1, Paths = [.. problem.Paths.Select(path => path with { Loss = 0.4 })] });
        Refused(RandomDesign.Loop(3, 1, [1, 3], 2), "number of plant states is 2, and the problem's is 3");
        Refused(RandomDesign.Loop(2, 2, [1, 3], 2), "number of inputs is 1, and the problem's is 2");
        Refused(RandomDesign.Loop(2, 1, [3, 1], 2), "delays is 1, 3, and the problem's is 3, 1");
        Refused(problem with { SamplePeriodSeconds = 0.1 }, "is 0.05, and the problem's is 0.1");
        Refused(problem with { Horizon = null }, "horizon is 2, and the problem's is infinite");
        Refused(problem with { Plant = problem.Plant with { Trim = One(2) } }, "trim is 0, and the problem's is 2");

        void Refused(Problem other, string cause) =>
            Assert.Contains(cause, Assert.ThrowsExactly<BadInputException>(() => table.RequireFits(other)).Message);
    }

    [TestMethod]
    public void Load_WhatIsNotATableIsRefusedByName()
    {
        using var folder = new ScratchFolder();

        Refused(folder.PathOf("missing.bin"), "no such file");
        Refused(folder.Root, "it is a folder");
        Refused(Repository.Example("priced"), "not a control table");

        static void Refused(string path, string cause)
        {
            string message = Assert.ThrowsExactly<BadInputException>(() => WrittenTable.Load(path)).Message;
            Assert.Contains(path, message);
            Assert.Contains(cause, message);
        }
    }

    private static Vector One(double value) => Vector.Build.Dense(1, value);
}
