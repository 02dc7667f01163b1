using Gainc.Simulation.Rig;

namespace Gainc.Simulation.Tests.Rig;

[TestClass]
public sealed class RigAirtimeTests
{
    [TestMethod]
    public void PricedLoop_WithAllItsSyncAndReceipts_PutsLittleMoreThanItsCommandsOnTheAir()
    {
        const int Samples = 6000;
        var rig = TestRig.Example("priced");
        RigResult result = rig.Run(rig.Plan(Samples));

        Assert.IsLessThanOrEqualTo(1.2, result.PacketsOnAir!.Value);
        Assert.IsLessThanOrEqualTo(260, result.Cost / Samples);
        Assert.IsEmpty(result.Events);
    }
}
