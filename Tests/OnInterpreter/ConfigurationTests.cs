using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.OnInterpreter.Tests;

[TestClass]
public class ConfigurationTests
{
    [TestMethod]
    public void Parse_ReadsAController()
    {
        NodeConfig config = Configs.Parse(Configs.Controller);
        Assert.AreEqual((int)Role.Controller, (int)config.Role);
        Assert.AreEqual(255, (int)config.Key[31]);
        Assert.AreEqual("192.0.2.12:47011", config.Peers[1]!.ToString());
        Assert.AreEqual("192.0.2.9:47009", config.Peers[Peer.Monitor]!.ToString());
        Assert.AreEqual(Configs.Password, ConfigEntry.Ascii(config.Wifi!.Password, 0, config.Wifi.Password.Length));
        Assert.AreEqual(4, config.Wiring.Sensors.Length);
        Assert.AreEqual(Bits.Of(-2e-3f), Bits.Of(config.Wiring.Sensors[2].Scale));
        Assert.AreEqual(Bits.Of(0.15f), Bits.Of(config.Wiring.Sensors[3].FilterSeconds));
    }

    [TestMethod]
    public void Parse_TakesTheChecksumThatTheDesktopWrote()
    {
        byte[] file = Bits.OfText(Vectors.Configuration);
        Assert.AreEqual("relay", NodeConfig.Parse(file).Settings.Name);
        file[Vectors.Configuration.IndexOf("47002")] = (byte)'5';
        ExpectRefusal(file, "has changed");
    }

    [TestMethod]
    public void Parse_RefusesAFileCutShortAnywhere()
    {
        byte[] file = Bits.OfText(Vectors.Configuration);
        for (int length = file.Length - 2; length >= 0; length -= length > file.Length - 20 ? 1 : 23)
        {
            byte[] part = new byte[length];
            Array.Copy(file, 0, part, 0, length);
            ExpectRefusal(part, " ");
        }
    }

    [TestMethod]
    public void Parse_NamesEachMistake()
    {
        ExpectRefusal(Bits.OfText("version = 2\nnews = 1\n"), "newer than version 1");
        ExpectRefusal(Configs.File(Configs.Actuator + "pin.enabel = 19\n"), "no use for the key");
        ExpectRefusal(Configs.File(Configs.Actuator + "pin.enable = 25\n"), "another pin");
        ExpectRefusal(Configs.File(Configs.Actuator + "pin.stop = 19\n"), "repeats the key");
        ExpectRefusal(Configs.File(Configs.Actuator + "output.1.duty = 0 1.5\n"), "from 0 to 1");
        ExpectRefusal(Configs.File(Configs.Actuator + "output.1.directionPin = 26\n"), "two magnitudes");
        ExpectRefusal(Configs.File(Configs.Actuator + "plant = 192.0.2.9:47000\n"), "real machinery");
        ExpectRefusal(Configs.File(Configs.Actuator + "table = ..\\table.bin\n"), "a file beside");
        ExpectRefusal(Configs.File(Configs.Actuator + "timeoutSamples = 4294967297\n"), "a whole number");
        ExpectRefusal(Configs.File(Configs.Controller + "sensor.5.derivativeOf = 2\n"), "has a channel");
        ExpectRefusal(Configs.File(Configs.Controller + "sensor.2.filter = NaN\n"), "finite numbers");
    }

    [TestMethod]
    public void Numbers_AreReadAsTheCSharpCompilerReadsThem()
    {
        string[] texts = { "0.1", "-1.5E-05", "3.4028235E+38", "1.17549435e-38", "16777217", "+.5", "0.0007326007" };
        float[] values = { 0.1f, -1.5E-05f, 3.4028235E+38f, 1.17549435e-38f, 16777217f, .5f, 0.0007326007f };
        for (int i = 0; i < texts.Length; i++)
        {
            Assert.IsTrue(NumberText.TryParse(texts[i], out float value), texts[i]);
            Assert.AreEqual(Bits.Of(values[i]), Bits.Of(value), texts[i]);
        }

        foreach (string text in new[] { "", "-", ".", "1,5", "1e", "1e39", "Infinity", "0x10" })
        {
            Assert.IsFalse(NumberText.TryParse(text, out _), text);
        }
    }

    private static void ExpectRefusal(byte[] file, string cause)
    {
        string message = "";
        try
        {
            NodeConfig.Parse(file);
        }
        catch (ConfigException error)
        {
            message = error.Message;
        }

        Assert.IsTrue(message.IndexOf(cause) >= 0, "Expected '" + cause + "' in: " + message);
    }
}
