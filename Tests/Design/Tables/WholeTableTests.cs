using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Design.Tables.Fitting;

namespace Gainc.Design.Tests.Tables;

/// <summary>Tables with an estimator or failover.</summary>
[TestClass]
public sealed class WholeTableTests
{
    private static readonly Problem Paper = ProblemFile.Load(Repository.Example("priced")) with
    {
        Paths = [new("short", 1, 0.25), new("long", 5, 0)],
        Routing = new StaticRouting([3]),
    };

    [TestMethod]
    public void Compile_StatesTheCostOfTheEstimatorThatIsStored()
    {
        Problem problem = Paper with { Plant = Paper.Plant with { SensorNoise = 1e-4 * Matrix.Build.DenseIdentity(4) } };
        DesignResult design = Designer.DesignLean(problem, Job.Silent);
        WrittenTable timid =
            TableWriter.Write(design with { Estimator = design.Estimator! with { Gain = 0.6 * design.Estimator.Gain } });

        CompiledTable compiled = TableCompiler.Compile(design, TableBudget.Default, Job.Silent);

        Assert.AreEqual(2, compiled.Table.Version);
        Assert.AreEqual(0, compiled.Cost!.Change, 1e-5);
        Assert.IsGreaterThan(0.01, ExactCost.Of(timid, design, LoopModel.From(problem), 1, Job.Silent)!.Change);
        Assert.IsGreaterThan(
            0.01, SampledCost.ForChoosing(design, new Scenarios(design, Job.Silent), Job.Silent).Of(timid, Job.Silent)
                .CertainChange);
    }

    // The costs with one path dead for ever are those of the paper's plant on the other alone.
    [TestMethod]
    public void Compile_ChecksEachLivingSetAgainstItsOwnDesign()
    {
        DesignResult design =
            Designer.DesignLean(Paper with { Routing = new StaticRouting([3]) { Failover = true } }, Job.Silent);

        CompiledTable compiled = TableCompiler.Compile(design, TableBudget.Default, Job.Silent);

        CollectionAssert.AreEqual(new[] { 3, 1, 2 }, compiled.Table.Laws.Select(law => law.Alive).ToArray());
        Assert.AreEqual(189.0, compiled.Cost!.Value, 0.05);
        Assert.AreEqual(259.28, compiled.Fallbacks[0].Cost!.Value, 0.01);
        Assert.AreEqual(418.30, compiled.Fallbacks[1].Cost!.Value, 0.01);
        CollectionAssert.AreEqual(design.Detection!.SilentLimit, compiled.Table.Header.SilentLimit);
        Assert.IsEmpty(compiled.Warnings);
    }

    [TestMethod]
    public void Compile_ShortOfRoomKeepsEachPathAloneAndNamesTheRest()
    {
        Problem problem = RandomDesign.Loop(2, 1, [1, 2, 3], null) with { Routing = new StaticRouting([7]) { Failover = true } };
        DesignResult design = Designer.DesignLean(problem, Job.Silent);
        int whole = TableWriter.Write(design).Bytes.Length;

        // A law takes 17 words, and 8 more for each path.
        CompiledTable some = Within(whole - (3 * 4 * (17 + 16))), few = Within(whole - (3 * 4 * (17 + 16)) - 1);

        Assert.IsEmpty(Within(whole).LeftOut);
        CollectionAssert.AreEquivalent(new[] { 3, 5, 6 }, some.LeftOut.ToArray());
        Assert.Contains("path0 + path1", some.Warnings.Single());
        Assert.Contains("use a law for fewer paths", some.Warnings.Single());
        Assert.HasCount(3, few.Table.Laws);
        Assert.Contains(warning => warning.Contains("may lose the plant"), few.Warnings);

        CompiledTable Within(int bytes)
        {
            CompiledTable compiled = TableCompiler.Compile(design, new TableBudget(bytes), Job.Silent);
            Assert.IsLessThanOrEqualTo(bytes, compiled.Table.Bytes.Length);
            return compiled;
        }
    }

    [TestMethod]
    public void Compile_LawsOfAFiniteHorizonShareTheBudget()
    {
        DesignResult design = Designer.DesignLean(
            Paper with { Horizon = 300, Routing = new StaticRouting([3]) { Failover = true } }, Job.Silent);

        CompiledTable compiled = TableCompiler.Compile(design, new TableBudget(MaxBytes: 5000), Job.Silent);

        Assert.IsInRange(4500, 5000, compiled.Table.Bytes.Length);
        Assert.HasCount(2, compiled.Fallbacks);
        Assert.IsLessThan(
            0.01, compiled.Fallbacks.Select(law => law.Cost).Append(compiled.Cost).Max(cost => cost!.CertainChange));
    }
}
