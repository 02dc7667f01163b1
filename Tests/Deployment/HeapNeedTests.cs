using Gainc.Deployment.Memory;
using Gainc.Deployment.Sites;
using Gainc.Design.Designing;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using static Gainc.Deployment.Tests.Rigs;

namespace Gainc.Deployment.Tests;

[TestClass]
public sealed class HeapNeedTests
{
    private static readonly WrittenTable Table =
        TableCompiler.Compile(Designer.Design(CartPole, Job.Silent), TableBudget.Default, Job.Silent).Table;

    /// <summary>On the 32-bit interpreter a signature was measured at 60 bytes.</summary>
    [TestMethod]
    public void Arrays_ArePricedInBlocksAndOnce()
    {
        byte[] signature = new byte[32];
        Assert.AreEqual(60, InterpreterObjects.BytesOf(signature, signature));
    }

    [TestMethod]
    public void EveryKindOfWiring_StartsAndTakesHeap()
    {
        Site bare = SiteFile.Parse("{}", "site.json", CartPole, Devkit);
        Site encoders = SiteFile.Load(Repository.File("Tests/Deployment/Samples/site-v1-encoders.json"), CartPole, Devkit);
        foreach (Site site in new[] { encoders, Wire(CartPole, ManualSensors()) })
        {
            Assert.IsInRange(Peak(bare) + 500, Peak(bare) + 8000, Peak(site));
        }

        static long Peak(Site site) => new TableRoom(site, builtIn: false).Needs(Table).Max(need => need.Peak);
    }
}
