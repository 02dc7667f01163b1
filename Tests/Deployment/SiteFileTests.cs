using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Sites;
using Gainc.Deployment.Writing;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Deployment.Tests;

[TestClass]
public class SiteFileTests
{
    private static readonly Problem TwoPaths = ProblemFile.Load(Repository.Example("two-paths"));
    private static readonly Problem CartPole = ProblemFile.Load(Repository.Example("cart-pole"));

    public static IEnumerable<string> Boards => BoardProfile.All.Select(board => board.Name);

    [TestMethod]
    [DataRow("controller", "controller")]
    [DataRow("actuator", "actuator")]
    [DataRow("roof", "relay")]
    public void Version1_StillGivesTheStoredConfigurations(string name, string sample)
    {
        Site site =
            SiteFile.Load(Repository.File("Tests/Deployment/Samples/site-v1.json"), CartPole, BoardProfile.Named("esp32"));
        string written = ConfigWriter.Write(site, site.Nodes.Single(node => node.Name == name), new byte[32], generatedLaw: true);
        Assert.AreEqual(File.ReadAllText(Repository.File($"Tests/Firmware/Samples/{sample}-v1.cfg")), written);
        Assert.IsEmpty(SiteReview.ToFillIn(site));
    }

    [TestMethod]
    public void Manual_ExampleIsReadyToFlashWithNoWarning()
    {
        string example = File.ReadAllText(Repository.File("docs/node-configuration.md")).Split("```")[1]["jsonc".Length..];
        Site site = SiteFile.Parse(example, "the manual", CartPole, BoardProfile.Named("esp32"));
        Assert.IsEmpty(SiteReview.ToFillIn(site).Concat(SiteReview.Warnings(site, CartPole)));
    }

    [TestMethod]
    public void Default_StaysOnThisComputerAndSaysWhatToFillIn()
    {
        Site site = Site.Default(TwoPaths);
        Assert.IsTrue(site.Nodes.SelectMany(node => site.PeersOf(node).Append(node.Address))
            .All(peer => peer is null || IPAddress.IsLoopback(peer.Address)));
        Assert.AreEqual(1, site.Relays.Single().Path);
        Assert.HasCount(5, SiteReview.ToFillIn(site));
        Assert.AreEqual(Simulation.Hosting.Liveness.TimeoutSamples(TwoPaths), site.Loop.TimeoutSamples);
    }

    [TestMethod]
    public void Peers_RunThroughTheEmulatorAndEachRelayBothWays()
    {
        Site site = Parse("""
            "emulator": { "address": "127.0.0.1:100" },
                "relays": [{ "path": "long", "address": "127.0.0.1:11" }, { "path": "long", "address": "127.0.0.1:12" }],
            "controller": { "address": "127.0.0.1:1" }, "actuator": { "address": "localhost:2" }
            """);
        string Ports(SiteNode node) => string.Join(' ', site.PeersOf(node)[..2].Select(peer => peer!.Port));
        CollectionAssert.AreEqual(new[] { "100 101", "100 12", "12 101", "2 11" }, site.Nodes.Select(Ports).ToArray());
        Assert.AreEqual((2, 11), (site.AfterEmulator(0).Port, site.AfterEmulator(1).Port));
        Assert.IsTrue(site.Nodes.All(node => site.PeersOf(node)[Peer.Monitor] is not null));
    }

    [TestMethod]
    public void SimulatedPlant_NeverReachesRealOutputs()
    {
        Site site = Parse(""" "actuator": { "pins": { "driver": 27, "stop": 18 }, "outputs": { "pin": 25, "range": [0, 1] } } """);
        Wiring wiring = NodeConfig.Parse(Encoding.UTF8.GetBytes(ConfigWriter.Write(site, site.Actuator, new byte[32]))).Wiring;
        Assert.AreEqual((0, Wiring.NoPin, 18), (wiring.Outputs.Length, wiring.DriverPin, wiring.StopPin));
    }

    [TestMethod]
    [DataRow(""" "version": 2, "news": 1 """, "format 2")]
    [DataRow(""" "wifi": { "ssid": "lab", "password": "long enough" }, "controler": {} """, "Did you mean 'controller'?")]
    [DataRow(""" "actuator": { "pins": { "stop": 34 } } """, "actuator.pins.stop: on esp32-devkitc, GPIO 34 is an input only")]
    [DataRow(""" "actuator": { "pins": { "driver": 12 } } """, "strapping")]
    [DataRow(""" "actuator": { "pins": { "driver": 2 } } """, "kept for the status LED")]
    [DataRow(""" "actuator": { "pins": { "driver": 24 } } """, "does not come out")]
    [DataRow(""" "actuator": { "board": "esp32-c3", "pins": { "stop": 18 } } """, "carries USB")]
    [DataRow(""" "actuator": { "pins": { "stop": 25 }, "outputs": [{ "pin": 25, "range": [0, 1] }] } """, "is also actuator.pins.stop")]
    [DataRow(""" "actuator": { "outputs": [{ "pin": 25, "directionPin": 26, "range": [-1, 1] }] } """, "two magnitudes")]
    [DataRow(""" "actuator": { "outputs": [{ "pin": 25, "range": [0, 1] }], "pwmFrequency": 50 } """, "below 160 Hz")]
    [DataRow(""" "actuator": { "outputs": [{ "pin": 25, "directionPin": 26, "range": [0, 1], "duty": [0.7, 0.2] }], "pwmFrequency": 50 } """, "zero is a duty of 1")]
    [DataRow(""" "controller": { "sensors": [{ "pin": 25, "scale": 1 }, {}, {}, {}] } """, "has no ADC1 channel")]
    [DataRow(""" "controller": { "sensors": [{ "pin": 36, "scale": 0 }, {}, {}, {}] } """, "Calibrate")]
    [DataRow(""" "controller": { "sensors": [{ "pin": 36, "scale": 1 }] } """, "the plant has 4 states")]
    [DataRow(""" "controller": { "sensors": [{ "derivativeOf": 1 }, { "derivativeOf": 1 }, { "derivativeOf": 1 }, { "derivativeOf": 1 }] } """, "has a pin")]
    [DataRow(""" "loop": { "rememberStop": true } """, "Give actuator.pins.enable")]
    [DataRow(""" "plant": { "kind": "io" } """, "'sensors' is missing")]
    [DataRow(""" "plant": { "kind": "io" }, "controller": { "on": "rig" } """, "only a board has sensors")]
    [DataRow(""" "controller": { "address": "10.1" } """, "an IPv4 address")]
    [DataRow(""" "controller": { "address": "0.0.0.0" } """, "one machine")]
    [DataRow(""" "controller": { "address": "127.0.0.1:47002" } """, "would both listen")]
    [DataRow(""" "controller": { "address": "192.0.2.5" }, "actuator": { "address": "192.0.2.5" } """, "Each board needs its own")]
    [DataRow(""" "emulator": { "address": "127.0.0.1:65535" } """, "takes 2 ports")]
    [DataRow(""" "controller": { "serialPort": "COM3; echo" } """, "a port such as")]
    [DataRow(""" "relays": [{ "path": "lnog" }] """, "Did you mean 'long'?")]
    [DataRow(""" "relays": [{ "name": "../up", "path": "long" }] """, "cannot name")]
    [DataRow(""" "relays": [{ "name": "Actuator", "path": "long" }] """, "cannot name")]
    [DataRow(""" "relays": [{ "name": "aux", "path": "long" }] """, "cannot name")]
    [DataRow(""" "loop": { "timeoutSamples": 3 } """, "a whole number from")]
    [DataRow(""" "loop": { "safeOutput": [1, 2] } """, "one for each")]
    [DataRow(""" "wifi": { "ssid": "lab", "netmask": "255.0.255.0" } """, "a mask")]
    [DataRow(""" "wifi": { "password": "long enough" } """, "has no ssid")]
    [DataRow(""" "wifi": { "ssid": "lab", "pasword": "long enough" } """, "wifi.pasword: unknown key. Did you mean 'password'?")]
    [DataRow(""" "wifi": { "ssid": "lab", "channel": 6 } """, "wifi.channel: unknown key. Choose from: ssid,")]
    [DataRow(""" "wifi": { "keepAwake": "maybe" } """, "its value is wrong")]
    public void Parse_RefusesWithThePlaceAndTheCause(string members, string cause)
    {
        string message = Assert.Throws<BadInputException>(() => Parse(members)).Message;
        Assert.StartsWith("site.json, line 1: ", message);
        Assert.Contains(cause, message);
    }

    [TestMethod]
    [DataRow("\"wifi\": { \"password\": hunter2hunter2 }")]
    [DataRow("\"wifi\": { \"password\":\n hunter2hunter2 }")]
    [DataRow("\"wifi\": { \"password\": \"hunter2\" }")]
    [DataRow("\"wifi\": { \"password\": \"a\\hunter2hunter2\" }")]
    [DataRow("\"wifi\": { \"password\": \"a\"hunter2hunter2\" }")]
    [DataRow("\"wifi\": { \"ssid\": \"a\" \"password\":\"hunter2\" }")]
    [DataRow("\"wifi\": { \"password\": \"a\"}hunter2\" }")]
    [DataRow("\"wifi\": { \"netmask\": \"hunter2\" }")]
    [DataRow("\"wifi\": { \"keepAwake\": \"hunter2\" }")]
    [DataRow("\"wifi\": \"hunter2\"")]
    [DataRow("\"wlan\": { \"password\": hunter2 }")]
    [DataRow("\"wlan\": { \"password\":\n hunter2 }")]
    [DataRow("\"version\": 1\n\"password\":\"hunter2\"")]
    [DataRow("\"wifi\": { \"password\": \"12345678\nhunter2\" }")]
    [DataRow("\"wifi\": { \"hunter2\": \"password\" }")]
    public void Parse_NeverShowsThePassword(string members)
    {
        string message = Assert.Throws<BadInputException>(() => Parse(members)).ToString();
        Assert.DoesNotContain("hunt", message);
        Assert.Contains("site.json, line ", message);
    }

    [TestMethod]
    public void Parse_AfterAnySingleSlipNeverShowsThePassword()
    {
        const string Secret = "ZQXJZQXJZQXJ";
        string site = SiteTemplate.For(TwoPaths, BoardProfile.All[0]).Replace("\"ssid\": \"\"", "\"ssid\": \"lab\"")
            .Replace("\"password\": \"\"", $"\"password\": \"{Secret}\"");
        int refusals = 0;
        for (int at = site.IndexOf('{'); at < site.IndexOf("\"keepAwake", StringComparison.Ordinal); at++)
        {
            foreach (string slipped in "\"\\,:{}[]\n/#".Select(letter => site.Insert(at, $"{letter}")).Append(site.Remove(at, 1)))
            {
                try
                {
                    SiteFile.Parse(slipped, "site.json", TwoPaths);
                }
                catch (BadInputException error)
                {
                    refusals++;
                    Assert.IsFalse(Regex.IsMatch(error.Message, "[ZQXJ]{2}"), error.Message);
                }
            }
        }

        Assert.IsGreaterThan(500, refusals);
    }

    [TestMethod]
    public void Template_KeepsAUsersNamesAsText()
    {
        const string Name = "a\" }], \"x\": @pulse@ \\ */ é";
        Problem problem = TwoPaths with
        {
            Paths = [TwoPaths.Paths[0], TwoPaths.Paths[1] with { Name = Name }],
            Plant = TwoPaths.Plant with { InputSignals = [new Signal(Name)] },
        };
        Assert.AreEqual(1, Site.Default(problem).Relays.Single().Path);
    }

    [TestMethod]
    [DynamicData(nameof(Boards))]
    public void Template_WithItsWiringUncommentedFitsTheBoard(string name)
    {
        var board = BoardProfile.Named(name);
        string text = Regex.Replace(SiteTemplate.For(CartPole, board), @"(?m)^    // (?=""|\]|  \{)", "")
            .Replace("\"scale\": 0", "\"scale\": 1").Replace("\"kind\": \"rig\"", "\"kind\": \"io\"")
            .Replace("\"range\"", $"\"directionPin\": {board.Suggested["direction"]}, \"range\"").Replace("[-20, 20]", "[0, 20]");
        Site site = SiteFile.Parse(text, "site.json", CartPole, board);
        Assert.AreEqual((4, 1, 4), (site.Controller.Sensors.Count, site.Actuator.Outputs.Count, site.Actuator.Pins.Count));
    }

    [TestMethod]
    [DynamicData(nameof(Boards))]
    public void Profile_AgreesWithTheFirmwareAndItsWiringTable(string name)
    {
        var board = BoardProfile.Named(name);
        Assert.AreEqual(board.Chip, Chips.OfTarget(board.Target));
        Assert.IsEmpty(board.DigitalPins.Intersect(board.ReservedPins.SelectMany(group => group.Pins).Append(board.StatusPin)));
        Assert.DoesNotContain(board.StatusPin, board.AnalogPins.Keys);
        string page = File.ReadAllText(Repository.File($"boards/{name}/README.md"));
        foreach ((string job, int pin) in board.Suggested.Append(new("led", board.StatusPin)))
        {
            Assert.IsTrue(
                Regex.IsMatch(page, $@"(?im)^\|[^|]*{job}[^|]*\| {pin} \|"), $"The wiring table has no row for {job} on {pin}.");
        }
    }

    [TestMethod]
    public void Manual_NamesThePinnedVersions()
    {
        string page = File.ReadAllText(Repository.File("docs/boards.md"));
        foreach (PackageSet set in PinnedFirmware.Sets)
        {
            string row = page.Split('\n').Single(line => line.StartsWith($"| `{set.Name}` |", StringComparison.Ordinal));
            IEnumerable<string?> builds = BoardProfile.All.Select(board => board.Firmware[set.Name].Build);
            foreach (string fact in builds.OfType<string>().Append(set.Nanoff).Append($"{set.FirmwareFrom:O}"))
            {
                Assert.Contains(fact, row);
            }
        }
    }

    private static Site Parse(string members) =>
        SiteFile.Parse($"{{{members}}}", "site.json", TwoPaths, BoardProfile.Named("esp32"));
}
