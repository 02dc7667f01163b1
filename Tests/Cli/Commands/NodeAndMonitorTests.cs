using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class NodeAndMonitorTests : IDisposable
{
    private readonly LoopbackSite _site = new(["computer", "computer", "computer"]);

    public void Dispose() => _site.Dispose();

    [TestMethod]
    [DataRow("node.cfg", true, "fault 1 ConfigurationMissing")]
    [DataRow("node.cfg", false, "fault 2 ConfigurationDamaged")]
    [DataRow("table.bin", true, "fault 3 TableMissing")]
    [DataRow("table.bin", false, "fault 4 TableDamaged")]
    public void Node_GivesTheFaultOfAMissingOrDamagedFile(string name, bool missing, string fault)
    {
        string file = Path.Combine(_site.Bundle, "actuator", name);
        File.WriteAllBytes(file, File.ReadAllBytes(file)[..^20]);
        if (missing)
        {
            File.Delete(file);
        }

        Tool run = Tool.Run("node", _site.Config("actuator"), "--seconds", "0");
        Assert.AreEqual(2, run.ExitCode);
        Assert.StartsWith($"error: {fault}: ", run.Error);
        Assert.Contains(name, run.Error);
    }

    [TestMethod]
    [DataRow("node")]
    [DataRow("monitor")]
    public void ProblemFile_IsNotTakenForAConfigurationToMend(string command)
    {
        Tool run = Tool.Run(command, _site.Problem, "--seconds", "0");
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains("Name a node's node.cfg", run.Error);
    }

    [TestMethod]
    public void Node_AloneWaitsForItsPeer()
    {
        JsonElement answer = Tool.Answer("node", _site.Config("controller"), "--seconds", "0.1");
        Assert.AreEqual(("waiting", 10), (answer.GetProperty("state").GetString(), answer.GetProperty("fault").GetInt32()));
        Assert.IsGreaterThan(0, answer.GetProperty("counters").GetProperty("syncSent").GetInt32());
    }

    [TestMethod]
    public void Monitor_ShowsAndRecordsANodeWithoutItsKey()
    {
        using var actuator = Child.Gainc("node", _site.Config("actuator"));
        actuator.AwaitLine("waiting");
        Assert.StartsWith("error: fault 7 NoNetwork", Tool.Run("node", _site.Config("actuator"), "--seconds", "0").Error);

        Tool run = Tool.Run("monitor", _site.Bundle, "--seconds", "3", "--out", _site.PathOf("telemetry.csv"));
        Assert.AreEqual(0, run.ExitCode, run.Error);
        Assert.Contains("actuator: waiting, fault 10 NoPeer", run.Output);
        string csv = File.ReadAllText(_site.PathOf("telemetry.csv"));
        Assert.MatchesRegex(@"\n[0-9.]+,actuator,actuator,\w+,0,0,[0-9.]+,waiting,10,", csv);
        Assert.DoesNotContain(File.ReadAllText(Path.Combine(_site.Bundle, "key.txt")).Trim(), run.Output + run.Error + csv,
            StringComparison.OrdinalIgnoreCase);
    }

    [TestMethod]
    public void Monitor_FailsWhenItHearsNobody()
    {
        Tool run = Tool.Run("monitor", _site.Config("relay"), "--seconds", "0");
        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("No node was heard", run.Error);
    }
}
