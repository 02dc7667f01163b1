using System.Globalization;
using System.Text;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Tests.Configuration;

[TestClass]
public class NodeConfigTests
{
    private const string Password = " p#ss = \"word\\ ";

    private static readonly string[] Roles = ["controller", "actuator", "relay"];

    [TestMethod]
    public void Version1_ControllerStillReads()
    {
        NodeConfig config = NodeConfig.Parse(Sample("controller"));
        Assert.AreEqual(
            (Role.Controller, false, true, "table.bin"), (config.Role, config.Probes, config.UsesGeneratedLaw, config.TableFile));
        Assert.AreEqual("192.0.2.10:47001 192.0.2.11:5002 192.0.2.12:47011 192.0.2.9:5009",
            $"{config.Listen} {config.Peers[0]} {config.Peers[1]} {config.Peers[Peer.Monitor]}");
        Assert.AreEqual((true, 4, 30, 5000),
            (config.Settings.Latch, config.Settings.SyncEvery, config.Settings.TimeoutSamples, config.Settings.MaxClockErrorMicros));
        Assert.AreEqual(
            ("Caffè lab", Password), (Encoding.UTF8.GetString(config.Wifi!.Ssid), Encoding.UTF8.GetString(config.Wifi.Password)));
        Assert.AreEqual((128, 126, true), (config.Wifi.Netmask[3], config.Wifi.Gateway[3], config.Wifi.KeepAwake));
        Assert.AreEqual(
            ("esp32s3", 13, 47, -1), (config.Wiring.Chip, config.Wiring.PulsePin, config.Wiring.LedPin, config.Wiring.StopPin));
        SensorConfig position = config.Wiring.Sensors[0], velocity = config.Wiring.Sensors[1];
        Assert.AreEqual((3, 0.0005f, -1.024f, 4, 100, 4000),
            (position.Channel, position.Scale, position.Offset, position.Average, position.LeastValid, position.MostValid));
        Assert.AreEqual((SensorKind.Derivative, 0, 0.02f), (velocity.Kind, velocity.DerivativeOf, velocity.FilterSeconds));
    }

    [TestMethod]
    public void Version1_ActuatorStillReads()
    {
        Wiring wiring = NodeConfig.Parse(Sample("actuator")).Wiring;
        OutputConfig output = wiring.Outputs.Single();
        Assert.AreEqual((18, 19, 27, 16000), (wiring.StopPin, wiring.EnablePin, wiring.DriverPin, wiring.PwmHertz));
        Assert.AreEqual((25, 26, 0f, 20f, 0.1f, 0.95f),
            (output.Pin, output.DirectionPin, output.Low, output.High, output.DutyAtLow, output.DutyAtHigh));
    }

    [TestMethod]
    public void Version1_RelayStillReads()
    {
        NodeConfig config = NodeConfig.Parse(Sample("relay"));
        Assert.AreEqual("roof 192.0.2.10:47001 192.0.2.9:47012",
            $"{config.Settings.Name} {config.Peers[Peer.Previous]} {config.Peers[Peer.Next]}");
    }

    [TestMethod]
    public void Parse_TakesWhatAnEditorDoesToAFile()
    {
        string text = Encoding.UTF8.GetString(Sample("actuator"));
        foreach (string saved in new[] { "\uFEFF" + text, text.Replace("\n", "\r\n"), text.Replace("\n", "\r"), text.TrimEnd(),
            text.Replace("\n", " \t\n\n# note\n  ") })
        {
            Assert.AreEqual(16000, NodeConfig.Parse(Encoding.UTF8.GetBytes(saved)).Wiring.PwmHertz);
        }

        Assert.Contains("UTF-8", Assert.Throws<ConfigException>(() => NodeConfig.Parse(Encoding.Unicode.GetBytes(text))).Message);
    }

    [TestMethod]
    public void Name_TakesACommentAndIsNeverGarbled()
    {
        string text = Encoding.UTF8.GetString(Sample("relay"));
        Assert.AreEqual(
            "roof", NodeConfig.Parse(Encoding.UTF8.GetBytes(text.Replace("= roof", "= roof  # by the door"))).Settings.Name);
        byte[] accented = Encoding.UTF8.GetBytes(text.Replace("= roof", "= dächer")[..^9] + "none");
        Assert.Contains("'name' must be", Assert.Throws<ConfigException>(() => NodeConfig.Parse(accented)).Message);
    }

    [TestMethod]
    public void Parse_RefusesEveryDamagedByteThatMatters()
    {
        byte[] file = Sample("relay");
        string original = Describe(NodeConfig.Parse(file));
        for (int bit = 0; bit < 8 * file.Length; bit++)
        {
            byte[] damaged = [.. file];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.AreEqual(original, TryParse(damaged) is { } config ? Describe(config) : original, $"Bit {bit}");
        }
    }

    /// <summary>With the checksum off, so that the mutations reach the readers behind it.</summary>
    [TestMethod]
    public void Fuzz_GivesARefusalOrAUsableNodeAndNeverShowsASecret()
    {
        string[] tokens =
        [
            "", " ", "\n", "\r", "=", "#", "\"", ".", ":", "-", "0", "1", "9", "e99", "e-99", "1e38", "-3e38 3e38", "1e-45 2e-45",
            "0 1e-45", "NaN", "4294967297", "\0", "é", "sensor.5.", "output.2.", "derivativeOf", "relay", "actuator", "controller",
            "plant = 127.0.0.1:1\n", "\ntable = ",
        ];
        string[] seeds = [.. Roles.Select(role => Encoding.UTF8.GetString(Sample(role)))
            .Select(text => text[..text.LastIndexOf("check", StringComparison.Ordinal)])];
        var random = new Random(4);
        int accepted = 0, runs = LongRuns.Asked ? 2_000_000 : 30_000;
        for (int run = 0; run < runs; run++)
        {
            string text = seeds[run % seeds.Length];
            for (int edits = 1 + random.Next(3); edits > 0 && text.Length > 0; edits--)
            {
                text = Mutate(text, random, tokens[random.Next(tokens.Length)], seeds[random.Next(seeds.Length)].Split('\n'));
            }

            if (TryParse(Encoding.UTF8.GetBytes(text + "\ncheck = none\n")) is { } config)
            {
                accepted++;
                RequireUsable(config, text);
            }
        }

        Assert.IsInRange(runs / 50, runs / 2, accepted);
    }

    [TestMethod]
    public void Numbers_ComeBackAsTheWriterRoundsThem()
    {
        var random = new Random(7);
        for (int i = 0; i < 100_000; i++)
        {
            float value = BitConverter.Int32BitsToSingle((int)random.NextInt64());
            Assert.AreEqual(
                float.IsFinite(value), NumberText.TryParse(value.ToString("R", CultureInfo.InvariantCulture), out float read));
            Assert.IsTrue(!float.IsFinite(value) || read == value, $"{value:R} came back as {read:R}.");
        }
    }

    private static byte[] Sample(string role) => File.ReadAllBytes(Repository.File($"Tests/Firmware/Samples/{role}-v1.cfg"));

    private static string Mutate(string text, Random random, string token, string[] otherLines)
    {
        int at = random.Next(text.Length), lineStart = text.LastIndexOf('\n', at) + 1;
        int lineEnd = text.IndexOf('\n', lineStart) is >= 0 and var end ? end : text.Length;
        int value = Math.Min(lineEnd, text.IndexOf('=', lineStart) is >= 0 and var sign ? sign + 1 : lineEnd);
        return random.Next(5) switch
        {
            0 => text.Insert(at, token),
            1 => text.Remove(at, Math.Min(1 + random.Next(4), text.Length - at)),
            2 => text[..value] + token + text[lineEnd..],
            3 => text[..lineStart] + text[lineEnd..],
            _ => text.Insert(lineStart, otherLines[random.Next(otherLines.Length)] + "\n"),
        };
    }

    private static NodeConfig? TryParse(byte[] file)
    {
        try
        {
            return NodeConfig.Parse(file);
        }
        catch (ConfigException error)
        {
            Assert.IsFalse(error.Message.Contains("p#ss") || error.Message.Contains("00000000000"), error.Message);
            return null;
        }
    }

    private static void RequireUsable(NodeConfig config, string text)
    {
        // The name goes to the console and the monitor.
        Assert.IsFalse(config.Settings.Name.Contains("00000000000"), text);
        Assert.IsTrue(config.Wiring.Sensors.All(sensor =>
            sensor.Channel >= 0 || config.Wiring.Sensors[sensor.DerivativeOf].Channel >= 0), text);
        foreach (OutputConfig output in config.Wiring.Outputs)
        {
            float[] values =
                [0, output.Low, output.High, (output.Low + output.High) / 2, float.MinValue, float.MaxValue, float.Epsilon];
            Assert.IsTrue(values.Select(value => PwmOutput.Duty(output, value)).All(duty => duty is >= 0 and <= 1), text);
        }
    }

    private static string Describe(NodeConfig config) => string.Join(
        ' ',
        [config.Role, config.Settings.Name, config.Listen, .. config.Peers, .. config.Key, config.Wiring.Chip, .. config.Wifi!.Ssid,
            .. config.Wifi.Password]);
}
