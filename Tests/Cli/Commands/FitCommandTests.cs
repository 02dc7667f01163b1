using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class FitCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _problem;
    private readonly string _trace;

    // Node 1 loses every fourth packet and takes 20 ms; node 2 loses none and takes 240 ms.
    public FitCommandTests()
    {
        _problem = _folder.Write("loop.json", File.ReadAllText(Repository.Example("two-paths")));
        _trace = _folder.Write("a=b.csv", "node,seq,sent_ms,delay_ms\n"
            + string.Concat(
            Enumerable.Range(0, 2000).Select(k => $"1,{k},{50 * k},{(k % 4 == 1 ? "" : "20")}\n2,{k},{50 * k},240\n")));
    }

    private string[] BothPaths =>
        ["fit", "--trace", $"short={_trace}", "--trace", $"long={_trace}", _problem, "--where", "short:node=1", "--where",
            "long:node=2"];

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void Fit_WithoutAProblem_CountsEverySource()
    {
        JsonElement paths = Tool.Answer("fit", "--trace", _trace).GetProperty("paths");
        Assert.AreEqual("1 2000 500 0|2 2000 0 ", Row(paths, "name", "sent", "lost", "lossAfterLoss"));
    }

    [TestMethod]
    public void Fit_PathWithAnEqualsSignInItsName_IsToldFromItsFile() => Assert.AreEqual(
        "ch=6 500",
        Row(Tool.Answer("fit", "--trace", $"ch=6={_trace}", "--where", "node=1").GetProperty("paths"), "name", "lost"));

    [TestMethod]
    public void Fit_SeveralTracesAfterOneFlag_LeavesTheProblemThatFollows()
    {
        string[] oneFlag = [.. BothPaths[..3], .. BothPaths[4..]];
        Assert.AreEqual("short 1|long 5", Row(Tool.Answer(oneFlag).GetProperty("paths"), "name", "delay"));
    }

    [TestMethod]
    public void Fit_WritesAProblemThatDesignsToItsCost()
    {
        string before = File.ReadAllText(_problem);
        JsonElement fit = Tool.Answer([.. BothPaths, "--out", _folder.PathOf("fitted.json")]);
        Assert.AreEqual("short 1 0.25|long 5 0.000249875", Row(fit.GetProperty("paths"), "name", "delay", "loss"));

        // The same paths with no loss at all on the long one cost 36,586.41.
        double cost = fit.GetProperty("expectedCost").GetDouble();
        Assert.IsInRange(36_586.41, 36_700, cost);
        Assert.AreEqual(cost, Tool.Answer("design", _folder.PathOf("fitted.json")).GetProperty("expectedCost").GetDouble(), 1e-6);
        Assert.AreEqual(before, File.ReadAllText(_problem));
        Assert.Contains("<svg", File.ReadAllText(_folder.PathOf("fitted.html")));
    }

    [TestMethod]
    public void Fit_OfARigsLog_FindsItsLossesAndBursts()
    {
        string log = _folder.PathOf("log.csv"), fitted = _folder.PathOf("fitted.json");
        string trace = _folder.Write("t.csv",
            "ok\n" + string.Concat(Enumerable.Range(0, 300).Select(k => k % 20 is 8 or 9 ? "0\n" : "1\n")));
        Tool.Answer("rig", _problem, "--virtual-time", "--trace", $"short={trace}", "--log", log);

        JsonElement paths = Tool.Answer("fit", _problem, "--trace", log, "--out", fitted).GetProperty("paths");

        Assert.AreEqual("short 299 30 2|long 295 0 ", Row(paths, "name", "sent", "lost", "burst"));
        Assert.Contains("\"burst\": 2", File.ReadAllText(fitted));
        Assert.Contains("\"failover\": true", File.ReadAllText(fitted));
    }

    [TestMethod]
    public void StepTime_LengthensTheDeadline() =>
        Assert.AreEqual("1|6", Row(Tool.Answer([.. BothPaths, "--step-time", "12"]).GetProperty("paths"), "delay"));

    [TestMethod]
    [DataRow("--out", "loop.json")]
    [DataRow("--out", "a=b.csv")]
    [DataRow("--plot", "./loop.json")]
    public void Output_NeverReplacesAnInput(string flag, string name)
    {
        string before = File.ReadAllText(_folder.PathOf(name));
        Assert.AreEqual(2, Tool.Run([.. BothPaths, flag, _folder.PathOf(name)]).ExitCode);
        Assert.AreEqual(before, File.ReadAllText(_folder.PathOf(name)));
    }

    [TestMethod]
    [DataRow("--trace", "shrot=x.csv", "Did you mean 'short'?")]
    [DataRow("--where", "short:node=3", "No packet")]
    [DataRow("--where", "lung:node=3", "no column 'lung:node'")]
    [DataRow("--column", "lag=delay_ms", "ROLE=NAME")]
    [DataRow("--delay-unit", "weeks", "ms")]
    [DataRow("--round-trip", "third", "whole or half")]
    [DataRow("--sent", "1,000", "digits only")]
    [DataRow("--sent", "short:10", "spans 2000")]
    [DataRow("--one-way", "up", "send or receive")]
    [DataRow("--step-time", "-1", "milliseconds")]
    public void BadFlag_IsRefusedWithItsRemedy(string flag, string value, string remedy)
    {
        Tool run = Tool.Run([.. BothPaths, flag, value]);
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(remedy, run.Error);
    }

    [TestMethod]
    public void MisplacedFile_IsRefusedWithItsRemedy()
    {
        Assert.Contains("a --trace of its own", Tool.Run("fit", "--trace", $"short={_trace}", "--json", "long=other.csv").Error);
        Assert.Contains("End --out in .json", Tool.Run([.. BothPaths, "--out", _folder.PathOf("fitted.html")]).Error);
    }

    [TestMethod]
    public void SourceName_StaysTextOnThePage()
    {
        Tool.Answer(
            "fit", "--trace", _folder.Write("b.csv", "path,rtt_ms\n<script>,4\n<script>,\n"), "--plot", _folder.PathOf("b.html"));
        Assert.DoesNotContain("<script", File.ReadAllText(_folder.PathOf("b.html")));
    }

    private static string Row(JsonElement paths, params string[] keys) =>
        string.Join('|', paths.EnumerateArray().Select(path => string.Join(' ', keys.Select(key => path.GetProperty(key)))));
}
