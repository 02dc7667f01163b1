using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

/// <summary>Slips at the command line that could pass without a word.</summary>
[TestClass]
public sealed class FlagMistakeTests
{
    private static readonly string TwoPaths = Repository.Example("two-paths");

    [TestMethod]
    [DataRow("tradeoff", "--price", "10,20", "repeat --price")]
    [DataRow("simulate", "--runs", "1,000", "thousands separator")]
    [DataRow("simulate", "--runs", "1.000", "thousands separator")]
    [DataRow("simulate", "--seed", "abc", "a whole number")]
    [DataRow("design", "--export", "--emit-csharp", "needs a file name")]
    [DataRow("tradeoff", "--out", "", "needs a folder")]
    public void Value_Doubtful_IsRefused(string command, string flag, string value, string remedy)
    {
        Tool run = Tool.Run(command, TwoPaths, flag, value, "--json");

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(remedy, run.Json.GetProperty("error").GetString()!);
    }

    [TestMethod]
    public void Runs_WithAnExponent_AreRead() =>
        Assert.AreEqual(100, Tool.Answer("simulate", TwoPaths, "--runs", "1e2").GetProperty("runs").GetInt32());

    [TestMethod]
    public void MaxPackets_DecimalComma_IsADecimal()
    {
        using var folder = new ScratchFolder();
        JsonElement answer = Tool.Answer("design", folder.Write("p.json", Scalar(delay: "1")), "--max-packets", "0,5");

        Assert.IsLessThanOrEqualTo(0.5, answer.GetProperty("packetsPerSample").GetDouble());
    }

    [TestMethod]
    public void Export_OverAProblem_IsRefusedButOverAnExportIsNot()
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write("p.json", Scalar(delay: "1"));

        Assert.AreEqual(2, Tool.Run("design", problem, "--export", problem).ExitCode);
        Assert.AreEqual(Scalar(delay: "1"), File.ReadAllText(problem));
        Tool.Answer("design", problem, "--export", folder.PathOf("design.json"));
        Tool.Answer("design", problem, "--export", folder.PathOf("design.json"));
    }

    [TestMethod]
    public void Problem_EmptyName_SaysSo() => Assert.Contains("problem file is empty", Tool.Run("design", "").Error);

    [TestMethod]
    [DataRow("design")]
    [DataRow("design --max-packets 0.9")]
    [DataRow("compare")]
    [DataRow("simulate --runs 10")]
    [DataRow("tradeoff --price 1 --out OUT")]
    [DataRow("rig --virtual-time")]
    public void Problem_WithAWarning_ShowsItOnce(string command)
    {
        using var folder = new ScratchFolder();
        JsonElement answer = Tool.Answer(
            [.. command.Split(' ').Select(word => word == "OUT" ? folder.Root : word), folder.Write(
                "p.json", Scalar("\"1.2 s\""))]);

        Assert.ContainsSingle(
            warning => warning.GetString()!.Contains("the delay is 2", StringComparison.Ordinal),
            answer.GetProperty("warnings").EnumerateArray());
    }

    [TestMethod]
    [DataRow("design")]
    [DataRow("compare")]
    [DataRow("tradeoff")]
    public void Problem_WithInputLimits_IsToldThatTheyAreLeftOut(string command)
    {
        using var folder = new ScratchFolder();
        string problem = folder.Write(
            "p.json", Scalar("1").Replace("\"noise\"", "\"inputMax\": 1, \"noise\"", StringComparison.Ordinal));
        string[] more = command == "tradeoff" ? ["--price", "1", "--out", folder.Root] : [];

        Assert.Contains("leave out the plant", Tool.Answer([command, problem, .. more]).ToString());
    }

    private static string Scalar(string delay) => $$"""
        { "samplePeriod": 1, "plant": { "time": "discrete", "A": 0.9, "B": 1, "noise": 1 }, "horizon": 10,
          "paths": [{ "name": "wire", "delay": {{delay}}, "loss": 0.1 }], "cost": { "state": 1, "input": 1 } }
        """;
}
