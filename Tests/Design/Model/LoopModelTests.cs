using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Model;

[TestClass]
public sealed class LoopModelTests
{
    [TestMethod]
    public void Transition_TwoInputs_KeepsEachPacketTogether()
    {
        Dynamics dynamics = LoopModel.From(Loops.Of(new[,] { { 2.0 } }, new[,] { { 3.0, 4 } }, delay: 2, loss: 0.25)).Dynamics;
        double[,] arrived = { { 2, 3, 4, 0, 0 }, { 0, 0, 0, 1, 0 }, { 0, 0, 0, 0, 1 }, { 0, 0, 0, 0, 0 }, { 0, 0, 0, 0, 0 } };

        CollectionAssert.AreEqual(new[] { 0.25, 0.75 }, dynamics.Probabilities.ToArray());
        CollectionAssert.AreEqual(arrived, dynamics.Transition(1).ToArray());
        CollectionAssert.AreEqual(new[] { 2.0, 0, 0, 0, 0 }, dynamics.Transition(0).Row(0).ToArray());
        CollectionAssert.AreEqual(new double[,] { { 0, 0 }, { 0, 0 }, { 0, 0 }, { 1, 0 }, { 0, 1 } }, dynamics.B.ToArray());
    }

    [TestMethod]
    public void Patterns_LosslessPath_DropsWhatCannotHappen() =>
        CollectionAssert.AreEqual(new LossPattern[] { new(0b10, 0.25), new(0b11, 0.75) }, LossLaw.Patterns(
            Loops.Paper).ToArray());

    [TestMethod]
    public void WithLoss_JointLaw_KeepsWhatTheOtherPathDoes()
    {
        LossPattern[] together = [new(0b00, 0.25), new(0b11, 0.75)];

        CollectionAssert.AreEqual(
            new LossPattern[] { new(0b00, 0.625), new(0b11, 0.375) }, LossLaw.WithLoss(together, 0, 0.625).ToArray());
    }

    [TestMethod]
    public void Backup_RandomProblems_MatchesTheFormulas() => Loops.ForSeeds(100, seed =>
    {
        Problem problem = Loops.Random(seed);
        LoopModel model = LoopModel.From(problem);
        var random = new SeededRandom(seed, 1);
        int paths = random.Next(problem.AllPaths + 1);
        Region[] next = [.. model.Dynamics.Probabilities.Select(
            _ => new Region(0, model.Dynamics.B, Loops.Definite(random, model.States), random.Next(9)))];

        Region shared = Backup.Step(model, paths, next[0].P, next[0].Offset);

        Textbook.AssertClose(Textbook.Backup(model, paths, _ => next[0]), shared, 1e-11);
        Textbook.AssertClose(Textbook.Backup(model, paths, pattern => next[pattern]), Backup.Step(model, paths, next), 1e-11);
        Assert.IsTrue(shared.P.IsSymmetric());
    });

    [TestMethod]
    public void Backup_EightLossyPaths_MatchesAll256Patterns()
    {
        LoopModel model = LoopModel.From(
            Loops.Paper.On([.. Enumerable.Range(1, 8).Select(i => new NetworkPath($"p{i}", 1 + (i % 3), 0.1 * i))]));
        var next = new Region(0, model.Dynamics.B, Loops.Definite(new SeededRandom(1), model.States), 0);

        Assert.HasCount(256, model.Dynamics.Probabilities);
        Textbook.AssertClose(Textbook.Backup(model, 0xFF, _ => next), Backup.Step(model, 0xFF, next.P, 0), 1e-11);
    }
}
