using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>Numbers and their order are a promise to users, so the page that states them is held against the code.</summary>
[TestClass]
public sealed class FaultPageTests
{
    private static readonly string Page = File.ReadAllText(Repository.File("docs/faults.md"));

    [TestMethod]
    public void Page_GivesEveryFaultAndStateItsNumber()
    {
        foreach (Fault fault in Enum.GetValues<Fault>().Skip(1))
        {
            Assert.Contains($"| {(int)fault} | {fault} |", Page);
        }

        foreach (NodeState state in Enum.GetValues<NodeState>())
        {
            Assert.Contains($"| {(int)state} {state} |", Page);
        }
    }

    [TestMethod]
    public void Page_ListsTheCountersInTheOrderSent()
    {
        string table = Page[Page.IndexOf("| Counter |", StringComparison.Ordinal)..];
        IEnumerable<string> listed =
            table.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(2).Select(row => row.Split('|')[1].Trim());
        CollectionAssert.AreEqual(Enum.GetNames<Counter>().Concat(Enum.GetNames<PathCounter>()).ToList(), listed.ToList());
    }

    [TestMethod]
    public void Counters_HaveRoomForEveryCounter()
    {
        var counters = new Counters(paths: 1);
        Assert.HasCount(Enum.GetValues<Counter>().Length, counters.GeneralValues);
        Assert.HasCount(Enum.GetValues<PathCounter>().Length, counters.PathValues);
    }
}
