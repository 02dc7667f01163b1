using System.Text.Json;
using System.Text.Json.Nodes;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class FailoverOutputTests
{
    [TestMethod]
    public void Design_WithFailover_StatesEachSetAndWhatNoticingCosts()
    {
        using var folder = new ScratchFolder();

        JsonElement answer = Tool.Answer("design", PaperWith(folder, failover: true), "--margins", "never");

        // Computed with NumPy.
        JsonElement[] sets = [.. answer.GetProperty("failover").EnumerateArray()];
        Assert.AreEqual("11 10 01", string.Join(
            ' ', sets.Select(set => string.Concat(set.GetProperty("alive").EnumerateArray()))));
        Assert.AreEqual(
            "189.0 259.3 418.3", string.Join(' ', sets.Select(set => $"{set.GetProperty("costPerSample").GetDouble():0.0}")));
        Assert.IsTrue(sets.All(set => set.GetProperty("stable").GetBoolean()));
        Assert.IsInRange(2, 8, sets[2].GetProperty("noticeSamples").GetDouble());
        Assert.IsInRange(0, 0.08, answer.GetProperty("detection").GetProperty("falseAlarmShare").GetDouble());
        Assert.AreEqual(4, answer.GetProperty("detection").GetProperty("packetsOnAir").GetDouble(), 0.01);
        Assert.AreEqual(0, answer.GetProperty("warnings").GetArrayLength());
    }

    [TestMethod]
    public void Design_WithoutFailover_NamesTheKey()
    {
        using var folder = new ScratchFolder();

        JsonElement answer = Tool.Answer("design", PaperWith(folder, failover: false), "--margins", "never");

        Assert.Contains("routing.failover", answer.GetProperty("warnings")[0].GetString()!);
        Assert.IsFalse(answer.TryGetProperty("failover", out _));
    }

    [TestMethod]
    public void Tradeoff_PacketsOnAir_AreThoseOfTheRig()
    {
        using var folder = new ScratchFolder();
        string problem = Repository.Example("priced");

        JsonElement point = Tool.Answer("tradeoff", problem, "--price", "50", "--out", folder.Root).GetProperty("points")[0];

        double inRig = Tool.Answer("rig", problem, "--virtual-time", "--samples", "3000").GetProperty("packetsOnAir").GetDouble();
        Assert.AreEqual(inRig, point.GetProperty("packetsOnAir").GetDouble(), 0.05);
    }

    [TestMethod]
    public void Design_TheLongestDarkTime_IsSurvivedInTheRigButNotThreeTimesIt()
    {
        string problem = Repository.Example("furuta");
        int stated = Tool.Answer("design", problem, "--margins", "never").GetProperty("maxDarkSamples").GetInt32();
        int Rig(int dark) => Tool.Run([
            "rig", problem, "--virtual-time", "--samples", "1100",
            .. Enumerable.Range(0, 5).SelectMany(i => new[] { "--fault", $"blackout@{(200 * i) + 100}-{(200 * i) + 99 + dark}" }),
        ]).ExitCode;

        Assert.AreEqual(0, Rig(stated));
        Assert.AreEqual(1, Rig(3 * stated));
    }

    private static string PaperWith(ScratchFolder folder, bool failover)
    {
        var options = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
        JsonNode problem = JsonNode.Parse(File.ReadAllText(Repository.Example("two-paths")), documentOptions: options)!;
        (problem["horizon"], problem["plant"]!["noise"], problem["routing"]) =
            ("infinite", 0.001, new JsonObject { ["failover"] = failover });
        string path = Path.Combine(folder.Root, "problem.json");
        File.WriteAllText(path, problem.ToJsonString());
        return path;
    }
}
