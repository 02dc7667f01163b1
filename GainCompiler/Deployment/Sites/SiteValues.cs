using System.Globalization;
using System.Net;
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

    /// <summary>Two different numbers within the limits.</summary>
    public static (float Low, float High) Pair(this JsonItem item, float least, float most, string expected, bool rising = true) =>
        item.AsList().Select(Single).ToArray() is [var low, var high] && (rising ? low < high : low != high)
            && Math.Min(low, high) >= least && Math.Max(low, high) <= most
            ? (low, high)
            : throw item.Error($"expected {expected}.");

    /// <summary>The members of a section that may be absent.</summary>
    public static JsonFields Section(this JsonFields owner, string key, params string[] keys) =>
        (owner.Optional(key) ?? owner.Owner with { Key = key, Items = [] }).Fields(keys);
}
