using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

/// <summary>A site with a real plant, through `bundle` and `rig`.</summary>
[TestClass]
public sealed class SiteLoopTests : IDisposable
{
    private const string Site = """
        { "wifi": { "ssid": "lab" }, "computer": "192.0.2.20", "plant": { "kind": "io" },
          "controller": { "address": "192.0.2.51", "sensors": [SENSORS] },
          "actuator": { "address": "192.0.2.52", "pins": { "stop": 18 },
            "outputs": [{ "pin": 25, "directionPin": 26, "range": [0, 20] }] } }
        """;

    private const string First = """{ "pin": 36, "scale": 0.0005, "offset": -1.024, "noise": 1 }""";
    private const string Second = """{ "encoder": { "a": 32, "b": 33 }, "countsPerTurn": 4096 }""";
    private const string FurutaSensors = $$"""{{First}}, {{Second}}, { "derivativeOf": 1 }, { "derivativeOf": 2 }""";
    private const string CartPoleSensors = $$"""{{First}}, { "derivativeOf": 1 }, {{Second}}, { "derivativeOf": 3 }""";

    private static readonly string Furuta = Repository.File("Tests/Deployment/Problems/furuta.json");
    private static readonly string CartPole = Repository.File("Tests/Deployment/Problems/cart-pole.json");

    private readonly ScratchFolder _scratch = new();

    private string Out => _scratch.PathOf("bundle");

    public void Dispose() => _scratch.Dispose();

    [TestMethod]
    public void UnstableLoop_IsNotReadyToFlashAndFallsInTheRig()
    {
        JsonElement answer = Bundle(Furuta, FurutaSensors).Json;
        Assert.IsFalse(answer.GetProperty("readyToFlash").GetBoolean());
        Assert.AreEqual(1.147, answer.GetProperty("siteLoop").GetProperty("meanSquareRadius").GetDouble(), 0.0005);
        Assert.Contains("\"C\": [\"arm\", \"pendulum\"]", answer.GetProperty("toFillIn").EnumerateArray().Single().GetString()!);
        Assert.Contains("is unstable", File.ReadAllText(Path.Combine(Out, "actuator", "FLASH.txt")));

        Tool rig = Tool.Run("rig", Furuta, "--bundle", Out);
        Assert.AreEqual(1, rig.ExitCode);
        Assert.Contains("As 'gainc bundle' says, the loop that this site makes is unstable", rig.Output);
    }

    [TestMethod]
    public void UnstableLoop_IsNotUploadedUntilItIsCured()
    {
        string site = Site.Replace("192.0.2.", "127.0.0.");
        Bundle(Furuta, FurutaSensors, site);
        Tool upload = Tool.Run("upload", Out);
        Assert.AreEqual(1, upload.ExitCode);
        Assert.Contains("Nothing was sent, because the loop that this site makes is unstable", upload.Error);

        Bundle(CartPole, CartPoleSensors, site);
        Deployment.Bundles.Bundle.RequireStable(Out);
    }

    [TestMethod]
    public void UnstableLoop_IsOnlyAWarningWhileThePlantIsSimulated()
    {
        Tool run = Bundle(Furuta, FurutaSensors, Site.Replace("\"io\"", "\"rig\""));
        Assert.IsTrue(run.Json.GetProperty("readyToFlash").GetBoolean());
        Assert.Contains("Once it controls the real plant, the loop that this site makes is unstable", run.Error);
    }

    [TestMethod]
    public void Rehearsal_CostsWhatTheBundleStatedAndNoticesAnEditedSite()
    {
        JsonElement answer = Bundle(CartPole, CartPoleSensors).Json, loop = answer.GetProperty("siteLoop");
        Assert.IsTrue(answer.GetProperty("readyToFlash").GetBoolean());
        Assert.AreEqual(0.0401, loop.GetProperty("designCost").GetDouble(), 0.0001);

        Tool rig = Tool.Run("rig", CartPole, "--bundle", Out, "--samples", "10000", "--json");
        double stated = 10_000 * loop.GetProperty("cost").GetDouble();
        Assert.AreEqual(stated, rig.Json.GetProperty("sitePredictedCost").GetDouble(), 1e-6);
        Assert.AreEqual(stated, rig.Json.GetProperty("cost").GetDouble(), 0.1 * stated);
        Assert.DoesNotContain("does not match", rig.Error);

        string site = Path.Combine(Out, "site.json");
        File.WriteAllText(site, File.ReadAllText(site).Replace("4096", "8192"));
        Assert.Contains("does not match site.json", Tool.Run("rig", CartPole, "--bundle", Out).Error);
    }

    [TestMethod]
    public void Rehearsal_OfAFiniteHorizonEndsInGoodOrder()
    {
        string problem = _scratch.Write("finite.json", File.ReadAllText(CartPole).Replace("\"infinite\"", "200"));
        Bundle(problem, CartPoleSensors);
        Tool rig = Tool.Run("rig", problem, "--bundle", Out);
        Assert.AreEqual(0, rig.ExitCode, rig.Error);
    }

    private Tool Bundle(string problem, string sensors, string site = Site)
    {
        string file = _scratch.Write("site.json", site.Replace("SENSORS", sensors));
        Tool run = Tool.Run("bundle", problem, "--board", "esp32", "--site", file, "--out", Out, "--json");
        Assert.AreEqual(0, run.ExitCode, run.Error);
        return run;
    }
}
