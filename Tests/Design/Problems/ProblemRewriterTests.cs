using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Problems;

[TestClass]
public sealed class ProblemRewriterTests : IDisposable
{
    private const string JointLoss =
        "'jointLoss': [{'lost': 'near', 'probability': 0.15}, {'lost': ['near', 'far'], 'probability': 0.1}]";

    private static readonly NetworkPath[] Measured = [new("near", 2, 0.25), new("far", 1, 0.375)];

    private readonly ScratchFolder _folder = new();

    private string Target => _folder.PathOf("out/new.json");

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void WithPaths_ChangesOnlyTheValuesThatDiffer()
    {
        var draft = new Draft
        {
            Paths = "[{'name': 'near', 'Delay': '50 ms' /* µ */, 'loss': '25%'},\n{'loss':0, 'name': 'far', 'delay': 1, 'price': "
                + "3},]",
            More = "'routing': {'failover': true} // keep me",
        };

        Assert.IsEmpty(Rewrite(draft, Measured));
        Assert.AreEqual(draft.Text.Replace("\"50 ms\"", "2").Replace("\"loss\":0", "\"loss\":0.375"), File.ReadAllText(Target));
    }

    [TestMethod]
    [DataRow("", "")]
    [DataRow(", 'burst': 9", "'routing': {}")]
    [DataRow(", 'burst': null /* none */,", "'routing': null")]
    [DataRow(", 'price': 1 // each\n", "'routing': {\n  'mode': 'dynamic', // mine\n}")]
    [DataRow(", 'burst': 1.4", "'routing': {'failover': false}")]
    public void WithPaths_WritesBurstsAndTurnsOnFailover(string member, string routing)
    {
        var draft = new Draft
        {
            Paths = $"[{{'name': 'near', 'delay': 1, 'loss': 0.25{member}}}, {{'name': 'far', 'delay': 1, 'loss': "
                + $"0.25{member}}}]",
            More = routing,
        };

        Rewrite(draft, [Measured[0] with { Burst = 2.5 }, Measured[1]]);

        Problem problem = ProblemFile.Load(Target);
        Assert.AreEqual((2.5, null, true), (problem.Paths[0].Burst, problem.Paths[1].Burst, problem.Routing.Failover));
    }

    [TestMethod]
    public void WithPaths_MatrixFilesAreStillFound()
    {
        _folder.Write("A.csv", "1.5,2\n3,4\n");
        _folder.Write("problem.schema.json", "{}");

        Rewrite(
            new Draft { Plant = "'time': 'discrete', 'A': 'A.csv', 'B': '[5; 6]'", More = "'$schema': './problem.schema.json'" },
            Measured);

        Draft.AssertRows([[1.5, 2], [3, 4]], ProblemFile.Load(Target).Plant.A);
        Assert.Contains("\"../A.csv\"", File.ReadAllText(Target));
        Assert.Contains("\"../problem.schema.json\"", File.ReadAllText(Target));
    }

    [TestMethod]
    public void WithPaths_JointLossIsSetAsideOnlyWhenPathsChange()
    {
        var draft = new Draft { More = JointLoss };

        Assert.IsEmpty(Rewrite(draft, draft.Read().Paths));
        Assert.IsNotNull(ProblemFile.Load(Target).JointLoss);
        Assert.Contains("jointLoss", Rewrite(draft, Measured).Single());
        Assert.IsNull(ProblemFile.Load(Target).JointLoss);
        Assert.Contains("\"probability\": 0.15", File.ReadAllText(Target));
    }

    [TestMethod]
    public void WithPaths_AugmentedWeightsKeepTheirPlantBlock()
    {
        IReadOnlyList<string> warnings =
            Rewrite(new Draft { Cost = "'state': [2, 3, 0, 0, 0], 'terminal': [4, 5, 1, 1, 1], 'input': 1" }, Measured);

        Problem problem = ProblemFile.Load(Target);
        Draft.AssertRows([[2, 0], [0, 3]], problem.StateWeight);
        Draft.AssertRows([[4, 0], [0, 5]], problem.TerminalWeight);
        Assert.Contains("the cost is the same", warnings[0]);
        Assert.Contains("no longer weighed", warnings[1]);
        Assert.Contains("[4, 5, 1, 1, 1]", File.ReadAllText(Target));
    }

    [TestMethod]
    public void WithPaths_PastALimitWritesNothing()
    {
        Assert.ThrowsExactly<BadInputException>(() => Rewrite(new Draft(), [Measured[0], Measured[1] with { Delay = 900 }]));
        Assert.IsFalse(File.Exists(Target));
    }

    [TestMethod]
    public void WithPaths_NeverReplacesItsSource()
    {
        string source = _folder.Write("p.json", new Draft().Text);

        Assert.ThrowsExactly<BadInputException>(
            () => CommandFiles.During(() => ProblemRewriter.WithPaths(source, Measured, _folder.PathOf("./p.json"))));
        Assert.AreEqual(new Draft().Text, File.ReadAllText(source));
    }

    private IReadOnlyList<string> Rewrite(Draft draft, IReadOnlyList<NetworkPath> paths) =>
        ProblemRewriter.WithPaths(_folder.Write("p.json", draft.Text), paths, Target);
}
