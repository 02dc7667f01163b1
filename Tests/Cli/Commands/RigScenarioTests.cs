using System.Globalization;
using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

/// <summary>Loads, references and failures, as the commands take and report them.</summary>
[TestClass]
public sealed class RigScenarioTests : IDisposable
{
    // It is tracked about a set point and a trim, and has no limits, which the exported controller leaves out.
    private const string Loop = """
        { "samplePeriod": 0.02, "cost": { "state": [10, 0.01], "input": 1 }, "initialState": [0, 0],
          "plant": { "time": "continuous", "A": [[0, 1], [0, -10]], "B": [0, 240], "noise": [0, 0.001], "C": [[1, 0]],
            "deadTime": 0.03, "sensorNoise": 1e-6, "loadDrift": 1e-6,
            "tracked": [[1, 0]], "setPoint": [2, 0], "trim": 0.5, "referenceMax": 4 },
          "paths": [{ "name": "a", "delay": 1, "loss": 0.2 }, { "name": "b", "delay": 3, "loss": 0.02 }] }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void Commands_AreThoseOfTheExportedControllerFedTheLog()
    {
        string problem = _folder.Write("loop.json", Loop), export = _folder.PathOf("export.json");
        Tool.Answer("design", problem, "--export", export, "--margins", "never");
        Dictionary<string, double[]> log = Log(problem, "--samples", "400", "--load", "-1@150", "--reference", "3@250");
        using var json = JsonDocument.Parse(File.ReadAllText(export));
        JsonElement controller = json.RootElement.GetProperty("controllers")[0];
        Matrix Exported(string name) => Matrix.Build.DenseOfRowArrays(controller.GetProperty(name).Deserialize<double[][]>());
        (Matrix a, Matrix b, Matrix c, Matrix d) = (Exported("A"), Exported("B"), Exported("C"), Exported("D"));

        Vector state = Exported("start").Column(0) * log["y1"][0];
        for (int k = 0; k < 400; k++)
        {
            Vector input = Vector.Build.Dense([log["y1"][k], log["r1"][k] - 2]);
            Vector error = (c * state) + (d * input) - Vector.Build.Dense([log["u_a_1"][k], log["u_b_1"][k], log["bias1"][k]]);
            Assert.AreEqual(0, error.InfinityNorm(), 1e-4, $"sample {k}");
            state = (a * state) + (b * input);
        }

        Assert.AreEqual("v1,y1,load1,r1,bias1,estimate1,estimate2", string.Join(',', log.Keys.Skip(9)));
        Assert.AreEqual(1, log["x1"][^1], 0.03);
    }

    [TestMethod]
    public void Simulate_LoadAndReference_CostWhatTheyDoInTheRig()
    {
        string problem = _folder.Write("loop.json", Loop);
        string[] flags = ["--samples", "200", "--load", "-1@20", "--reference", "4@100"];

        JsonElement costs =
            Tool.Answer(["simulate", problem, "--runs", "2000", "--warm-up", "0", .. flags]).GetProperty("percentiles");
        double rig = Tool.Answer(["rig", problem, "--virtual-time", .. flags]).GetProperty("cost").GetDouble() / 200;

        // The step alone costs 10 × 2² in each of the three samples before any command can act on it.
        Assert.IsGreaterThan(120.0 / 200, costs.GetProperty("min").GetDouble());
        Assert.IsInRange(costs.GetProperty("min").GetDouble(), costs.GetProperty("max").GetDouble(), rig);
    }

    [TestMethod]
    public void Blackout_IsOutlastedOnlyWithFailover()
    {
        string with = Repository.Example("cart-pole-sensors");
        string without = _folder.Write("plain.json", File.ReadAllText(with).Replace("\"failover\": true", "\"failover\": false"));
        string[] flags = ["--samples", "600", "--fault", "blackout:relay@20"];

        Assert.AreEqual(0, Tool.Answer(["simulate", with, "--runs", "200", .. flags]).GetProperty("divergedRuns").GetInt32());
        Assert.Contains("set routing.failover", Tool.Run(["simulate", without, "--runs", "200", .. flags]).Error);
        Assert.AreEqual(1, Tool.Run(["rig", without, "--virtual-time", .. flags]).ExitCode);
        Dictionary<string, double[]> log = Log(with, [.. flags, "--report", _folder.PathOf("run.html")]);
        Assert.AreEqual((1, 0), (log["alive_relay"][19], log["alive_relay"][40]));
        Assert.Contains("believed dead", File.ReadAllText(_folder.PathOf("run.html")));
    }

    [TestMethod]
    public void Report_ShowsTheEstimateTheReferenceTheLoadAndTheBias()
    {
        string problem = _folder.Write("loop.json", Loop);
        Tool.Answer("run", problem, "--virtual-time", "--load", "-1@20", "--reference", "3@100", "--out", _folder.PathOf("out"));

        string page = File.ReadAllText(_folder.PathOf("out/report.html"));
        string[] parts = ["</i>estimate<", "</i>true<", "</i>reference<", "<b>Load</b>", "<b>Bias</b>", "<b>OK</b>"];
        foreach (string shown in parts)
        {
            Assert.Contains(shown, page);
        }
    }

    [TestMethod]
    [DataRow("simulate --reference 5@1", "above plant.referenceMax")]
    [DataRow("simulate --fault stop-actuator@5", "takes only blackouts")]
    [DataRow("rig --load 1,2@5", "as in 0.5@100")]
    [DataRow("rig --true-plant OTHER", "its number of states")]
    public void BadFlag_IsRefusedWithItsCause(string command, string cause)
    {
        string[] words = [.. command.Split(' ').Select(word => word == "OTHER" ? Repository.Example("two-paths") : word)];

        Tool run = Tool.Run([words[0], _folder.Write("loop.json", Loop), .. words[1..]]);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    private Dictionary<string, double[]> Log(string problem, params string[] flags)
    {
        Tool.Answer(["rig", problem, "--virtual-time", "--log", _folder.PathOf("log.csv"), .. flags]);
        string[][] lines = [.. File.ReadLines(_folder.PathOf("log.csv")).Select(line => line.Split(','))];
        return lines[0].Index().ToDictionary(
            column => column.Item,
            column => lines.Skip(1).Select(cells => double.Parse(cells[column.Index], CultureInfo.InvariantCulture)).ToArray());
    }
}
