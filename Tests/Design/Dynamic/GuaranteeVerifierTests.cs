using Gainc.Design.Dynamic;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Tests.Dynamic;

[TestClass]
public sealed class GuaranteeVerifierTests
{
    private static readonly Problem Problem = Loops.Priced;

    private static readonly Lazy<ClosedSet> Sound = new(() =>
    {
        var setting = new RoutingSetting(Problem, Job.Silent);
        return ClosedSetSearch.Find(
            setting, ScheduleSearch.Best(setting, null, Job.Silent)!, SearchEffort.For(setting, 8), Job.Silent);
    });

    [TestMethod]
    public void SoundSet_Passes() => Assert.IsNull(new GuaranteeVerifier(Problem).FindFault(Sound.Value));

    [TestMethod]
    public void CostToGo_TooLow() => AssertRejected("promises less", region => region with { P = 0.9999 * region.P });

    [TestMethod]
    public void CostToGo_Negative() => AssertRejected("", region => region with { P = -region.P });

    [TestMethod]
    public void Gain_Detuned() => AssertRejected("promises less", region => region with { K = 1.01 * region.K });

    [TestMethod]
    public void Gain_NotANumber() => AssertRejected("", region => region with { K = double.NaN * region.K });

    [TestMethod]
    public void Gain_OnAnUnusedPath() => AssertRejected("does not use", region => region with { Paths = 0 });

    [TestMethod]
    public void Paths_PastMaxPaths() =>
        Assert.Contains("does not allow", Fault(Problem with { Routing = new DynamicRouting(MaxPaths: 1, 8) }, Sound.Value));

    [TestMethod]
    public void Offset_TooLow() => AssertRejected("offset too low", region => region with { Offset = region.Offset - 0.01 });

    [TestMethod]
    public void CostPerSample_Understated() =>
        Assert.Contains("offset too low", Fault(
            Problem, Sound.Value with { CostPerSample = 0.9999 * Sound.Value.CostPerSample }));

    [TestMethod]
    public void Successor_Removed()
    {
        Piece[] pieces = Sound.Value.Steps[0];
        int last = pieces[0].Branching.Successors.Max();

        Assert.Contains("outside the set", Fault(Problem, Sound.Value.WithStep(0, pieces[..last])));
        Assert.Contains("no regions", Fault(Problem, Sound.Value.WithStep(0, [])));
    }

    [TestMethod]
    public void Loop_LossierThanDesignedFor() =>
        Assert.Contains("promises less",
            Fault(Problem with { Paths = [Problem.Paths[0] with { Loss = 0.35 }, Problem.Paths[1]] }, Sound.Value));

    [TestMethod]
    public void ZeroCost_DoesNotProveAnUnweightedModeStable()
    {
        Problem blind = Loops.Small(horizon: null, regions: 1).WithFreePackets() with { StateWeight = Matrix.Build.Dense(2, 2) };
        var idle = new Piece(new Region(0, Matrix.Build.Dense(2, 5), Matrix.Build.Dense(5, 5), 0), new Branching(0, [0, 0]));

        Assert.Contains("no weight sees", Fault(blind, new ClosedSet([[idle]], 0)));
    }

    private static string Fault(Problem problem, ClosedSet set) =>
        new GuaranteeVerifier(problem).FindFault(set) ?? throw new AssertFailedException("The damaged set passed.");

    /// <summary>Damages each piece that sends, in turn.</summary>
    private static void AssertRejected(string reason, Func<Region, Region> damage)
    {
        Piece[] pieces = Sound.Value.Steps[0];
        Piece[] senders = [.. pieces.Where(piece => piece.Region.Paths != 0)];
        Assert.IsNotEmpty(senders);
        foreach (Piece victim in senders)
        {
            Piece[] damaged =
                [.. pieces.Select(piece => ReferenceEquals(piece, victim) ? piece with { Region = damage(piece.Region) } : piece)];
            Assert.Contains(reason, Fault(Problem, Sound.Value.WithStep(0, damaged)));
        }
    }
}
