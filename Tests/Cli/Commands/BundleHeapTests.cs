using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class BundleHeapTests : IDisposable
{
    // A gain for each of many steps, on a plant slow enough that they differ: a large table that can be thinned.
    private const string Long = """
        { "samplePeriod": 0.1, "horizon": 400, "initialState": [1, 1], "cost": { "state": 1, "input": 1 },
          "plant": { "time": "discrete", "A": [[1, 0.01], [0, 1]], "B": [0, 0.01] },
          "paths": [{ "name": "a", "delay": 1, "loss": 0.2 }, { "name": "b", "delay": 4, "loss": 0 }] }
        """;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>Each figure is the least heap in which the whole image started, on a 32-bit build of the interpreter.</summary>
    [TestMethod]
    [DataRow("cart-pole", 0, 55_658)]
    [DataRow("cart-pole", 1, 53_718)]
    public void Estimate_IsALittleOverWhatTheInterpreterNeeded(string example, int node, int measured) =>
        Assert.IsInRange(measured + 2000, measured + 15_000, Needed(Bundle(Repository.Example(example), 100_000).Json, node));

    [TestMethod]
    public void Table_TakesWhatTheHeapLeaves()
    {
        string problem = _scratch.Write("long.json", Long);
        JsonElement whole = Bundle(problem, 1_000_000).Json;
        int bytes = whole.GetProperty("tableBytes").GetInt32(), heap = Needed(whole, 0) - (bytes / 2);
        JsonElement fitted = Bundle(problem, heap).Json;
        Assert.IsTrue(fitted.GetProperty("readyToFlash").GetBoolean());
        Assert.IsInRange(bytes / 4, bytes / 2, fitted.GetProperty("tableBytes").GetInt32());
        Assert.IsLessThanOrEqualTo(heap, Needed(fitted, 0));

        JsonElement forced = Bundle(problem, heap, "--max-bytes", "48KiB").Json;
        Assert.AreEqual(bytes, forced.GetProperty("tableBytes").GetInt32());
        Assert.IsFalse(forced.GetProperty("readyToFlash").GetBoolean());
        Assert.Contains("for the table (--max-bytes)", forced.GetProperty("toFillIn")[0].GetString()!);
    }

    [TestMethod]
    [DataRow(45_000, 100_000, "controller")]
    [DataRow(100_000, 45_000, "actuator")]
    public void NodeThatCannotStart_IsNotReadyToFlash(int controllerHeap, int actuatorHeap, string node)
    {
        JsonElement answer = Bundle(Repository.Example("cart-pole"), controllerHeap, actuatorHeap, []).Json;
        Assert.IsFalse(answer.GetProperty("readyToFlash").GetBoolean());
        Assert.StartsWith($"the heap of {node}:", answer.GetProperty("toFillIn").EnumerateArray().Single().GetString()!);
        Assert.Contains("NOT READY TO FLASH", File.ReadAllText(_scratch.PathOf($"bundle/{node}/FLASH.txt")));
    }

    private static int Needed(JsonElement answer, int node) =>
        answer.GetProperty("nodes")[node].GetProperty("heapNeeded").GetInt32();

    private Tool Bundle(string problem, int heap, params string[] more) => Bundle(problem, heap, 100_000, more);

    private Tool Bundle(string problem, int controllerHeap, int actuatorHeap, string[] more)
    {
        string site = _scratch.Write("site.json", $$"""
            { "wifi": { "ssid": "lab" }, "computer": "192.0.2.9",
              "controller": { "address": "192.0.2.10", "heapBytes": {{controllerHeap}} },
              "actuator": { "address": "192.0.2.11", "heapBytes": {{actuatorHeap}} } }
            """);
        var run = Tool.Run(
            ["bundle", problem, "--board", "esp32-c3", "--site", site, "--out", _scratch.PathOf("bundle"), "--json", .. more]);
        Assert.AreEqual(0, run.ExitCode, run.Error);
        return run;
    }
}
