using System.Globalization;
using System.Net;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Sites;

/// <summary>The kinds of value that only a site file has.</summary>
internal static class SiteValues
{
    /// <summary>Four decimal parts. IPAddress.Parse would also take "10.1", and read "010" as 8.</summary>
    public static IPAddress? ParseHost(string text)
    {
        byte?[] parts = [.. text.Trim().Split('.')
            .Select(part =>
                byte.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out byte value) ? value : (byte?)null)];
        return parts.Length == 4 && parts.All(part => part is not null)
            ? new IPAddress([.. parts.Select(part => part!.Value)])
            : null;
    }

    /// <summary>An address that others can send to, with or without a port.</summary>
    public static IPEndPoint EndPoint(this JsonItem item, int defaultPort)
    {
        string[] halves = item.Text.Split(':');
        IPAddress? host = Spelling.Same(halves[0], "localhost") ? IPAddress.Loopback : ParseHost(halves[0]);
        ushort port = (ushort)defaultPort;
        if (host is null || halves.Length > 2
            || (halves.Length == 2 && !ushort.TryParse(halves[1], CultureInfo.InvariantCulture, out port)) || port == 0)
        {
            throw item.Expected(
                $"an IPv4 address such as \"192.168.1.50\" or \"192.168.1.50:{defaultPort}\"", "Boards do not look up names.");
        }

        return host.GetAddressBytes()[0] is 0 or >= 224
            ? throw item.Expected(
                "the address of one machine", "The other nodes send to it, so it cannot be 0.0.0.0, a group or a broadcast.")
            : new IPEndPoint(host, port);
    }

    /// <summary>A number that the firmware's floats can hold.</summary>
    public static float Single(this JsonItem item)
    {
        double size = Math.Abs(item.Number());
        return size == 0 || size is >= 1 / OutputConfig.MaxValue and <= OutputConfig.MaxValue
            ? (float)item.Number()
            : throw item.Expected("0, or a number of size 1e-30 to 1e30");
    }

    public static float Magnitude(this JsonItem item) => item.Single() >= 0 ? item.Single() : throw item.Expected("0 or more");

    /// <summary>Two different numbers within the limits.</summary>
    public static (float Low, float High) Pair(this JsonItem item, float least, float most, string expected, bool rising = true) =>
        item.AsList().Select(Single).ToArray() is [var low, var high] && (rising ? low < high : low != high)
            && Math.Min(low, high) >= least && Math.Max(low, high) <= most
            ? (low, high)
            : throw item.Error($"expected {expected}.");

    /// <summary>Whether an object gives that key a value.</summary>
    public static bool Has(this JsonItem item, string key) =>
        item.Items.Any(member => Spelling.Same(member.Name, key) && !member.IsUnset);

    /// <param name="kind">What the signals are, in the plural.</param>
    public static IReadOnlyList<JsonItem> OneEach(this JsonItem list, IReadOnlyList<Signal> signals, string kind) =>
        list.AsList().Count == signals.Count
            ? list.AsList()
            : throw list.Error($"the plant has {signals.Count} {kind} ({string.Join(", ", signals.Select(one => one.Name))}), "
                + $"and this list has {list.AsList().Count}. Give one entry for each, in that order.");

    /// <summary>The `driver` and `settings` of a sensor or an output.</summary>
    public static SiteDriver Driver(this JsonFields fields)
    {
        JsonItem driver = fields.Required("driver", "the name that your OwnDrivers class knows it by");
        string name = driver.Label();
        return name.Length <= 32 && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_')
            ? new SiteDriver(name, [.. fields.Optional("settings")?.AsList().Select(Single) ?? []])
            : throw driver.Expected("a name of up to 32 letters, digits, - and _");
    }

    /// <summary>What each sensor reads at the set point.</summary>
    public static Vector SensorSetPoint(this Plant plant) => plant.C is null ? plant.SetPoint : plant.C * plant.SetPoint;

    /// <summary>The members of a section that may be absent.</summary>
    public static JsonFields Section(this JsonFields owner, string key, params string[] keys) =>
        (owner.Optional(key) ?? owner.Owner with { Key = key, Items = [] }).Fields(keys);
}
