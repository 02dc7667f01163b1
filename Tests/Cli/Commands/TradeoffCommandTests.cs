using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class TradeoffCommandTests
{
    private static readonly string[] OnePrice = ["--price", "0"];

    [TestMethod]
    public void Priced_BeatsTheSchedulesAtTheSameRate()
    {
        using var folder = new ScratchFolder();

        JsonElement answer =
            Tool.Answer("tradeoff", Repository.Example("priced"), "--price", "50", "--price", "0", "--out", folder.Root);

        (double Packets, double Cost)[] points = Figures(answer, "points"), schedules = Figures(answer, "schedules");
        Assert.AreEqual(2, points[0].Packets);
        Assert.AreEqual(189.0, points[0].Cost, 4);
        Assert.IsLessThan(0.9, points[1].Packets);
        Assert.AreEqual(189.0, schedules[^1].Cost, 0.01);
        Assert.AreEqual(273.0 - (50 * 4 / 3.0), schedules.Single(schedule => schedule.Packets == 4 / 3.0).Cost, 0.05);
        Assert.IsTrue(schedules.Where(schedule => schedule.Packets <= 1).All(schedule => schedule.Cost > points[1].Cost));
        Assert.Contains("<svg", File.ReadAllText(folder.PathOf("tradeoff.html")));
    }

    [TestMethod]
    public void MaxPackets_FindsAPriceThatHoldsOnFreshNoise()
    {
        using var folder = new ScratchFolder();

        JsonElement answer = Tool.Answer(["tradeoff", Scalar(folder), "--max-packets", "0.5", "--out", folder.Root, .. OnePrice]);

        string priced = Scalar(folder, price: answer.GetProperty("price").GetDouble());
        Assert.IsInRange(0.47, 0.5, answer.GetProperty("packetsPerSample").GetDouble());
        JsonElement fresh = Tool.Answer("simulate", priced, "--runs", "200", "--samples", "3000", "--seed", "7");
        Assert.IsInRange(0.47, 0.503, fresh.GetProperty("packetsPerSample").GetDouble());
    }

    [TestMethod]
    public void DefaultSweep_SpansTheUsefulPricesAndEscapesNames()
    {
        using var folder = new ScratchFolder();

        (double Packets, double Cost)[] points = Figures(Tool.Answer("tradeoff", Scalar(folder), "--out", folder.Root), "points");

        Assert.AreEqual(1, points[0].Packets);
        Assert.IsLessThan(0.3, points[^1].Packets);
        Assert.IsGreaterThan(points[0].Cost, points[^1].Cost);
        Assert.DoesNotContain("<radio>", File.ReadAllText(folder.PathOf("tradeoff.html")));
    }

    [TestMethod]
    [DataRow("--max-packets", "0", "above 0")]
    [DataRow("--max-packets", "0.001", "the fewest found")]
    [DataRow("--price", "-1", "from 0")]
    public void BadFlag_IsRefused(string flag, string value, string remedy)
    {
        using var folder = new ScratchFolder();

        Tool run = Tool.Run("tradeoff", Scalar(folder), flag, value, "--out", folder.Root);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(remedy, run.Error);
    }

    [TestMethod]
    public void NoNoiseForEver_IsRefused()
    {
        using var folder = new ScratchFolder();

        Tool run = Tool.Run("tradeoff", Scalar(folder, noise: 0), "--out", folder.Root);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains("plant.noise", run.Error);
    }

    private static (double Packets, double Cost)[] Figures(JsonElement answer, string key) =>
    [
        .. answer.GetProperty(key).EnumerateArray()
            .Select(point => (point.GetProperty("packetsPerSample").GetDouble(), point.GetProperty("controlCost").GetDouble())),
    ];

    private static string Scalar(ScratchFolder folder, double price = 0, double noise = 1) => folder.Write("scalar.json", $$"""
        {
          "samplePeriod": 0.05,
          "plant": { "time": "discrete", "A": 1.1, "B": 1, "noise": {{noise}} },
          "paths": [{ "name": "<radio>", "delay": 1, "loss": 0.1, "price": {{price}} }],
          "cost": { "state": 1, "input": 1 },
          "routing": { "mode": "dynamic", "regions": 6 }
        }
        """);
}
