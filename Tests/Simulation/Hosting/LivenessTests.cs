using Gainc.Design.Problems;
using Gainc.Simulation.Hosting;

namespace Gainc.Simulation.Tests.Hosting;

[TestClass]
public sealed class LivenessTests
{
    private static readonly NetworkPath Quick = new("quick", 1, 0.25), Slow = new("slow", 5, 0);

    /// <summary>The delay, a round of the paths and two samples.</summary>
    [TestMethod]
    public void Timeout_WithALosslessPath_IsTheShortest() => Assert.AreEqual(5 + 8 + 2, Timeout(failover: false, Quick, Slow));

    /// <summary>
    /// 0.25^15 is the first power below 1e-9. There are two tries in the first 10 samples, then a gap, then one in each.
    /// </summary>
    [TestMethod]
    public void Timeout_WithIndependentLosses_AllowsForFifteenTries() =>
        Assert.AreEqual(1 + 10 + 1 + 13, Timeout(failover: false, Quick));

    /// <summary>A loss follows a loss with probability 0.75, so 0.25 × 0.398 × 0.75^n is below 1e-9 from n = 65.</summary>
    [TestMethod]
    public void Timeout_WithBursts_IsLonger() =>
        Assert.AreEqual(1 + 10 + 1 + 65, Timeout(failover: false, Quick with { Burst = 4 }));

    /// <summary>The lossy path alone has 14 tries before the alarm, and the fifteenth two samples later.</summary>
    [TestMethod]
    public void Timeout_WithFailover_HoldsForEachPathAlone() => Assert.AreEqual(1 + 14 + 2, Timeout(failover: true, Quick, Slow));

    private static int Timeout(bool failover, params NetworkPath[] paths)
    {
        Problem problem = ProblemFile.Load(Repository.Example("two-paths"));
        return Liveness.TimeoutSamples(problem with { Paths = paths, Routing = problem.Routing with { Failover = failover } });
    }
}
