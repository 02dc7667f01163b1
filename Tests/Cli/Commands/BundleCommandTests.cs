using System.Text.Json;
using Gainc.Deployment.Bundles;
using Gainc.Design.CodeGen;
using Gainc.Design.Problems;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class BundleCommandTests : IDisposable
{
    private const string Password = "correct horse";

    private const string Filled = $$"""
        { "wifi": { "ssid": "lab", "password": "{{Password}}" }, "computer": "192.0.2.9",
          "controller": { "address": "192.0.2.10", "serialPort": "/dev/ttyUSB1" }, "actuator": { "on": "rig" } } // mine
        """;

    private static readonly string CartPole = Repository.Example("cart-pole");

    private readonly ScratchFolder _scratch = new();

    private string Out => _scratch.PathOf("bundle");

    public void Dispose() => _scratch.Dispose();

    [TestMethod]
    public void Default_IsARehearsalThatSaysWhatIsMissing()
    {
        JsonElement answer = Run("--json").Json;
        Assert.IsFalse(answer.GetProperty("readyToFlash").GetBoolean());
        Assert.Contains("wifi.ssid", answer.GetProperty("toFillIn")[0].GetString()!);
        Assert.Contains("NOT READY TO FLASH", Read("relay/FLASH.txt"));
        Assert.Contains("gainc node actuator", Read("BUNDLE.txt"));
        Assert.AreEqual(
            "relay", JsonSerializer.Deserialize<JsonElement>(Read("controller/paths.json")).GetProperty("paths")[1].GetString());
        Assert.Contains("*", Read(".gitignore").Split('\n'));
        var bundle = Bundle.Open(Out, ProblemFile.Load(CartPole));
        Assert.IsEmpty(bundle.Warnings);
        Assert.HasCount(
            3, bundle.Site.Nodes.Where(node => LoadedConfig.Load(bundle.ConfigPath(node)).Config.Key.SequenceEqual(bundle.Key)));
    }

    [TestMethod]
    public void Rerun_GivesTheSameBytesUntilANewKeyIsAskedFor()
    {
        Run();
        string[] before = Everything();
        string key = Read("key.txt");
        Assert.IsFalse(Run("--json").Json.GetProperty("newKey").GetBoolean());
        CollectionAssert.AreEqual(before, Everything());
        Assert.Contains("Every node needs its files again", Run("--new-key").Error);
        Assert.AreNotEqual(key, Read("key.txt"));
        Assert.Contains(Read("key.txt").Trim(), Read("relay/node.cfg"));
    }

    [TestMethod]
    public void Rerun_KeepsTheUsersSiteAndTakesItUp()
    {
        Run();
        string key = Read("key.txt");
        Write("site.json", Filled);
        Assert.Contains("does not match site.json", Bundle.Open(Out, ProblemFile.Load(CartPole)).Warnings.Single());
        Tool run = Run();
        Assert.AreEqual((key, Filled), (Read("key.txt"), Read("site.json")));
        Assert.Contains("Ready to flash", run.Output);
        Assert.Contains("relay is no longer in site.json", run.Error);
        Assert.Contains("nanoff --filedeployment files.json --serialport /dev/ttyUSB1", Read("controller/FLASH.txt"));
        Assert.IsFalse(File.Exists(Path.Combine(Out, "actuator/FLASH.txt")));
    }

    [TestMethod]
    public void Rerun_LosesNoEditToAConfigurationOrASite()
    {
        Run();
        string own = Read("relay/node.cfg")[..^9] + "none\n",
            changed = Read("actuator/node.cfg").Replace("latch = no", "latch = yes"), site = Read("site.json");
        Write("relay/node.cfg", own);
        Write("actuator/node.cfg", changed);
        Run("--site", _scratch.Write("other.json", site + "// other"));
        Assert.AreEqual((own, changed, site), (Read("relay/node.cfg"), Read("actuator/node.cfg.1.bak"), Read("site.json.1.bak")));
        Assert.EndsWith("// other", Read("site.json"));
    }

    [TestMethod]
    public void Secrets_AreOnlyInTheirOwnersFiles()
    {
        string site = _scratch.Write("site.json", Filled);
        Tool[] runs = [Run("--site", site, "--generated-law"), Run("--json")];
        string key = Read("key.txt").Trim();
        bool Tells(string text) => text.Contains(key, StringComparison.OrdinalIgnoreCase) || text.Contains(Password);
        Assert.IsFalse(runs.Any(run => Tells(run.Output + run.Error)));
        string[] secret = [.. Files().Where(file => Tells(File.ReadAllText(file)))];
        CollectionAssert.AreEquivalent(
            new[] { "key.txt", "site.json", "node.cfg", "node.cfg" }, secret.Select(Path.GetFileName).ToArray());
        Assert.DoesNotContain(Password, Read("actuator/node.cfg"));
        foreach (string file in secret)
        {
            Assert.IsTrue(OperatingSystem.IsWindows()
                || File.GetUnixFileMode(file) == (UnixFileMode.UserRead | UnixFileMode.UserWrite), file);
        }
    }

    [TestMethod]
    public void BuiltIn_HoldsEachBoardsFilesUntilItIsLeftOut()
    {
        Run("--built-in");
        (string, string[])[] nodes = [("controller", ["node.cfg", "table.bin"]), ("relay", ["node.cfg"])];
        foreach ((string node, string[] files) in nodes)
        {
            string source = Path.Combine(Out, node, "BuiltInFiles.cs");
            CollectionAssert.AreEqual(
                files.SelectMany(file => File.ReadAllBytes(Path.Combine(Out, node, file))).ToArray(),
                File.ReadLines(source).Where(line => line.StartsWith(new string(' ', 12), StringComparison.Ordinal))
                    .SelectMany(line => line.TrimEnd(',').Split(',')).Select(byte.Parse).ToArray());
            Assert.IsTrue(OperatingSystem.IsWindows()
                || File.GetUnixFileMode(source) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
            Assert.DoesNotContain("--filedeployment", Read($"{node}/FLASH.txt"));
        }

        Run();
        Assert.IsFalse(Files().Any(file => Path.GetFileName(file) == "BuiltInFiles.cs"));
    }

    [TestMethod]
    [DataRow("esp32-devkitc", false)]
    [DataRow("esp32-s3", true)]
    [DataRow("esp32-c3", true)]
    public void Redeploying_HaltsABoardWhoseLoopStarvesItsPort(string board, bool halts)
    {
        Assert.AreEqual(0, Tool.Run("bundle", CartPole, "--board", board, "--out", Out).ExitCode);
        Assert.AreEqual(halts, Read("actuator/FLASH.txt").Contains("--filedeployment halt.json"));
        Assert.AreEqual(
            halts, File.Exists(Path.Combine(Out, "actuator/halt.json")) && Read("actuator/halt.json").Contains("node.cfg"));
    }

    [TestMethod]
    public void Deployment_DeletesThenWritesFilesThatExist()
    {
        Run();
        string[] steps =
            [.. JsonSerializer.Deserialize<JsonElement>(Read("controller/files.json")).GetProperty("Files").EnumerateArray()
            .Select(step => string.Join(" < ", step.EnumerateObject().Select(member => member.Value.GetString())))];
        CollectionAssert.AreEqual(
            new[] { @"I:\node.cfg", @"I:\table.bin", @"I:\table.bin < table.bin", @"I:\node.cfg < node.cfg" }, steps);
        Assert.Contains(
            $"Table {LoadedConfig.Load(Path.Combine(Out, "controller")).Table!.Header.Id:X8}", Read("controller/FLASH.txt"));
    }

    [TestMethod]
    public void GeneratedLaw_IsForTheTableAndTheConfigurationAsksForIt()
    {
        Run("--generated-law");
        var controller = LoadedConfig.Load(Path.Combine(Out, "controller"));
        Assert.IsTrue(controller.Config.UsesGeneratedLaw);
        Assert.IsTrue(LawGenerator.IsFor(controller.Table!, Read("controller/GeneratedLaw.cs")));
        Run();
        Assert.IsFalse(LoadedConfig.Load(Path.Combine(Out, "controller")).Config.UsesGeneratedLaw);
        Assert.IsFalse(File.Exists(Path.Combine(Out, "controller", "GeneratedLaw.cs")));
    }

    [TestMethod]
    public void AnotherDesign_IsNoticedWhenTheBundleIsOpened()
    {
        Run();
        Problem problem = ProblemFile.Load(CartPole);
        Assert.IsEmpty(Bundle.Open(Out, problem with { Name = "other", InitialState = problem.InitialState * 2 }).Warnings);
        Problem[] others =
        [
            problem with { Paths = [.. problem.Paths.Select(path => path with { Loss = path.Loss + 0.01 })] },
            problem with { Plant = problem.Plant with { B = problem.Plant.B * 1.01 } },
            problem with { InputWeight = problem.InputWeight * 2 },
            problem with { Routing = new DynamicRouting(1, 8) },
        ];
        Assert.IsTrue(others.All(other => Bundle.Open(Out, other).Warnings.Single().Contains("designed for another")));

        Problem slower = problem with { Paths = [.. problem.Paths.Select(path => path with { Delay = path.Delay + 1 })] };
        Assert.Contains("with 'gainc bundle'", Assert.ThrowsExactly<Design.BadInputException>(
            () => Bundle.Open(Out, slower)).Message);
    }

    [TestMethod]
    public void UsersOwnFolder_KeepsItsIgnoreFileAndHidesOnlySecrets()
    {
        Directory.CreateDirectory(Out);
        Write(".gitignore", "mine");
        Run();
        Run();
        CollectionAssert.AreEqual(
            new[] { "mine", "/key.txt*", "/site.json*", "node.cfg*", "BuiltInFiles.cs*", "/*/Gainc.Firmware.Esp32.bin", "" },
                Read(".gitignore").Split('\n').Where(line => !line.StartsWith('#')).ToArray());
    }

    [TestMethod]
    [DataRow("site.json", """{ "controller": { "heapBytes": 20000 } }""", "Lower --max-bytes")]
    [DataRow("site.json", """{ "actuator": { "pins": { "stop": 6 } } }""", "wired to the flash")]
    [DataRow("key.txt", "0123", "--new-key")]
    public void Refusal_ChangesNothing(string file, string text, string cause)
    {
        Run();
        Write(file, text);
        string[] before = Everything();
        Tool run = Tool.Run("bundle", CartPole, "--board", "esp32-devkitc", "--out", Out);
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        CollectionAssert.AreEqual(before, Everything());
    }

    [TestMethod]
    public void UnknownBoard_ListsTheKnownOnes() =>
        Assert.Contains("esp32-devkitc, esp32-c3, esp32-s3", Tool.Run("bundle", CartPole, "--board", "uno", "--out", Out).Error);

    [TestMethod]
    public void RealPlant_IsWarnedOfWhatIsUnsafe()
    {
        string warnings = Run("--site", _scratch.Write("site.json", """
            { "plant": { "kind": "io" }, "loop": { "safeOutput": 30 }, "computer": "192.0.2.9",
              "controller": { "address": "198.51.100.7",
                  "sensors": [{ "pin": 36, "scale": 1 }, { "derivativeOf": 1 }, { "pin": 39, "scale": 1 }, { "derivativeOf": 3 }] },
              "actuator": { "outputs": [{ "pin": 25, "range": [-12, 12] }] } }
            """)).Error;
        foreach (string warning in new[] { "no emergency stop", "the pin will give 12", "narrow those limits", "pins.driver",
            "outside the subnet" })
        {
            Assert.Contains(warning, warnings);
        }
    }

    [TestMethod]
    [DataRow("Büro", Password, "wifi.ssid as 'Büro'")]
    [DataRow("lab", "Schlüssel 1", "wifi.password")]
    public void Network_InALegacyCodePage_IsWarnedOf(string ssid, string password, string says)
    {
        string site = $$"""{ "wifi": { "ssid": "{{ssid}}", "password": "{{password}}" } }""";
        Assert.DoesNotContain("UTF-8", Run("--site", _scratch.Write("site.json", site)).Error);
        File.WriteAllText(_scratch.PathOf("site.json"), site, System.Text.Encoding.Latin1);
        string warnings = Run("--site", _scratch.PathOf("site.json")).Error;
        Assert.Contains($"not UTF-8, so Windows-1252 was assumed to read {says}", warnings);
        Assert.DoesNotContain(password, warnings);
    }

    private Tool Run(params string[] options)
    {
        Tool run = Tool.Run(["bundle", CartPole, "--board", "esp32-devkitc", "--out", Out, .. options]);
        Assert.AreEqual(0, run.ExitCode, run.Error);
        return run;
    }

    private string Read(string name) => File.ReadAllText(Path.Combine(Out, name));

    private void Write(string name, string text) => File.WriteAllText(Path.Combine(Out, name), text);

    private IEnumerable<string> Files() =>
        Directory.EnumerateFiles(Out, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    private string[] Everything() => [.. Files().Select(file => $"{file} {Convert.ToBase64String(File.ReadAllBytes(file))}")];
}
