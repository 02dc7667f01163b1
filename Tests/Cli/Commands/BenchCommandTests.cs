using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

/// <summary>set, upload, report and the monitor's recording, over real sockets.</summary>
[TestClass]
public sealed class BenchCommandTests
{
    private static readonly string[] Ends = ["controller", "actuator"];

    [TestMethod]
    public void Recording_OfASteeredRig_SurvivesAKillAndGivesItsReport()
    {
        using var motor = new LiveMotor();
        string bundle = motor.Site.Bundle;
        Assert.Contains("above plant.referenceMax", Refusal(2, "set", bundle, "--reference", "4"));
        Assert.Contains("has 2 values", Refusal(2, "set", bundle, "--reference", "1,1"));
        Assert.Contains("the loop is running", Refusal(1, "set", bundle, "--zero"));
        Assert.AreEqual("reference", Tool.Answer("set", bundle, "--reference", "-1.5", "--ramp", "0.5").GetProperty(
            "confirmed")[0].GetString());
        File.WriteAllText(motor.Site.PathOf("steps.csv"), "t,r\n1,-1.5\n1,1\n2,1\n");
        Tool.Answer("set", bundle, "--follow", motor.Site.PathOf("steps.csv"));
        Child.Await(() => Rows(motor).Count(
            row => row.Split(',').ElementAtOrDefault(12) == "1") > 200, () => "The reference was not recorded.");
        Tool.Answer("set", bundle, "--stop");
        Assert.Contains("no sensor that can be zeroed", Refusal(1, "set", bundle, "--zero"));
        motor.Monitor.Kill();

        JsonElement report = Tool.Answer("report", motor.Site.Problem, motor.Recording);
        Assert.IsTrue(report.GetProperty("model").GetProperty("fits").GetBoolean(), report.ToString());
        Assert.AreEqual(0.2, report.GetProperty("paths")[0].GetProperty("measuredLoss").GetDouble(), 0.1);
        Assert.Contains("The model fits", File.ReadAllText(motor.Site.PathOf("run.html")));
        Assert.Contains("exists already", Refusal(2, "monitor", bundle, "--record", motor.Recording, "--seconds", "0"));
    }

    [TestMethod]
    public void Upload_RetunesNodesOnAComputer_AndTheStopOutlastsTheirProcesses()
    {
        using var site = new LoopbackSite(["computer", "computer", "computer"]);
        foreach (string file in Ends.SelectMany(node => Directory.GetFiles(Path.Combine(site.Bundle, node))))
        {
            string copy = site.PathOf(Path.GetRelativePath(site.Bundle, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        byte[] uploaded;
        using (Child controller = Child.Gainc("node", site.PathOf("controller")))
        using (Child actuator = Child.Gainc("node", site.PathOf("actuator")))
        {
            using (Child monitor = Child.Gainc("monitor", site.Bundle, "--web", "--record", site.PathOf("run.csv")))
            {
                monitor.AwaitLine("controller: live");
                monitor.AwaitLine("actuator: live");
                uploaded = Retune(site, "\"input\": 1", "\"input\": 3");
                Assert.Contains("gainc set --stop", Refusal(1, "upload", site.Bundle));
                Tool.Answer("set", site.Bundle, "--stop");
                JsonElement answer = Tool.Answer("upload", site.Bundle);
                Assert.IsTrue(answer.GetProperty("nodes").EnumerateArray().All(node => node.GetProperty("changed").GetBoolean()));
                Assert.AreEqual(0, answer.GetProperty("warnings").GetArrayLength());
                controller.AwaitLine($"with table {answer.GetProperty("table").GetString()}");
                monitor.AwaitLine("The recording ended when the table changed");
            }

            Retune(site, "\"input\": 3", "\"input\": 5");
            string error = Refusal(1, "monitor", site.Bundle, "--record", site.PathOf("none.csv"), "--seconds", "2");
            Assert.Contains("Stop the loop and run 'gainc upload'", error);
            Assert.IsFalse(File.Exists(site.PathOf("none.csv")));
        }

        foreach (string node in Ends)
        {
            CollectionAssert.AreEqual(uploaded, File.ReadAllBytes(site.PathOf($"{node}/table.bin")));
            Assert.AreEqual(22, Tool.Answer("node", site.PathOf(node), "--seconds", "0").GetProperty("fault").GetInt32());
        }
    }

    [TestMethod]
    public void Set_FailsWhenNoNodeConfirms()
    {
        using var site = new LoopbackSite(["computer", "computer", "computer"]);
        string error = Refusal(1, "set", site.Config("relay"), "--stop");
        Assert.Contains("No answer came from the controller at 127.0.0.1", error);
        Assert.Contains("use the emergency stop", error);
    }

    [TestMethod]
    [DataRow("set BUNDLE --stop --start", "--stop cannot go with --start")]
    [DataRow("set BUNDLE --ramp 1", "Give that too")]
    [DataRow("set BUNDLE --reference one", "not 'one'")]
    [DataRow("set BUNDLE --reference 1", "follows no reference")]
    [DataRow("set PROBLEM --stop", "is not a bundle")]
    [DataRow("upload PROBLEM", "is not a bundle")]
    [DataRow("monitor BUNDLE --port 8080", "--web")]
    [DataRow("report PROBLEM PROBLEM", "is not a recording")]
    public void Mistake_IsRefusedBeforeAnythingIsSent(string command, string reason)
    {
        using var site = new LoopbackSite(["computer", "computer", "computer"]);
        IEnumerable<string> words = command.Split(' ')
            .Select(word => word switch { "BUNDLE" => site.Bundle, "PROBLEM" => site.Problem, _ => word });
        Assert.Contains(reason, Refusal(2, [.. words]));
    }

    /// <returns>The new table.</returns>
    private static byte[] Retune(LoopbackSite site, string weight, string newWeight)
    {
        File.WriteAllText(site.Problem, File.ReadAllText(site.Problem).Replace(weight, newWeight));
        Tool.Answer("bundle", site.Problem, "--board", Deployment.Sites.BoardProfile.All[0].Name, "--out", site.Bundle);
        return File.ReadAllBytes(Path.Combine(site.Bundle, "table.bin"));
    }

    private static string[] Rows(LiveMotor motor)
    {
        using var reader = new StreamReader(new FileStream(motor.Recording, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return reader.ReadToEnd().Split('\n');
    }

    private static string Refusal(int exitCode, params string[] arguments)
    {
        Tool run = Tool.Run(arguments);
        Assert.AreEqual(exitCode, run.ExitCode, run.Error);
        return run.Error;
    }
}
