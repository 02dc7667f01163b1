using Gainc.Design.Support;
using Gainc.Simulation.Ensembles;
using MathNet.Numerics.Statistics;

namespace Gainc.Simulation.Tests.Ensembles;

[TestClass]
public sealed class CostDistributionTests
{
    [TestMethod]
    [DataRow(1.5)]
    [DataRow(5.0)]
    public void ParetoCosts_GiveTheirPercentilesAndTailIndex(double index)
    {
        var random = new SeededRandom(2);
        double[] costs = [.. Enumerable.Range(0, 200_000).Select(_ => 1e-6 * Math.Pow(1 - random.NextDouble(), -1 / index))];
        CostDistribution distribution = new(), rest = new();
        distribution.Add(costs.AsSpan(0, 1000));
        rest.Add(costs.AsSpan(1000));
        distribution.Add(rest);

        foreach (double fraction in new[] { 0, 0.5, 0.9, 0.99, 1 })
        {
            Assert.AreEqual(1, distribution.Percentile(fraction) / costs.Quantile(fraction), 0.002);
        }

        Assert.AreEqual(index, distribution.TailIndex()!.Value, 0.12 * index);
    }

    [TestMethod]
    public void Moments_MergedFromParts_AreThoseOfTheWhole()
    {
        double[] values = [1e9 + 1, 1e9 + 2, 1e9 + 3, 1e9 + 4, 1e9 + 10];

        Moments merged = default(Moments).Plus(Moments.Of(values.AsSpan(0, 2))).Plus(Moments.Of(values.AsSpan(2)));

        Assert.AreEqual(1e9 + 4, merged.Mean, 1e-6);
        Assert.AreEqual(Math.Sqrt(50.0 / 4 / 5), merged.StandardError, 1e-6);
    }
}
