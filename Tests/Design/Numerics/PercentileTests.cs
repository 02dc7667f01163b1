using Gainc.Design.Numerics;

namespace Gainc.Design.Tests.Numerics;

[TestClass]
public sealed class PercentileTests
{
    [TestMethod]
    [DataRow(0.0, 1)]
    [DataRow(0.07, 7)]
    [DataRow(0.071, 8)]
    [DataRow(0.5, 50)]
    [DataRow(1.0, 100)]
    public void KeptOrCounted_GivesTheNearestRank(double share, int expected)
    {
        int[] values = [.. Enumerable.Range(1, 100)];

        Assert.AreEqual(expected, Percentile.Of(values, share));
        Assert.AreEqual(expected, Percentile.OfCounts(
            [(500, 0), .. values.Select(value => (101.0 - value, 3L)), (-1, 0)], share));
    }

    [TestMethod]
    public void NothingCounted_HasNoPercentile() => Assert.IsNull(Percentile.OfCounts([(1, 0)], 0.5));
}
