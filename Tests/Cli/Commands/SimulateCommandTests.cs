using System.Diagnostics;
using System.Text.Json;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class SimulateCommandTests
{
    private static readonly string TwoPaths = Repository.Example("two-paths");

    [TestMethod]
    public void Simulate_Design_GivesTheContractsKeys()
    {
        JsonElement answer = Tool.Answer("simulate", TwoPaths, "--runs", "20000");

        double mean = answer.GetProperty("meanCost").GetDouble();
        Assert.AreEqual(36_586.41, mean, 4 * answer.GetProperty("standardError").GetDouble());
        Assert.AreEqual(mean / 300, answer.GetProperty("costPerSample").GetDouble(), 1e-9);
        Assert.AreEqual(2, answer.GetProperty("packetsPerSample").GetDouble());
        Assert.AreEqual(0, answer.GetProperty("warnings").GetArrayLength());
    }

    [TestMethod]
    public void Simulate_WrittenTable_MeetsTheSameLossesAsItsDesign()
    {
        using var folder = new ScratchFolder();
        Tool.Answer("design", TwoPaths, "--out", folder.Root, "--margins", "never");

        double design = Tool.Answer("simulate", TwoPaths, "--runs", "500").GetProperty("meanCost").GetDouble();
        double table = Tool.Answer("simulate", TwoPaths, "--runs", "500", "--table", folder.PathOf("table.bin"))
            .GetProperty("meanCost").GetDouble();

        Assert.AreEqual(design, table, 1e-4 * design);
    }

    [TestMethod]
    public void Simulate_TraceOfADeadPath_PrintsThePredictionBesideTheReplay()
    {
        using var folder = new ScratchFolder();
        string trace = folder.Write("dead.csv",
            "seq,received\n" + string.Concat(Enumerable.Range(0, 400).Select(row => $"{row},0\n")));
        string[] arguments = ["simulate", TwoPaths, "--runs", "2000", "--trace", $"short={trace}", "--trace", $"long={trace}"];

        JsonElement answer = Tool.Answer(arguments);

        Assert.AreEqual(36_586, answer.GetProperty("predictedCost").GetDouble(), 2000);
        Assert.IsGreaterThan(1e20, answer.GetProperty("replayedCost").GetDouble());
        Assert.AreEqual(2000, answer.GetProperty("divergedRuns").GetInt32());
        Assert.Contains("Predicted    Replayed", Tool.Run(arguments).Output);
    }

    [TestMethod]
    [DataRow("--runs", "0", "from 1 to")]
    [DataRow("--samples", "-5", "from 1 to")]
    [DataRow("--samples", "301", "past the horizon of 300")]
    [DataRow("--warm-up", "300", "leaves none")]
    [DataRow("--table", "absent.bin", "no such file")]
    public void Simulate_BadFlag_IsRefusedWithItsCause(string flag, string value, string cause)
    {
        Tool run = Tool.Run("simulate", TwoPaths, flag, value);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    [TestMethod]
    [DataRow("DOTNET_EnableAVX512")]
    [DataRow("DOTNET_EnableHWIntrinsic")]
    public void Simulate_NarrowerVectorsOnOneCore_GivesTheSameBytes(string switchedOff)
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("loop.json", """
            { "samplePeriod": 0.05, "cost": { "state": [[2, 1], [1, 2]], "input": 1 }, "horizon": 40,
              "plant": { "time": "discrete", "A": [[0.9, 0.2], [0, 0.5]], "B": [0.1, 0.2], "noise": 0.1, "inputMin": -1, "inputMax": 1 },
              "paths": [{ "name": "a", "delay": 1, "loss": 0.3, "price": 1 }, { "name": "b", "delay": 2, "loss": 0.1 }] }
            """);
        Problem problem = ProblemFile.Load(file);
        Region[] regions = RandomDesign.Step(problem, 4, new SeededRandom(3));
        WrittenTable table = TableWriter.Write(RandomDesign.Of(problem, Enumerable.Repeat(regions, 40)));
        File.WriteAllBytes(folder.PathOf("table.bin"), table.Bytes);
        string[] arguments = ["simulate", file, "--table", folder.PathOf("table.bin"), "--runs", "700", "--json"];

        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(CommandTree).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [switchedOff] = "0", ["DOTNET_PROCESSOR_COUNT"] = "1" },
        };
        using Process process = Process.Start(start)!;

        Tool here = Tool.Run(arguments);
        Assert.IsGreaterThan(0, here.Json.GetProperty("saturatedSampleFraction").GetDouble());
        Assert.AreEqual(here.Output, process.StandardOutput.ReadToEnd());
    }
}
