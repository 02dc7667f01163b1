using System.Globalization;
using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class RigCommandTests : IDisposable
{
    private static readonly string TwoPaths = Repository.Example("two-paths");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void Log_HasTheContractsColumnsAndAgreesWithTheAnswer()
    {
        string log = _folder.PathOf("log.csv"), again = _folder.PathOf("again.csv");
        string[] arguments = ["rig", TwoPaths, "--virtual-time", "--samples", "50", "--seed", "4", "--duplicate", "20%",
            "--corrupt", "0.05", "--jitter", "30"];
        Tool first = Tool.Run([.. arguments, "--json", "--log", again]);
        JsonElement answer = Tool.Answer([.. arguments, "--log", log]);
        Assert.AreEqual(File.ReadAllText(again), File.ReadAllText(log));
        Assert.AreEqual(first.Json.GetRawText().Replace("again.csv", "log.csv"), answer.GetRawText());

        string[] lines = File.ReadAllLines(log);
        Assert.AreEqual("k,x1,x2,x3,x4,sent_short,u_short_1,arrived_short,sent_long,u_long_1,arrived_long,v1", lines[0]);
        double[][] rows = [.. lines.Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        CollectionAssert.AreEqual(Enumerable.Range(0, 50).ToArray(), rows.Select(row => (int)row[0]).ToArray());
        CollectionAssert.AreEqual(new double[] { 1, 1, 1, 1 }, rows[0][1..5]);
        double cost = rows.Sum(row => new[] { 1, 2, 3, 4, 6, 9 }.Sum(column => row[column] * row[column]));
        Assert.AreEqual(cost, answer.GetProperty("cost").GetDouble(), 1e-12 * cost);
        Assert.AreEqual(0, answer.GetProperty("overruns").GetInt32());

        JsonElement path = answer.GetProperty("paths")[1];
        Assert.AreEqual("long", path.GetProperty("name").GetString());
        Assert.AreEqual((rows.Sum(row => row[8]), rows.Sum(row => row[10])),
            (path.GetProperty("sent").GetDouble(), path.GetProperty("applied").GetDouble()));
        Assert.IsGreaterThan(0, path.GetProperty("late").GetInt32() * path.GetProperty("duplicate").GetInt32());
    }

    [TestMethod]
    public void Log_KeepsAPathsNameInOneCell()
    {
        string problem = _folder.Write("odd.json", File.ReadAllText(TwoPaths).Replace("\"short\"", "\"=a,\\\"b\\\"@1\""));
        Tool.Answer("rig", problem, "--virtual-time", "--samples", "9", "--fault", "blackout:=a,\"b\"@1@2-3", "--log",
            _folder.PathOf("log.csv"));
        Assert.Contains(",\"sent_=a,\"\"b\"\"@1\",\"u_=a,\"\"b\"\"@1_1\",", File.ReadLines(_folder.PathOf("log.csv")).First());
    }

    [TestMethod]
    public void Trace_IsReplayedBesideThePrediction()
    {
        string trace = _folder.Write("short.csv", "received\n" + string.Concat(Enumerable.Repeat("1\n1\n1\n0\n0\n", 20)));
        JsonElement answer = Tool.Answer("rig", TwoPaths, "--virtual-time", "--trace", $"short={trace}");
        Assert.AreEqual(180, answer.GetProperty("paths")[0].GetProperty("applied").GetInt32());
        Assert.AreEqual(36_586.41, answer.GetProperty("predictedCost").GetDouble(), 0.01);
        Assert.IsTrue(answer.GetProperty("replayed").GetBoolean());
    }

    [TestMethod]
    public void Run_WritesTheTableLogAndReportAndSaysWhere()
    {
        Tool run = Tool.Run("run", TwoPaths, "--virtual-time", "--samples", "80", "--out", _folder.PathOf("new"));
        Assert.AreEqual(0, run.ExitCode, run.Error);
        Assert.Contains("The plant settled", run.Output);
        foreach (string file in new[] { "table.bin", "log.csv", "report.html" }.Select(
            name => Path.Combine(_folder.PathOf("new"), name)))
        {
            Assert.Contains(file, run.Output);
            Assert.IsGreaterThan(1000, new FileInfo(file).Length);
        }
    }

    [TestMethod]
    public void Peak_OfAStateThatIsStillGrowing_IsItsFinalValue() => Assert.MatchesRegex(
        @"state +(\S+) at the end, \1 at its peak",
        Tool.Run("rig", TwoPaths, "--virtual-time", "--fault", "blackout@5-299").Output);

    [TestMethod]
    public void Divergence_FailsAndKeepsTheLog()
    {
        Tool run = Tool.Run("rig", TwoPaths, "--virtual-time", "--fade", "0.7", "--log", _folder.PathOf("log.csv"), "--json");
        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("The plant diverged", run.Json.GetProperty("error").GetString()!);
        Assert.HasCount(301, File.ReadAllLines(_folder.PathOf("log.csv")));
    }

    [TestMethod]
    [DataRow("320", false)]
    [DataRow("600", true)]
    public void Run_PastTheHorizon_SaysTheSameInItsAnswerExitCodeAndReport(string samples, bool diverged)
    {
        Tool run = Tool.Run("run", TwoPaths, "--virtual-time", "--samples", samples, "--out", _folder.Root, "--json");
        Assert.AreEqual((diverged ? 1 : 0, diverged), (run.ExitCode, run.Json.GetProperty("diverged").GetBoolean()));
        Assert.AreEqual(diverged, File.ReadAllText(_folder.PathOf("report.html")).Contains("The plant diverged"));
    }

    [TestMethod]
    [DataRow("--samples 0", "from 1 to")]
    [DataRow("--duplicate 1.5", "probability")]
    [DataRow("--jitter NaN", "--jitter takes a number")]
    [DataRow("--fault restart-actuator", "KIND@SAMPLE")]
    [DataRow("--fault restart-acuator@5", "restart-actuator")]
    [DataRow("--fault blackout:shrot@5", "blackout:short")]
    [DataRow("--fault stop-relay@300", "last sample is 299")]
    [DataRow("--fault blackout@9-5", "ends before")]
    [DataRow("--safe-output 1,2", "one finite number")]
    [DataRow("--plant localhost", "IPv4")]
    [DataRow("--plant-key some.key", "Give --plant")]
    [DataRow("--bundle nowhere", "not a bundle")]
    [DataRow("--log .", "folder")]
    [DataRow("--log --json", "--log needs a file name")]
    [DataRow("--seed x", "a whole number")]
    [DataRow("--fault restart-actuator@5,restart-relay@9", "its own --fault")]
    public void BadFlag_IsRefusedWithItsRemedy(string flags, string says)
    {
        Tool run = Tool.Run(["rig", TwoPaths, "--virtual-time", .. flags.Split(' ')]);
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(says, run.Error);
    }

    [TestMethod]
    public void Refusal_WritesNothing()
    {
        string key = _folder.PathOf("plant.key");
        Assert.Contains("real time", Tool.Run(
            "rig", TwoPaths, "--virtual-time", "--plant", "127.0.0.1:9", "--plant-key", key).Error);
        Assert.IsFalse(File.Exists(key));
        Assert.Contains("--out needs a folder", Tool.Run("run", TwoPaths, "--virtual-time", "--out", "").Error);
    }

    [TestMethod]
    [DataRow(30, true)]
    [DataRow(2, false)]
    public void Cost_FarAboveThePrediction_IsWarnedOf(int firstLost, bool warned)
    {
        string trace = _folder.Write(
            "short.csv", "received\n" + string.Concat(Enumerable.Range(0, 300).Select(k => k < firstLost ? "0\n" : "1\n")));
        JsonElement answer = Tool.Answer("rig", TwoPaths, "--virtual-time", "--trace", $"short={trace}");
        Assert.AreEqual(warned, answer.GetProperty("cost").GetDouble() > 100 * answer.GetProperty("predictedCost").GetDouble());
        Assert.AreEqual(warned, answer.GetProperty("warnings").GetRawText().Contains("times the prediction"));
    }

    [TestMethod]
    public void Log_NeverReplacesTheProblem()
    {
        string problem = _folder.Write("loop.json", File.ReadAllText(TwoPaths));
        Assert.AreEqual(2, Tool.Run("rig", problem, "--virtual-time", "--log", problem).ExitCode);
        Assert.AreEqual(File.ReadAllText(TwoPaths), File.ReadAllText(problem));
    }
}
