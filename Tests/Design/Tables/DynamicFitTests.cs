using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Design.Tables.Fitting;

namespace Gainc.Design.Tests.Tables;

[TestClass]
public sealed class DynamicFitTests
{
    private static readonly Lazy<DesignResult> Priced = new(() => Design("priced", problem => problem));

    private static readonly Lazy<DesignResult> FromRest = new(() => Design("two-paths", problem => problem with
    {
        Paths = [.. problem.Paths.Select(path => path with { Price = 50 })],
        InitialState = Vector.Build.Dense(4),
        Routing = new DynamicRouting(2, 8),
    }));

    [TestMethod]
    public void Compile_OneRadioFitsTheChip()
    {
        DesignResult design = Design("one-radio", problem => problem);

        CompiledTable compiled = Compile(design, TableBudget.Default);

        Assert.IsLessThanOrEqualTo(48 * 1024, compiled.Table.Bytes.Length);
        Assert.IsLessThan(41_500, design.Cost * (1 + compiled.Cost!.Change + (3 * compiled.Cost.ChangeError)));
        Assert.IsGreaterThan(36_586, compiled.Cost.Value);
        Assert.DoesNotContain(3, compiled.Table.Sets.SelectMany(set => set.Regions).Select(region => region.Paths));
        Assert.IsEmpty(compiled.Warnings);
    }

    [TestMethod]
    public void Compile_PricedIsProjectedWithinHalfAPercentAndRepeatsItsBytes()
    {
        CompiledTable compiled = Compile(Priced.Value, TableBudget.Default);

        Assert.IsInRange(2, 5, compiled.Table.Rank);
        Assert.AreEqual(16, compiled.Table.MaxRegions);
        Assert.IsLessThan(0.005, compiled.Cost!.Change + (2 * compiled.Cost.ChangeError));
        Assert.AreEqual(243, compiled.Cost.Value, 6);
        CollectionAssert.AreEqual(compiled.Table.Bytes, Compile(Priced.Value, TableBudget.Default).Table.Bytes);
    }

    [TestMethod]
    public void Compile_NoToleranceKeepsTheWholeDesign()
    {
        CompiledTable compiled = Compile(Priced.Value, new TableBudget(Tolerance: 0));

        Assert.IsEmpty(compiled.Reductions);
        CollectionAssert.AreEqual(TableWriter.Write(Priced.Value).Bytes, compiled.Table.Bytes);
    }

    [TestMethod]
    public void Compile_TightBudgetDropsRegionsAndStillBeatsTheBestSchedule()
    {
        CompiledTable compiled = Compile(Priced.Value, new TableBudget(MaxBytes: 800));

        Assert.IsLessThanOrEqualTo(800, compiled.Table.Bytes.Length);
        Assert.Contains(reduction => reduction.EndsWith("of 16 regions kept", StringComparison.Ordinal), compiled.Reductions);
        Assert.IsLessThan(273, compiled.Cost!.Value);
    }

    [TestMethod]
    public void Compile_OneRegionAStepIsSharedInPhase()
    {
        DesignResult alternating = Design("one-radio", problem => problem with { Routing = new StaticRouting([1, 2]) });
        DesignResult design = alternating with { Problem = alternating.Problem with { Routing = new DynamicRouting(1, 1) } };

        CompiledTable compiled = Compile(design, new TableBudget(MaxBytes: 1000));

        Assert.IsLessThanOrEqualTo(1000, compiled.Table.Bytes.Length);
        Assert.IsLessThan(1e-3, compiled.Cost!.Change);
    }

    [TestMethod]
    public void Compile_NoRoomIsRefused() =>
        Assert.Contains("even with one region", Assert.ThrowsExactly<BadInputException>(() =>
            Compile(Priced.Value, new TableBudget(MaxBytes: 100))).Message);

    [TestMethod]
    public void Compile_TableThatCannotControlIsRefused()
    {
        // Each of the two unstable modes needs a region of its own, and there is room for one.
        Plant plant = Plant.FromDiscrete(Matrix.Build.DenseDiagonal(2, 1.2), Matrix.Build.DenseIdentity(2));
        Problem problem = RandomDesign.Loop(2, 2, [1], null) with { Plant = plant, Paths = [new("only", 1, 0)] };
        DesignResult design = RandomDesign.Of(problem, [[Cancelling(0), Cancelling(1)]]);

        Assert.IsEmpty(Compile(design, new TableBudget(Tolerance: 0)).Warnings);
        Assert.Contains("no table was made", Assert.ThrowsExactly<BadInputException>(() =>
            Compile(design, new TableBudget(MaxBytes: 150))).Message);

        static Region Cancelling(int mode)
        {
            Vector predicted = Vector.Build.Dense(4, i => i == mode ? 1.2 : i == mode + 2 ? 1 : 0);
            Matrix gain = Matrix.Build.Dense(2, 4, (row, column) => row == mode ? -1.2 * predicted[column] : 0);
            return new Region(1, gain, (3 * Matrix.Build.DenseIdentity(4)) - predicted.OuterProduct(predicted), 0);
        }
    }

    // The designs guarantee 16.80 and 41,093 from these starts. Scored as differences from their first pieces, they cost 27 and
    // 126,174.
    [TestMethod]
    public void Compile_UnexcitedUnstableModeKeepsItsGuarantee()
    {
        Problem problem = RandomDesign.Loop(2, 2, [1, 2], horizon: 300) with
        {
            Plant = Plant.FromDiscrete(Matrix.Build.DenseOfDiagonalArray([0.9, 1.03]), Matrix.Build.DenseIdentity(2)),
            Paths = [new("quick", 1, 0.1, Price: 5), new("slow", 2, 0.01, Price: 5)],
            InitialState = Vector.Build.Dense([1, 0]),
        };
        DesignResult design = Designer.DesignLean(problem, Job.Silent);

        CompiledTable compiled = Compile(design, new TableBudget(1 << 20, Tolerance: 0));

        Assert.IsInRange(10, 17.2, CostFromOnes(compiled.Table, design));
        Assert.IsEmpty(compiled.Warnings);
    }

    [TestMethod]
    public void Compile_DesignFromRestKeepsItsCostElsewhere()
    {
        CompiledTable compiled = Compile(FromRest.Value, TableBudget.Default);

        Assert.IsInRange(36_000, 43_500, CostFromOnes(compiled.Table, FromRest.Value));
        Assert.IsLessThan(0.15, compiled.Cost!.ChangeElsewhere);
    }

    [TestMethod]
    public void Of_SeesSteepPiecesThatAreNotTestedInTheirOwnAxes()
    {
        DesignResult design = FromRest.Value;
        var slot = new TableSlot(TableFrame.Round(design.Problem, design.Law), 1 << 20);
        WrittenTable plain = slot.Write(10, design.Policy.Steps.Select(step => RegionSet.Round(step, 1)))!;
        var meter = SampledCost.ForStating(design, new Scenarios(design, Job.Silent), Job.Silent);

        Assert.IsGreaterThan(0.04, meter.Of(plain, Job.Silent).CertainChange);
        Assert.IsLessThan(0.01, meter.Of(TableWriter.Write(design), Job.Silent).CertainChange);
    }

    [TestMethod]
    public void Losses_VanishAtTheRankThatThePiecesShare()
    {
        var random = new SeededRandom(3);
        Matrix shared = Matrix.Build.Dense(2, 6, (_, column) => Math.Pow(10, -column) * random.NextNormal());
        Region[] regions = [.. Enumerable.Range(0, 5).Select(_ => Matrix.Build.Dense(2, 2, (_, _) => random.NextNormal()) * shared)
            .Select(root =>
                new Region(0, Matrix.Build.Dense(1, 6), Matrix.Build.DenseIdentity(6) + root.TransposeThisAndMultiply(root), 0))];
        WeightedState[] pool = [.. Enumerable.Range(0, 500).Select(_ =>
            new WeightedState([.. Enumerable.Range(0, 6).Select(i => Math.Pow(10, i) * random.NextNormal())], 1))];

        Matrix losses = new RegionReducer(pool, 6, steep: false).Losses(regions);

        Assert.IsGreaterThan(1, losses[0, 4]);
        Assert.AreEqual(0, losses[1, 4], 1e-3);
        Assert.IsGreaterThan(1, losses[5, 0]);
    }

    private static double CostFromOnes(WrittenTable table, DesignResult design)
    {
        var plan = new SamplingPlan(400, 300) { Start = _ => Vector.Build.Dense(design.Problem.Plant.States, 1) };
        return SampledCost.Run(new LoopSampler(design), table, plan, Job.Silent).MeanCost;
    }

    private static DesignResult Design(string example, Func<Problem, Problem> change) =>
        Designer.DesignLean(change(ProblemFile.Load(Repository.Example(example))), Job.Silent);

    private static CompiledTable Compile(DesignResult design, TableBudget budget) =>
        TableCompiler.Compile(design, budget, Job.Silent);
}
