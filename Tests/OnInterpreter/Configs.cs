using Gainc.Firmware.Configuration;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Configurations for the loop of <see cref="Vectors"/>.</summary>
internal static class Configs
{
    public const string Password = "p#ss = \"word\" ";

    public const string Base = "version = 1\nchip = esp32\nlisten = 192.0.2.10:47001\nmonitor = 192.0.2.9:47009\n"
        + "key = 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1eFF\n";

    public const string Wifi = "wifi.ssid = \"lab\"\nwifi.password = \"" + Password
        + "\"\nwifi.netmask = 255.255.255.0\nwifi.gateway = 192.0.2.1\n";

    public const string Paths = "path.1 = 192.0.2.11:47002\npath.2 = 192.0.2.12:47011\n";

    /// <summary>Two channels, and the rate of each.</summary>
    public const string Controller = Base + Wifi + Paths + "role = controller\n"
        + "sensor.1.channel = 0\nsensor.1.scale = 0.5\nsensor.1.offset = -1000\nsensor.1.validCounts = 100 4000\n"
        + "sensor.2.derivativeOf = 1\n"
        + "sensor.3.channel = 3\nsensor.3.scale = -2e-3\nsensor.3.offset = 0\nsensor.3.average = 4\n"
        + "sensor.4.derivativeOf = 1\nsensor.4.filter = 0.15\n";

    /// <summary>Its safe duty is 0.75.</summary>
    public const string Actuator = Base + Wifi + Paths + "role = actuator\nsafeOutput = 6\npin.driver = 27\npin.stop = 18\n"
        + "output.1.pin = 25\noutput.1.range = -12 12\n";

    public const string Relay = Base + Wifi + "role = relay\nnext = 192.0.2.11:47002\nprevious = 192.0.2.10:47001\npin.led = 4\n";

    public static string Without(string lines, string line)
    {
        string before = lines.Substring(0, lines.IndexOf(line)), after = lines.Substring(before.Length + line.Length);
        return before + after;
    }

    public static byte[] File(string lines) => Bits.OfText(lines + "check = none\n");

    public static NodeConfig Parse(string lines) => NodeConfig.Parse(File(lines));
}
