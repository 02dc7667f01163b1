using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Design.Tables;

namespace Gainc.Design.Tests.Tables;

[TestClass]
public sealed class StaticFitTests
{
    private static readonly Problem TwoPaths = ProblemFile.Load(Repository.Example("two-paths"));

    [TestMethod]
    [DataRow(300)]
    [DataRow(100_000)]
    [DataRow(null)]
    public void Compile_RoundingKeepsThePapersCost(int? horizon)
    {
        CompiledTable compiled = Compile(TwoPaths with { Horizon = horizon }, TableBudget.Default);

        Assert.AreEqual(36_586.41, compiled.Cost!.Value, 0.01);
        Assert.IsEmpty(compiled.Reductions);
        Assert.IsEmpty(compiled.Warnings);
    }

    [TestMethod]
    [DataRow(null, 273.0)]
    [DataRow(30_000, 273.0 * 30_000)]
    public void Compile_CountsPricesAndNoise(int? horizon, double cost)
    {
        Problem problem =
            ProblemFile.Load(Repository.Example("priced")) with { Horizon = horizon, Routing = new StaticRouting([1, 1, 3]) };

        TableCost found = Compile(problem, TableBudget.Default).Cost!;

        Assert.AreEqual(cost, found.Value, 2e-3 * cost);
        Assert.AreEqual(0, found.Change, 1e-7);
    }

    [TestMethod]
    public void Compile_SlowGainsOfALongHorizonAreSharedInPhase()
    {
        Plant cart =
            Plant.FromDiscrete(Matrix.Build.DenseOfArray(new[,] { { 1, 1e-3 }, { 0, 1 } }), Matrix.Build.Dense(
                2, 1, [5e-7, 1e-3]));
        Problem problem =
            RandomDesign.Loop(2, 1, [1, 2], horizon: 5001) with { Plant = cart, Routing = new StaticRouting([1, 0, 3]) };
        DesignResult design = Designer.DesignLean(problem, Job.Silent);

        CompiledTable compiled = TableCompiler.Compile(design, new TableBudget(MaxBytes: 4000), Job.Silent);

        Assert.IsGreaterThan(100_000, TableWriter.Write(design).Bytes.Length);
        Assert.IsInRange(3500, 4000, compiled.Table.Bytes.Length);
        Assert.StartsWith("5,001 steps share", compiled.Reductions.Single());
        Assert.IsInRange(0, 1e-4, compiled.Cost!.Change);
        CollectionAssert.AreEqual(
            design.Policy.Steps.Select(step => step[0].Paths).ToArray(),
            Enumerable.Range(0, 5001).Select(step => compiled.Table.SetAt(step).Regions[0].Paths).ToArray());
    }

    [TestMethod]
    public void Compile_StatesTheCostOfTheSharedGainsAndNotTheDesigns()
    {
        Problem problem = TwoPaths with { Horizon = 12 };
        CompiledTable compiled = Compile(problem, new TableBudget(MaxBytes: 500));

        double expected = GainCost.Finite(LoopModel.From(problem), 12, step =>
            (3, Matrix.Build.DenseOfRowMajor(2, 10, compiled.Table.SetAt(step)
                .Regions[0].Gain.Select(entry => (double)entry))), Job.Silent)
            .CostAt(LoopModel.From(problem).InitialState);
        Assert.AreEqual(expected, compiled.Cost!.Value, 1e-9 * expected);
        Assert.IsGreaterThan(1e-3, compiled.Cost.Change);
    }

    [TestMethod]
    [DataRow(300)]
    [DataRow(null)]
    public void Compile_LessRoomThanOneGainIsRefusedWithTheSizeNeeded(int? horizon)
    {
        var refusal = Assert.ThrowsExactly<BadInputException>(
            () => Compile(TwoPaths with { Horizon = horizon }, new TableBudget(MaxBytes: 195)));

        // 15 fixed words, 9 for the loop, 5 for the step and 20 for its gain.
        Assert.Contains("takes 196", refusal.Message);
        Assert.Contains("--max-bytes", refusal.Message);
    }

    [TestMethod]
    public void Compile_DesignThatRoundingSpoilsFails()
    {
        // Two nearly equal unstable modes on one input take huge gains that cancel.
        Plant twins = Plant.FromDiscrete(Matrix.Build.DenseOfDiagonalArray([3, 3 + 1e-7]), Matrix.Build.Dense(2, 1, 1));
        Problem problem = RandomDesign.Loop(2, 1, [1], null)
            with
        { Plant = twins, Paths = [new("only", 1, 0)], Routing = new StaticRouting([1]) };
        double a = twins.A[0, 0], b = twins.A[1, 1];
        Matrix deadbeat = Matrix.Build.Dense(1, 3, [a * a * a / (b - a), -b * b * b / (b - a), -(a + b)]);
        DesignResult design = RandomDesign.Of(problem, [[new Region(1, deadbeat, Matrix.Build.DenseIdentity(3), 0)]]);

        Assert.Contains("makes the loop diverge", Assert.ThrowsExactly<CheckFailedException>(() =>
            TableCompiler.Compile(design, TableBudget.Default, Job.Silent)).Message);
    }

    [TestMethod]
    public void Compile_PeriodBetweenMicrosecondsWarns() =>
        Assert.Contains(
            "every 33 µs", Compile(TwoPaths with { SamplePeriodSeconds = 1 / 30_000.0 }, TableBudget.Default).Warnings.Single());

    private static CompiledTable Compile(Problem problem, TableBudget budget) =>
        TableCompiler.Compile(Designer.DesignLean(problem, Job.Silent), budget, Job.Silent);
}
