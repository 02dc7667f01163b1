using System.Text;
using CsCheck;
using Gainc.Design.Problems;

namespace Gainc.Design.Tests.Problems;

[TestClass]
public sealed class ProblemFileTests
{
    private static readonly string StoredSample = Repository.File("Tests/Design/Samples/problem-v1.json");

    [TestMethod]
    public void Load_StoredFormat1()
    {
        Problem problem = ProblemFile.Load(StoredSample);

        Assert.AreEqual(("sample", 0.25, 40), (problem.Name, problem.SamplePeriodSeconds, problem.Horizon!.Value));
        Draft.AssertRows([[0.9, 0.1], [0, 1.05]], problem.Plant.A);
        Draft.AssertRows([[1, 0], [0.5, 2]], problem.Plant.B);
        Draft.AssertRows([[0.01, 0], [0, 0.02]], problem.Plant.Noise);
        Draft.AssertRows([[2, 0], [0, 2]], problem.StateWeight);
        Draft.AssertRows([[4, 1], [1, 3]], problem.TerminalWeight);
        Draft.AssertRows([[1, 0, 0, 0], [0, 2, 0, 0], [0, 0, 3, 0], [0, 0, 0, 4]], problem.InputWeight);
        Draft.AssertRows(
            [[12, 13], [3, 4], [0, 0], [1, -1]],
            Matrix.Build.DenseOfRowVectors(problem.Plant.SetPoint, problem.Plant.Trim, problem.Plant.InputMin, problem.InitialState));
        CollectionAssert.AreEqual(new[] { 10, double.PositiveInfinity }, problem.Plant.InputMax.ToArray());
        CollectionAssert.AreEqual(
            new Signal[] { new("upper level", "cm"), new("lower level"), new("pump", "V"), new("valve") },
            problem.Plant.StateSignals.Concat(problem.Plant.InputSignals).ToArray());
        CollectionAssert.AreEqual(new NetworkPath[] { new("near", 1, 0.25, 0.5), new("far", 2, 0.125) }, problem.Paths.ToArray());
        CollectionAssert.AreEquivalent(
            new LossPattern[] { new(0b11, 0.75), new(0b10, 0.125), new(0, 0.125) }, problem.JointLoss!.ToArray());
        CollectionAssert.AreEqual(new[] { 0b11, 0, 0b10 }, ((StaticRouting)problem.Routing).Schedule.ToArray());
        Assert.IsEmpty(problem.Warnings);
    }

    [TestMethod]
    public void Parse_Defaults()
    {
        Problem problem = new Draft { Cost = "'state': [2, 3], 'input': 1" }.Read();

        Assert.AreEqual("p", problem.Name);
        Assert.IsNull(problem.Horizon);
        Assert.IsNull(problem.JointLoss);
        Assert.IsFalse(problem.Plant.HasNoise || problem.Plant.HasInputLimits);
        Draft.AssertRows([[2, 0], [0, 3]], problem.TerminalWeight);
        CollectionAssert.AreEqual(new[] { 1.0, 1 }, problem.InitialState.ToArray());
        CollectionAssert.AreEqual(new[] { 0b11 }, ((StaticRouting)problem.Routing).Schedule.ToArray());
    }

    [TestMethod]
    public void Parse_MatlabScalarsAndLoneStruct()
    {
        Problem problem = ProblemFile.Parse(
            """
            {"samplePeriod":0.1,"plant":{"time":"discrete","A":1.2,"B":[1,2],"noise":[],"inputMin":[null,-1],"states":"level"},
            "paths":{"name":"only","delay":2,"loss":0,"price":[]},"cost":{"state":3,"input":[1,2]},"horizon":null,"initialState":7}
            """,
            "m.json");

        Draft.AssertRows([[1.2]], problem.Plant.A);
        Draft.AssertRows([[1, 2]], problem.Plant.B);
        Assert.AreEqual(new NetworkPath("only", 2, 0), problem.Paths.Single());
        Assert.AreEqual("level", problem.Plant.StateSignals.Single().Name);
        CollectionAssert.AreEqual(new[] { double.NegativeInfinity, -1 }, problem.Plant.InputMin.ToArray());
        Assert.AreEqual(7, problem.InitialState.Single());
        Assert.IsNull(problem.Horizon);
    }

    [TestMethod]
    [DataRow("'samplePeriod': 0.05", "'Sample_Period': '50 ms'")]
    [DataRow("0.05", "'0,05'")]
    [DataRow("0.05", "'50000µs'")]
    [DataRow("0.25", "'25 %'")]
    [DataRow("'delay': 2", "'DELAY': 2.0")]
    [DataRow("'delay': 2", "'delay': '100 ms'")]
    [DataRow("'near'", "' near ', '_comment': 1, '// old': 2")]
    [DataRow("'discrete'", "'Discrete'")]
    [DataRow("[[1, 2], [3, 4]]", "[['1', 2e0], [3, +4.,],]")]
    [DataRow("[[1, 2], [3, 4]]", "'[1 2; 3 4]'")]
    [DataRow("[5, 6]", "[[5], [6]]")]
    [DataRow("[5, 6]", "'5; 6', 'inputMin': -Infinity, 'inputMax': [Infinity]")]
    [DataRow("'input': 1 },", "'input': [[1]] }, 'horizon': Infinity, 'routing': None /* none */ # at all")]
    public void Parse_OtherSpellingsOfTheSameProblem(string old, string replacement)
    {
        Problem problem = ProblemFile.Parse(new Draft().With(old, replacement), "p.json");

        Assert.AreEqual(0.05, problem.SamplePeriodSeconds);
        Draft.AssertRows([[1, 2], [3, 4]], problem.Plant.A);
        Draft.AssertRows([[5], [6]], problem.Plant.B);
        CollectionAssert.AreEqual(new NetworkPath[] { new("near", 1, 0.25), new("far", 2, 0.1) }, problem.Paths.ToArray());
        Assert.IsFalse(problem.Plant.HasInputLimits || problem.Horizon.HasValue);
        Assert.IsEmpty(problem.Warnings);
    }

    [TestMethod]
    [DataRow("0.01", "70 ms", 7, false)]
    [DataRow("0.05", "120 ms", 3, true)]
    [DataRow("0.05", "2 ms", 1, true)]
    public void Delay_AsATimeRoundsUpAndSaysSo(string period, string delay, int samples, bool warns)
    {
        Problem problem = new Draft { Period = period, Paths = $"{{'name': 'a', 'delay': '{delay}', 'loss': 0}}" }.Read();

        Assert.AreEqual(samples, problem.Paths[0].Delay);
        Assert.HasCount(warns ? 1 : 0, problem.Warnings);
    }

    [TestMethod]
    [DataRow("'mode': 'dynamic'", 2, 8)]
    [DataRow("'mode': 'dynamic', 'maxPaths': 1, 'regions': 'Exact'", 1, null)]
    [DataRow("'mode': 'dynamic', 'maxPaths': 5, 'regions': '16'", 2, 16)]
    public void Routing_Dynamic(string keys, int maxPaths, int? regions) =>
        Assert.AreEqual(new DynamicRouting(maxPaths, regions), new Draft { More = $"'routing': {{{keys}}}" }.Read().Routing);

    [TestMethod]
    [DataRow("[]", new[] { 0 })]
    [DataRow("'far'", new[] { 2 })]
    [DataRow("['near', ['NEAR', 'far']]", new[] { 1, 3 })]
    [DataRow("['near', 'near', 'far']", new[] { 1, 1, 2 })]
    public void Routing_Schedule(string schedule, int[] masks) => CollectionAssert.AreEqual(
        masks, ((StaticRouting)new Draft { More = $"'routing': {{'schedule': {schedule}}}" }.Read().Routing).Schedule.ToArray());

    [TestMethod]
    public void Routing_KeyOfTheOtherModeWarns() => Assert.Contains(
        "routing.maxPaths: this has no effect",
            new Draft { More = "'routing': {'mode': 'static', 'maxPaths': 1}" }.Read().Warnings.Single());

    [TestMethod]
    [DataRow("[[5, 2], [2.0000000000000004, 3]]")]
    [DataRow("[[5e20, 2e20], [2.0000000000000004e20, 3e20]]")]
    [DataRow("[[10000, -100], [-100, 1]]")]
    [DataRow("[[1, 1e-17], [0, -1e-17]]")]
    [DataRow("0")]
    public void Weight_RoundingIsAllowed(string weight) =>
        Assert.IsTrue(new Draft { Cost = $"'state': {weight}, 'input': 1" }.Read().StateWeight.IsSymmetric());

    [TestMethod]
    public void Weight_AugmentedAndBadlyScaled()
    {
        Problem problem = new Draft { Cost = "'state': [1, 2, 3, 4, 5], 'input': [1e-20, 1e20]" }.Read();

        CollectionAssert.AreEqual(new[] { 1.0, 2, 3, 4, 5 }, problem.StateWeight.Diagonal().ToArray());
        Draft.AssertRows([[1e-20, 0], [0, 1e20]], problem.InputWeight);
    }

    [TestMethod]
    public void Load_LegacyCodePageWarnsOnlyWhereItMatters()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("name.json"), new Draft { More = "'name': 'Süd'" }.Text, Encoding.Latin1);
        File.WriteAllText(folder.PathOf("comment.json"), new Draft { More = "// Süd" }.Text, Encoding.Latin1);

        Problem named = ProblemFile.Load(folder.PathOf("name.json"));

        Assert.AreEqual("Süd", named.Name);
        Assert.Contains("Windows-1252", named.Warnings.Single());
        Assert.IsEmpty(ProblemFile.Load(folder.PathOf("comment.json")).Warnings);
    }

    [TestMethod]
    public void Parse_DamagedTextIsReadOrRefusedWithItsFile()
    {
        string sample = File.ReadAllText(StoredSample);
        string[] insertions =
        [
            "", "[", "]", "{", "}", "[]", "{}", "\"", "\"\"", ",", ";", ":", "-", "0", "e308", "e999", "null", "NaN",
            "\\", "\\ud800",
            "\\u0000", "/*", "%", "\n", " ",
        ];
        Gen.Select(Gen.Int[0, sample.Length - 12], Gen.Int[0, 12], Gen.OneOfConst(insertions)).Array[3000].Sample(
            edits =>
            {
                foreach ((int at, int removed, string inserted) in edits)
                {
                    try
                    {
                        Problem problem = ProblemFile.Parse(sample.Remove(at, removed).Insert(at, inserted), "p.json");
                        Assert.IsTrue(problem.Plant.A.ForAll(double.IsFinite));
                    }
                    catch (BadInputException refusal)
                    {
                        Assert.StartsWith("p.json, line ", refusal.Message);
                    }
                }
            },
            seed: "0N0XIzNsQ0O2",
            iter: 1);
    }
}
