using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class ProbeCommandTests : IDisposable
{
    private readonly LoopbackSite _site = new(["computer", "computer", "computer"]);

    private string Trace => _site.PathOf("trace.csv");

    public void Dispose() => _site.Dispose();

    [TestMethod]
    public void Probe_WithItsRelayDown_WritesATraceThatFitReads()
    {
        using var actuator = Child.Gainc("node", _site.Config("actuator"));
        actuator.AwaitLine("waiting");
        JsonElement answer =
            Tool.Answer("probe", _site.Bundle, "--out", Trace, "--samples", "20", "--lost-after", "4000", "--wait", "120");
        Assert.AreEqual(("computer", "complete"), (answer.GetProperty("sender").GetString(), answer.GetProperty("ending").GetString()));
        Assert.Contains("long: No probe arrived", answer.GetProperty("warnings").GetRawText());
        actuator.AwaitLine("probing");
        foreach (JsonElement paths in new[] { answer, Tool.Answer("fit", "--trace", Trace) }.Select(
            json => json.GetProperty("paths")))
        {
            CollectionAssert.AreEquivalent(
                new[] { "short 20 0", "long 20 20" },
                paths.EnumerateArray().Select(path => $"{path.GetProperty("name")} {path.GetProperty("sent")} "
                    + $"{path.GetProperty("lost")}").ToArray());
        }
    }

    [TestMethod]
    public void Probe_ThatHearsNobody_SaysSoAndLeavesNoFile()
    {
        Tool run = Tool.Run("probe", _site.Config("controller"), "--out", Trace, "--wait", "0.1");
        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("Nothing was measured, so there is no trace. The actuator is not heard.", run.Error);
        Assert.IsFalse(File.Exists(Trace));
    }

    [TestMethod]
    public void Probe_KeepsAnEarlierTrace()
    {
        File.WriteAllText(Trace, "earlier");
        RequireRefusal("controller", 2, "exists already");
        Assert.AreEqual("earlier", File.ReadAllText(Trace));
    }

    [TestMethod]
    public void Probe_RefusesAnotherNodeAndARunningController()
    {
        RequireRefusal("relay", 2, "Name the controller's folder");
        using var controller = FieldTools.Nodes.DesktopNode.Start(_site.Config("controller"));
        RequireRefusal("controller", 1, "Stop the controller");
    }

    [TestMethod]
    [DataRow("""{ "version": 1, "paths": ["a", "b"] }""", 1, "Nothing was measured")]
    [DataRow("""{ "version": 1, "paths": ["a", "a"] }""", 2, "2 different names")]
    [DataRow("""{ "version": 2, "links": [] }""", 2, "Update gainc")]
    [DataRow(null, 1, "called path1")]
    public void Probe_ChecksThePathsNames(string? names, int exitCode, string says)
    {
        File.Delete(Path.Combine(_site.Bundle, "controller", "paths.json"));
        if (names is not null)
        {
            File.WriteAllText(Path.Combine(_site.Bundle, "controller", "paths.json"), names);
        }

        RequireRefusal("controller", exitCode, says);
    }

    private void RequireRefusal(string node, int exitCode, string says)
    {
        Tool run = Tool.Run("probe", _site.Config(node), "--out", Trace, "--wait", "0.01");
        Assert.AreEqual(exitCode, run.ExitCode, run.Error);
        Assert.Contains(says, run.Error);
    }
}
