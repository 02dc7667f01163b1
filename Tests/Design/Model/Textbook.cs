using Gainc.Design.Model;

namespace Gainc.Design.Tests.Model;

/// <summary>The formulas as they are printed: dense, a loss pattern at a time, with Kronecker products and eigenvalues.</summary>
internal static class Textbook
{
    public static Region Backup(LoopModel model, int paths, Func<int, Region> successor)
    {
        Matrix Mean(Func<Matrix, Matrix, Matrix> term) => Expect(model.Dynamics, (a, pattern) => term(a, successor(pattern).P));
        int inputs = model.Commands / model.Prices.Count;
        Matrix k = Matrix.Build.Dense(model.Commands, model.States);
        Matrix s = Mean((_, p) => p);
        Matrix g = model.Dynamics.B.Transpose() * Mean((a, p) => p * a);
        if (paths != 0)
        {
            Matrix used = Matrix.Build.DenseOfColumnVectors(
                Matrix.Build.DenseIdentity(model.Commands).EnumerateColumns()
                    .Where((_, command) => (paths >> (command / inputs)) % 2 == 1));
            k = -used * (used.Transpose() * (model.InputWeight + (model.Dynamics.B.Transpose() * s * model.Dynamics.B)) * used)
                .Solve(used.Transpose() * g);
        }

        Matrix cost = model.StateWeight + Mean((a, p) => a.Transpose() * p * a) + (g.Transpose() * k);
        double offset = model.Prices.Where((_, path) => (paths >> path) % 2 == 1).Sum() + (s * model.Noise).Trace()
            + model.Dynamics.Probabilities.Select((probability, pattern) => probability * successor(pattern).Offset).Sum();
        return new Region(paths, k, (cost + cost.Transpose()) / 2, offset);
    }

    /// <summary>E[F ⊗ F], which takes the state's second moment one sample on.</summary>
    public static Matrix SecondMoment(Dynamics dynamics, Matrix gain) =>
        Expect(dynamics, (a, _) => (a + (dynamics.B * gain)).KroneckerProduct(a + (dynamics.B * gain)));

    public static double Radius(IEnumerable<Matrix> steps) =>
        Math.Pow(
            steps.Aggregate((sofar, step) => step * sofar).Evd().EigenValues.Max(value => value.Magnitude), 1.0 / steps.Count());

    public static void AssertClose(Matrix expected, Matrix actual, double tolerance) =>
        Assert.IsLessThanOrEqualTo(tolerance * expected.InfinityNorm(), (expected - actual).InfinityNorm(), $"{expected}{actual}");

    public static void AssertClose(Region expected, Region actual, double tolerance)
    {
        Assert.AreEqual(expected.Paths, actual.Paths);
        AssertClose(expected.K, actual.K, tolerance);
        AssertClose(expected.P, actual.P, tolerance);
        Assert.AreEqual(expected.Offset, actual.Offset, tolerance * Math.Max(1, expected.Offset));
    }

    private static Matrix Expect(Dynamics dynamics, Func<Matrix, int, Matrix> term) => dynamics.Probabilities
        .Select((probability, pattern) => probability * term(dynamics.Transition(pattern), pattern))
        .Aggregate((sum, next) => sum + next);
}
