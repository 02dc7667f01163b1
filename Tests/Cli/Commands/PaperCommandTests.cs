using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class PaperCommandTests
{
    [TestMethod]
    public void Paper_GivesTheTableAndThreeFigures()
    {
        using var folder = new ScratchFolder();

        JsonElement answer = Tool.Answer("paper", "--out", folder.Root);

        JsonElement[] rows = [.. answer.GetProperty("rows").EnumerateArray()];
        double[] fromNumPy = [49_918.41, 80_220.67, 36_586.41];
        foreach ((JsonElement row, double expected) in rows.Zip(fromNumPy))
        {
            Assert.AreEqual(expected, row.GetProperty("expectedCost").GetDouble(), 0.01);
            Assert.AreEqual(expected, row.GetProperty("meanCost").GetDouble(), 0.05 * expected);
        }

        bool[] Column(string key) => [.. rows.Select(row => row.GetProperty(key).GetBoolean())];
        CollectionAssert.AreEqual(new[] { false, true, true }, Column("agrees"));
        CollectionAssert.AreEqual(new[] { true, false, false }, Column("heavyTailed"));
        string page = File.ReadAllText(folder.PathOf("paper.html"));
        Assert.AreEqual(3, page.AsSpan().Count("<figure>"));
        Assert.Contains("would need a loss of 40.", page);
    }

    [TestMethod]
    public void Paper_MoreRunsThanCanBeDrawn_IsRefused() => Assert.AreEqual(2, Tool.Run("paper", "--runs", "1000000").ExitCode);
}
