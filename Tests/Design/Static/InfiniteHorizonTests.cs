using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.StaticGains;

[TestClass]
public sealed class InfiniteHorizonTests
{
    // Computed with NumPy.
    [TestMethod]
    [DataRow(new[] { 3 }, 289.0, 0.05)]
    [DataRow(new[] { 1, 1, 3 }, 273.01552035707823, 1e-6)]
    public void Design_NoiseAndPrices_HasTheReferenceCostPerSample(int[] schedule, double cost, double tolerance)
    {
        DesignResult design = Loops.PaperForEver.Priced().Following(schedule).Designed();

        Assert.IsTrue(design.CostIsPerSample);
        Assert.AreEqual(cost, design.Cost, tolerance);
    }

    [TestMethod]
    public void TrySolve_RandomProblems_IsAStableFixedPointOrTheCostExplodes()
    {
        int refused = 0;
        Loops.ForSeeds(120, seed =>
        {
            Problem problem = Loops.Random(seed);
            LoopModel model = LoopModel.From(problem);
            if (InfiniteHorizon.TrySolve(model, problem.Schedule(), Job.Silent) is not { } cycle)
            {
                refused++;
                Assert.IsGreaterThan(1e9, FiniteHorizon.Solve(model, problem.Schedule(), 6000, Job.Silent).Steps[0][0].P.Trace());
                return;
            }

            foreach ((int k, Region step) in cycle.Steps.Index())
            {
                Region backup = Textbook.Backup(model, problem.Schedule()[k], _ => cycle.Steps[(k + 1) % cycle.Steps.Count]);
                Textbook.AssertClose(backup, step with { Offset = step.Offset + cycle.CostPerSample }, 1e-8);
            }

            Assert.IsTrue(model.States > 6
                || Textbook.Radius(cycle.Steps.Select(step => Textbook.SecondMoment(model.Dynamics, step.K))) < 1);
        });
        Assert.IsInRange(3, 60, refused);
    }

    [TestMethod]
    [DataRow(1 - 1e-8, 1e-8, 1.0)]
    [DataRow(1.0, 1e-7, 1.0)]
    [DataRow(1 + 1e-7, 1e-7, 1.0)]
    [DataRow(1.5, 1e-9, 1.0)]
    [DataRow(2.0, 1.0, 0.0)]
    public void Design_ScalarPlantSlowOrUnweighted_MatchesTheClosedForm(double a, double b, double weight)
    {
        // b²X² + (1 − a² − weight b²) X − weight = 0, and a delay of one sample applies the LQR gain to a x + b u.
        double linear = ((1 - a) * (1 + a)) - (weight * b * b);
        double x = (Math.Sqrt((linear * linear) + (4 * b * b * weight)) - linear) / (2 * b * b);
        double gain = -a * b * x / (1 + (b * b * x));

        DesignResult design =
            (Loops.Of(new[,] { { a } }, new[,] { { b } }) with { StateWeight = Matrix.Build.Dense(1, 1, weight) }).Designed();

        Textbook.AssertClose(Matrix.Build.DenseOfArray(new[,] { { gain * a, gain * b } }), design.Gains()[0], 1e-6);
        Assert.IsLessThan(1, design.MeanSquareRadius!.Value);
        Assert.HasCount(weight == 0 ? 1 : 0, design.Warnings);
    }

    [TestMethod]
    [DataRow(1e-2)]
    [DataRow(1e-4)]
    [DataRow(1e-7)]
    public void Design_AtTheLossLimit_DecidesOnBothSides(double distance)
    {
        // With one sample of delay, a scalar plant is stabilisable while (a² − 1) a² p / (1 − p) < 1: for a = 2, p < 1 / 13.
        Problem At(double loss) => Loops.Of(new[,] { { 2.0 } }, new[,] { { 1.0 } }, 1, loss);

        Assert.IsInRange(1 - (10 * distance), 1, At((1 - distance) / 13).Designed().MeanSquareRadius!.Value);
        Assert.ThrowsExactly<NoDesignException>(() => At((1 + distance) / 13).Designed());
    }

    [TestMethod]
    public void Design_SlowModeThatOneInputMovesAndNoWeightSees_IsLeftAlone()
    {
        Matrix turn = Matrix.Build.DenseOfArray(new[,] { { 0.6, -0.8 }, { 0.8, 0.6 } });
        Matrix Turned(double first, double second) =>
            turn * Matrix.Build.DenseOfDiagonalArray([first, second]) * turn.Transpose();

        DesignResult design =
            (Loops.Of(Turned(1.1, -0.99999).ToArray(), turn.ToArray()) with { StateWeight = Turned(1, 0) }).Designed();

        Assert.AreEqual(0.99999 * 0.99999, design.MeanSquareRadius!.Value, 1e-9);
        Assert.AreEqual(0, design.Gains()[0].Row(1).L2Norm(), 1e-6);
    }

    [TestMethod]
    public void Design_Interrupted_Stops() =>
        Assert.ThrowsExactly<OperationCanceledException>(() =>
            Designer.Design(Loops.PaperForEver, new Job(null, new CancellationToken(true))));
}
