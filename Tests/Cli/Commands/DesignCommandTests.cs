using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class DesignCommandTests
{
    private static readonly string TwoPaths = Repository.Example("two-paths");

    [TestMethod]
    public void Json_PapersExample_HasTheCostGainRadiusAndMargins()
    {
        JsonElement answer = Tool.Answer("design", TwoPaths);

        Assert.AreEqual(36586.40646557252, answer.GetProperty("expectedCost").GetDouble(), 1e-5);
        Assert.AreEqual(20.206770635127207, answer.GetProperty("gain")[1][0].GetDouble(), 1e-8);
        Assert.AreEqual(0.7998, answer.GetProperty("meanSquareRadius").GetDouble(), 1e-4);
        Assert.IsTrue(answer.GetProperty("optimal").GetBoolean());
        Assert.AreEqual("exact", answer.GetProperty("margins").GetProperty("method").GetString());

        // The loop is stable when a loss follows a loss with probability 0.5, and not with 0.6.
        Assert.IsInRange(2, 2.5, answer.GetProperty("margins").GetProperty("paths")[0].GetProperty("maxBurstLength").GetDouble());
    }

    [TestMethod]
    [DataRow("'sensorNoise': 1", "static", "(with the whole state measured exactly)")]
    [DataRow("'loadDrift': 1", "static", "(with no load)")]
    [DataRow("'sensorNoise': 1", "dynamic", "(exact, for the whole loop)")]
    public void Text_OfALoopWithAnEstimator_SaysWhatEachCostIs(string key, string mode, string claim)
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("p.json", $$"""
            { 'samplePeriod': 1, 'plant': { 'time': 'discrete', 'A': 0.9, 'B': 1, 'noise': 1, {{key}} },
              'paths': [{ 'name': 'air', 'delay': 1, 'loss': 0.1 }], 'cost': { 'state': 1, 'input': 1 },
              'routing': { 'mode': '{{mode}}' } }
            """);

        Assert.Contains(claim, Tool.Run("design", problem, "--margins", "never").Output);
    }

    [TestMethod]
    public void Text_MarginsNever_LeavesThemOut()
    {
        Assert.Contains("Mean burst up to", Tool.Run("design", TwoPaths).Output);
        string output = Tool.Run("design", TwoPaths, "--margins", "never").Output;

        Assert.Contains("36,586.41", output);
        Assert.DoesNotContain("Mean burst up to", output);
    }

    [TestMethod]
    public void Table_OfALoopThatComesToRestOnAFreePath_IsWritten()
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("p.json", """
            { "samplePeriod": 1, "plant": { "time": "discrete", "A": [[0.6, 1.1], [-0.8, 0.3]], "B": [0.2, 1.1] },
              "paths": [{ "name": "free", "delay": 1, "loss": 0.05 }, { "name": "paid", "delay": 1, "loss": 0.1, "price": 10 }],
              "cost": { "state": 1, "input": 5 }, "routing": { "mode": "dynamic" } }
            """);

        JsonElement table = Tool.Answer("design", problem, "--out", folder.Root).GetProperty("table");

        Assert.AreEqual(0, table.GetProperty("costChange").GetDouble(), 1e-6);
    }

    [TestMethod]
    public void Export_Schedule_HasEveryStepWithItsPaths()
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("p.json", Scalar(loss: 0, """ "horizon": 2, "routing": { "schedule": [["wire"], []] } """));

        Tool.Answer("design", problem, "--export", folder.PathOf("out/design.json"));

        // Worked by hand from P(2) = diag(1, 0). The packet in flight is the second state.
        Assert.AreEqual(
            """{"version":1,"cyclic":false,"steps":[[{"paths":[1],"K":[[-2,-1]],"P":[[13,6],[6,3]],"offset":7}],"""
            + """[{"paths":[0],"K":[[0,0]],"P":[[5,2],[2,1]],"offset":0}]]}""",
            Rounded(File.ReadAllText(folder.PathOf("out/design.json"))));
    }

    [TestMethod]
    public void ExitCode_TooLossy_IsThreeOnlyForAnInfiniteHorizon()
    {
        using var folder = new ScratchFolder();

        Tool forEver = Tool.Run("design", folder.Write("a.json", Scalar(loss: 0.5, "")));
        Tool finite = Tool.Run("design", folder.Write("b.json", Scalar(loss: 0.5, """ "horizon": 5000 """)), "--json");

        Assert.AreEqual(3, forEver.ExitCode);
        Assert.Contains("up to 7% loss on 'wire'", forEver.Error);
        Assert.AreEqual(0, finite.ExitCode, finite.Error);
        Assert.AreEqual(JsonValueKind.Null, finite.Json.GetProperty("expectedCost").ValueKind);
        Assert.Contains("explodes", finite.Json.GetProperty("warnings")[0].GetString()!);
    }

    [TestMethod]
    public void MaxPackets_StaticProblem_IsPricedToKeepTheBudget()
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("p.json", Scalar(loss: 0, """ "horizon": 20 """));

        JsonElement answer = Tool.Answer("design", problem, "--max-packets", "0.3", "--out", folder.Root);

        Assert.IsInRange(0.01, 0.3, answer.GetProperty("packetsPerSample").GetDouble());
        Assert.AreEqual(new FileInfo(folder.PathOf("table.bin")).Length, answer.GetProperty("tableBytes").GetInt64());
    }

    private static string Rounded(string json) =>
        System.Text.RegularExpressions.Regex.Replace(
            json, @"\d+\.\d+", number => FormattableString.Invariant($"{JsonSerializer.Deserialize<double>(number.Value):G12}"));

    private static string Scalar(double loss, string more) => FormattableString.Invariant($$"""
        {
          "samplePeriod": 0.1, "plant": { "time": "discrete", "A": 2, "B": 1 }, "cost": { "state": 1, "input": 1 },
          "paths": [{ "name": "wire", "delay": 1, "loss": {{loss}}, "price": 7 }], {{more}}
        }
        """);
}
