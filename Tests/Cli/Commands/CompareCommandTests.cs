using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class CompareCommandTests
{
    private static readonly string TwoPaths = Repository.Example("two-paths");

    [TestMethod]
    public void Json_DelayBeyondDoublePrecision_ClaimsNoCost()
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("far.json", """
            { "samplePeriod": 1, "plant": { "time": "discrete", "A": [[1.7, 1], [0, 1.3]], "B": [0.1, 1] }, "horizon": 200,
              "paths": [{ "name": "far", "delay": 40, "loss": 0 }], "cost": { "state": 1, "input": 1 } }
            """);

        JsonElement policy = Tool.Answer("compare", problem, "--skip", "weighted", "--skip", "periodic", "--skip", "dynamic")
            .GetProperty("policies")[0];

        Assert.Contains("rounding", policy.GetProperty("detail").GetString()!);
        Assert.AreEqual(JsonValueKind.Null, policy.GetProperty("expectedCost").ValueKind);
    }

    [TestMethod]
    public void Json_OwnSchedules_AreRankedWithTheRest()
    {
        JsonElement[] policies =
            [.. Tool.Answer("compare", TwoPaths, "--schedule", "short,long", "--schedule", "none", "--skip", "weighted")
            .GetProperty("policies").EnumerateArray()];

        JsonElement alternating = policies.Single(policy => policy.GetProperty("name").GetString() == "schedule short, long");
        Assert.AreEqual(44948.995212448506, alternating.GetProperty("expectedCost").GetDouble(), 1e-5);
        Assert.AreEqual("schedule none", policies[^1].GetProperty("name").GetString());
        Assert.IsFalse(policies[^1].GetProperty("stable").GetBoolean());
        Assert.IsFalse(policies.Any(policy => policy.GetProperty("kind").GetString() == "weighted"));
    }

    [TestMethod]
    public void Json_PricedPackets_DynamicRoutingSimulatesBelowItsGuarantee()
    {
        JsonElement dynamic = Tool.Answer("compare", Repository.Example("priced"), "--skip", "weighted", "--skip", "periodic")
            .GetProperty("policies")[0];

        Assert.AreEqual("dynamic", dynamic.GetProperty("kind").GetString());
        Assert.IsFalse(dynamic.GetProperty("exact").GetBoolean());
        Assert.IsInRange(189, dynamic.GetProperty("expectedCost").GetDouble(), dynamic.GetProperty("simulatedCost").GetDouble());
    }

    [TestMethod]
    public void Text_UnstablePolicy_IsShownAsUnstable() =>
        Assert.Contains(
            "unstable", Tool.Run("compare", TwoPaths).Output.Split('\n').Single(line => line.Contains("weighted copies")));

    [TestMethod]
    [DataRow("short,lnog", "Did you mean 'long'?")]
    [DataRow("short,,long", "empty step")]
    public void Schedule_Mistyped_IsRefused(string schedule, string says)
    {
        Tool run = Tool.Run("compare", TwoPaths, "--schedule", schedule);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(says, run.Error);
    }
}
