using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.Robustness;

[TestClass]
public sealed class MarginsTests
{
    private static readonly DesignResult Both = Loops.PaperForEver.Designed();

    // The radii were computed with NumPy.
    [TestMethod]
    [DataRow(true, 0.25, 0.7998)]
    [DataRow(true, 0.4, 0.8443)]
    [DataRow(true, 0.5, 0.9271)]
    [DataRow(true, 0.6, 1.0451)]
    [DataRow(false, 0.25, 0.9078)]
    [DataRow(false, 0.4, 0.9513)]
    [DataRow(false, 0.5, 1.0056)]
    [DataRow(false, 0.6, 1.0755)]
    public void Bursts_PapersPlant_HaveTheReferenceRadius(bool bothPaths, double lossAfterLoss, double radius)
    {
        DesignResult design = bothPaths ? Both : Loops.ShortOnly().Designed();
        var loop = new Loop(design.Problem, losses: LossProcess.Of(design.Problem).With(0, 0.25, lossAfterLoss));
        var whole = new WholeLoop(loop, design.Law, period: 1, Job.Silent);

        Assert.IsTrue(whole.Cycle.IsStable(radius + 1e-4));
        Assert.IsFalse(whole.Cycle.IsStable(radius - 1e-4));
        Assert.AreEqual(radius, whole.Radius(), 1e-4);
        Assert.AreEqual(radius, new SampledGrowth(design, loop).Radius(), 0.03);
    }

    [TestMethod]
    public void Margins_PeriodicGains_EndWhereTheKroneckerRadiusIsOne()
    {
        Problem problem = Loops.Of(new[,] { { 1.3 } }, new[,] { { 1.0 } }).On(new("a", 1, 0.2), new("b", 2, 0.1)).Following(1, 3);
        DesignResult design = problem.Designed();
        Matrix Moment(double loss, Matrix gain) =>
            Textbook.SecondMoment(
                LoopModel.From(problem with { Paths = [problem.Paths[0] with { Loss = loss }, problem.Paths[1]] }).Dynamics,
                gain);

        PathMargin margin = Margins.Of(design, Job.Silent).Paths[0];

        double again = 1 - (1 / margin.MaxBurstLength);
        double first = 0.2 * (1 - again) / 0.8;
        Matrix Bursty(Matrix gain) => Matrix.Build.DenseOfMatrixArray(
            new[,]
            {
                { again * Moment(1, gain), first * Moment(0, gain) },
                { (1 - again) * Moment(1, gain), (1 - first) * Moment(0, gain) },
            });
        Assert.IsInRange(0.9999, 1, Textbook.Radius(design.Gains().Select(gain => Moment(margin.MaxLoss, gain))));
        Assert.IsInRange(0.9999, 1, Textbook.Radius(design.Gains().Select(Bursty)));
        Assert.IsFalse(margin.SurvivesFailure);
    }

    [TestMethod]
    public void Margins_StablePlant_SurviveAnything()
    {
        Margins margins = Margins.Of(Loops.Of(new[,] { { 0.5 } }, new[,] { { 1.0 } }, 1, 0.1).Designed(), Job.Silent);

        Assert.AreEqual(new PathMargin("wire", 0.1, 1, double.PositiveInfinity, true), margins.Paths.Single());
    }

    [TestMethod]
    public void Margins_SeveralRegionsWithOneGain_AreSimulatedCloseToTheExactOnes()
    {
        Region only = Both.Policy.Steps[0][0];
        var twice =
            new DesignResult(Both.Problem with { Routing = new DynamicRouting(2, 2) }, new Policy([[only, only]], Cyclic: true))
            { Cost = Both.Cost, CostIsPerSample = false, LowerBound = Both.Cost, Optimal = true };

        Margins simulated = Margins.Of(twice, Job.Silent);

        Assert.Contains("simulated", simulated.Method);
        Assert.HasCount(2, simulated.Paths);
        foreach ((PathMargin exact, PathMargin estimate) in Margins.Of(Both, Job.Silent).Paths.Zip(simulated.Paths))
        {
            Assert.AreEqual(exact.MaxLoss, estimate.MaxLoss, 0.03);
            Assert.AreEqual(1 / exact.MaxBurstLength, 1 / estimate.MaxBurstLength, 0.04);
            Assert.AreEqual(exact.SurvivesFailure, estimate.SurvivesFailure);
        }
    }

    [TestMethod]
    public void Margins_LargeProblem_AreSkippedUnlessAskedFor()
    {
        DesignResult design = Loops.Of(new[,] { { 0.9 } }, new[,] { { 1.0 } }, 80, 0.1).Designed();

        Assert.Contains("--margins always", Margins.Of(design, Job.Silent).Skipped!);
        Assert.HasCount(1, Margins.Of(design, Job.Silent, whateverItTakes: true).Paths);
    }

    [TestMethod]
    public void Margins_UnstableLoop_AreNone() =>
        Assert.Contains(
            "not mean-square stable", Margins.Of((Loops.ShortOnly(0.6) with { Horizon = 100 }).Designed(), Job.Silent).Skipped!);
}
