using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class TableOutputTests
{
    private static readonly string[] Design = ["design", Repository.Example("two-paths"), "--margins", "never"];

    [TestMethod]
    public void Out_WritesTheTableAndItsLaw()
    {
        using var folder = new ScratchFolder();

        JsonElement answer = Tool.Answer([.. Design, "--out", folder.Root, "--emit-csharp", "--max-bytes", "4KiB"]);

        byte[] table = File.ReadAllBytes(folder.PathOf("table.bin"));
        string id = $"{BitConverter.ToUInt32(table.AsSpan(^4)):X8}";
        Assert.IsInRange(3500, 4096, table.Length);
        Assert.AreEqual(table.Length, answer.GetProperty("tableBytes").GetInt32());
        Assert.AreEqual(id, answer.GetProperty("table").GetProperty("id").GetString());
        Assert.IsTrue(answer.GetProperty("table").GetProperty("reduced").GetBoolean());
        Assert.AreEqual(36_586.41, answer.GetProperty("table").GetProperty("measuredCost").GetDouble(), 5);
        Assert.Contains($"TableId = 0x{id}", File.ReadAllText(folder.PathOf("GeneratedLaw.cs")));
        Assert.IsLessThan(
            answer.GetProperty("workPerSample")
                .GetDouble(), answer.GetProperty("generatedLaw").GetProperty("workPerSample").GetDouble());
    }

    [TestMethod]
    public void Out_WarnsOnlyOfALawThatNoLongerMatches()
    {
        using var folder = new ScratchFolder();
        Tool.Answer([.. Design, "--out", folder.Root, "--emit-csharp"]);

        Assert.DoesNotContain("another table", Tool.Run([.. Design, "--out", folder.Root]).Error);
        Assert.Contains("another table", Tool.Run([.. Design, "--out", folder.Root, "--max-bytes", "4000"]).Error);
    }

    [TestMethod]
    [DataRow("--max-bytes", "100", "cannot fit in 100 bytes")]
    [DataRow("--max-bytes", "lots", "takes a size")]
    [DataRow("--max-bytes", "0", "takes a size")]
    [DataRow("--max-bytes", "1e12", "takes a size")]
    [DataRow("--max-bytes", "48,000", "takes a size")]
    [DataRow("--tolerance", "NaN", "takes a percentage")]
    public void Out_RefusalLeavesTheOldTable(string option, string value, string cause)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("table.bin", "old");

        Tool run = Tool.Run([.. Design, "--out", folder.Root, option, value]);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.AreEqual("old", File.ReadAllText(path));
    }

    [TestMethod]
    public void Design_WithoutOutStillEstimatesTheWork() => Assert.Contains("Work per sample", Tool.Run(Design).Output);
}
