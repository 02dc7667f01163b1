using System.Text;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Checking;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Firmware.Configuration;
using static Gainc.Deployment.Tests.Rigs;

namespace Gainc.Deployment.Tests;

/// <summary>Sensors and outputs, from the site file to the firmware's own reader.</summary>
[TestClass]
public class WiringTests
{
    private const string Position = """{ "pin": 36, "scale": 0.0005, "offset": -1.024 }""";

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Sample_ReachesTheFirmware(bool asStored)
    {
        NodeConfig ConfigOf(Site site, SiteNode node) => NodeConfig.Parse(asStored
            ? File.ReadAllBytes(Repository.File($"Tests/Deployment/Samples/{node.Name}-v1-encoders.cfg"))
            : Encoding.UTF8.GetBytes(ConfigWriter.Write(site, node, new byte[32])));

        Site site = SiteFile.Load(Repository.File("Tests/Deployment/Samples/site-v1-encoders.json"), CartPole, Devkit);
        SensorConfig[] sensors = ConfigOf(site, site.Controller).Wiring.Sensors;
        Assert.AreEqual(
            (SensorKind.Encoder, 34, 35, -0.0001f, Zeroing.OnCommand, false),
            (sensors[0].Kind, sensors[0].FirstPin, sensors[0].SecondPin, sensors[0].Scale, sensors[0].Zero, sensors[0].Wraps));
        Assert.AreEqual(("tacho", 0.5f, 0.01f), (sensors[1].Driver!.Name, sensors[1].Driver!.Settings[1], sensors[1].Scale));

        // Upright is half a turn back from where it hangs, so the turn around that starts a whole turn back.
        Assert.AreEqual(
            (SensorKind.As5600, Zeroing.AtStart, true, -4096),
            (sensors[2].Kind, sensors[2].Zero, sensors[2].Wraps, sensors[2].TurnFrom));
        Assert.AreEqual(0.00153398, sensors[2].Scale, 1e-8);
        Assert.AreEqual((3, 0.005f), (sensors[3].DerivativeOf, sensors[3].FilterSeconds));

        NodeConfig actuator = ConfigOf(site, site.Actuator);
        OutputConfig output = actuator.Wiring.Outputs.Single();
        Assert.AreEqual(("amplifier", -20f, 0.05f, 0.8f), (output.Driver!.Name, output.Low, output.DeadBand, output.Stiction));
        Assert.AreEqual((true, 2_500_000), (actuator.Settings.RememberStop, actuator.Settings.MaxSaturationMicros));
    }

    [TestMethod]
    public void Sensors_AreOneForEachRowOfC()
    {
        Assert.HasCount(2, Wire(SensedCartPole, $$"""{{Position}}, { "pin": 39, "scale": 1 }""").Controller.Sensors);
        Assert.Contains(
            "the plant has 2 rows of C (position, angle), and this list has 4",
            Assert.Throws<BadInputException>(() => Wire(SensedCartPole, ManualSensors())).Message);
        string template = SiteTemplate.For(SensedCartPole, Devkit);
        Assert.IsTrue(template.Contains("// 'angle'") && !template.Contains("velocity"), template);
    }

    [TestMethod]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 } }""", "give 'countsPerTurn'")]
    [DataRow("""{ "encoder": [32, 33], "scale": 1 }""", "with the keys a, b")]
    [DataRow("""{ "encoder": { "a": 32, "b": 32 }, "scale": 1 }""", "is also controller.sensors[2].encoder.a")]
    [DataRow("""{ "encoder": { "a": 32, "b": 12 }, "scale": 1 }""", "strapping")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "scale": 1, "wrap": true }""", "'countsPerTurn' is missing")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "countsPerTurn": 1632.7, "wrap": true }""", "a whole number")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "countsPerTurn": 0 }""", "four for each line")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "scale": 1, "zero": "never" }""", "\"start\" or \"command\"")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "scale": 1, "filter": "5 ms" }""", "only a rate is filtered")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "scale": 1, "speed": true, "offset": 2 }""", "a speed has no offset")]
    [DataRow("""{ "encoder": { "a": 32, "b": 33 }, "pin": 39, "scale": 1 }""", "but not both")]
    [DataRow("""{ "encodr": { "a": 32, "b": 33 }, "scale": 1 }""", "Did you mean 'encoder'?")]
    [DataRow("""{ "as5600": { "sda": 34, "scl": 22 } }""", "an input only")]
    [DataRow("""{ "as5600": { "sda": 21, "scl": 22 }, "scale": 1e-12, "offset": 1 }""", "over 2e9 counts")]
    [DataRow("""{ "driver": "a b\nkey = 0" }""", "a name of one line")]
    [DataRow("""{ "driver": "a#b" }""", "up to 32 letters")]
    [DataRow("""{ "pin": 39, "scale": 1, "noise": -1 }""", "0 or more")]
    public void Sensor_IsRefusedWithItsCause(string sensor, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Wire(SensedCartPole, $"{Position}, {sensor}")).Message);

    [TestMethod]
    [DataRow("esp32-c3", """{ "encoder": { "a": 0, "b": 1 }, "scale": 1 }, {}, {}, {}""", "esp32-c3 has no pulse counter")]
    [DataRow("esp32-c3", """{ "as5600": { "sda": 0, "scl": 1 } }, { "as5600": { "sda": 3, "scl": 4 } }, {}, {}""", "its own I2C bus")]
    [DataRow("esp32-s3", """
        { "encoder": { "a": 1, "b": 2 }, "scale": 1 }, { "encoder": { "a": 4, "b": 5 }, "scale": 1 },
        { "encoder": { "a": 6, "b": 7 }, "scale": 1 }, {}
        """, "only 2 encoders")]
    public void Chip_RefusesWhatItCannotCount(string board, string sensors, string cause)
    {
        string site = $$"""{ "controller": { "sensors": [{{sensors}}] } }""";
        Assert.Contains(
            cause,
            Assert.Throws<BadInputException>(() => SiteFile.Parse(site, "site", CartPole, BoardProfile.Named(board))).Message);
    }

    [TestMethod]
    [DataRow("""{ "pin": 25, "range": [-20, 20], "stiction": 20 }""", "less than the output's greatest magnitude")]
    [DataRow("""{ "pin": 25, "range": [-20, 20], "deadBand": -1 }""", "0 or more")]
    [DataRow("""{ "driver": "dac" }""", "'range' is missing")]
    [DataRow("""{ "driver": "dac", "pin": 25, "range": [0, 1] }""", "unknown key")]
    public void Output_IsRefusedWithItsCause(string output, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Wire(CartPole, ManualSensors(), output)).Message);

    [TestMethod]
    [DataRow("20", true)]
    [DataRow("\"20\"", true)]
    [DataRow("0.5", true)]
    [DataRow("0.02", false)]
    [DataRow("\"20 ms\"", false)]
    [DataRow("\"2 s\"", false)]
    public void Filter_WithNoUnitIsWarnedOfIfItIsSlow(string filter, bool warns)
    {
        string[] warnings = Review(CartPole, Wire(CartPole, ManualSensors().Replace("\"20 ms\"", filter)));
        Assert.HasCount(warns ? 1 : 0, warnings);
        Assert.IsTrue(warnings.All(warning => warning.Contains($"sensors[2].filter: a bare {filter.Trim('"')} means")));
    }

    [TestMethod]
    [DataRow(1.2, "The set point of 'position', 1.2, is outside its sensor's range, -0.999 to 1.001")]
    [DataRow(-1.01, "The set point of 'position', -1.01, is outside")]
    public void SetPoint_OutsideASensorsRangeIsWarnedOf(double position, string warning)
    {
        Problem problem = CartPole with { Plant = CartPole.Plant with { SetPoint = Vector.Build.Dense([position, 0, 0, 0]) } };
        Assert.StartsWith(warning, Review(problem, Wire(problem, ManualSensors())).Single());
    }

    [TestMethod]
    public void LimitsThatNothingCanEnforce_AreWarnedOf()
    {
        Problem problem = CartPole with
        {
            Plant = CartPole.Plant with
            {
                StateMax = Vector.Build.Dense([1.5, 9, 0.5, double.PositiveInfinity]),
                LoadDrift = Matrix.Build.DenseIdentity(1),
            },
        };
        string[] warnings = Review(problem, Wire(problem, ManualSensors()));
        Assert.HasCount(2, warnings);
        Assert.Contains("Give loop.maxSaturation", warnings[0]);
        Assert.StartsWith("plant.stateMax of 'position', 1.5, is outside", warnings[1]);
    }

    private static string[] Review(Problem problem, Site site) => [.. new WiringReview(site, problem).Warnings()];
}
