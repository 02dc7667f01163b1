using Gainc.Design.Problems;

namespace Gainc.Design.Tests.Problems;

[TestClass]
public sealed class ZeroOrderHoldTests
{
    [TestMethod]
    public void Sample_DoubleIntegrator() => AssertSampled([[0, 1], [0, 0]], [0, 1], 3, [[1, 3], [0, 1]], [4.5, 3]);

    [TestMethod]
    public void Sample_OscillatorOverManyTurns()
    {
        (double sin, double cos) = Math.SinCos(20);
        AssertSampled([[0, 40], [-40, 0]], [0, 1], 0.5, [[cos, sin], [-sin, cos]], [(1 - cos) / 40, sin / 40]);
    }

    [TestMethod]
    [DataRow(1e4)]
    [DataRow(1e9)]
    [DataRow(1e15)]
    public void Sample_SlowModeBehindAFastOne(double fast)
    {
        // dx1/dt = -x1 + x2 and dx2/dt = fast (v - x2); exp(-fast T) is zero in doubles.
        double slow = Math.Exp(-0.5);
        AssertSampled([[-1, 1], [0, -fast]], [0, fast], 0.5, [[slow, slow / (fast - 1)], [0, 0]], [1 - (slow * fast / (fast - 1)), 1]);
    }

    [TestMethod]
    public void Sample_RepeatedUnstablePoleInBadUnits()
    {
        double e = Math.E;
        AssertSampled([[1, 1e12], [0, 1]], [0, 1], 1, [[e, 1e12 * e], [0, e]], [1e12, e - 1]);
    }

    private static void AssertSampled(double[][] a, double[] b, double period, double[][] expectedA, double[] expectedB)
    {
        (Matrix sampledA, Matrix sampledB) =
            ZeroOrderHold.Sample(Matrix.Build.DenseOfRowArrays(a), Matrix.Build.DenseOfColumnArrays(b), period);

        Draft.AssertRows(expectedA, sampledA, 1e-13);
        Draft.AssertRows([expectedB], sampledB.Transpose(), 1e-13);
    }
}
