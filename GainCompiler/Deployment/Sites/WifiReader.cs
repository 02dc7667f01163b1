using System.Buffers.Binary;
using System.Net;
using System.Numerics;
using System.Text;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Sites;

/// <summary>The `wifi` section. Its refusals quote no value, as a password may have been put under any key.</summary>
internal static class WifiReader
{
    public static WifiNetwork Read(JsonFields site)
    {
        JsonFields wifi = site.Section("wifi", "ssid", "password", "netmask", "gateway", "keepAwake");
        var defaults = new WifiNetwork();
        var network = new WifiNetwork
        {
            Ssid = Text(wifi.Optional("ssid"), 1, WifiConfig.MaxSsidBytes, "until you know it"),
            Password = Text(
                wifi.Optional("password"), WifiConfig.MinPasswordBytes, WifiConfig.MaxPasswordBytes, "for an open network"),
            Netmask = wifi.Optional("netmask") is { } netmask ? Netmask(netmask) : defaults.Netmask,
            Gateway = wifi.Optional("gateway") is { } gateway ? Host(gateway, "192.168.1.1") : null,
            KeepAwake = wifi.Optional("keepAwake")?.Boolean() ?? defaults.KeepAwake,
        };
        return network.Password.Length > 0 && network.Ssid.Length == 0
            ? throw SiteFile.Discreet(wifi.Owner, "this network has a password but has no ssid. Give its name.")
            : network;
    }

    private static string Text(JsonItem? item, int leastBytes, int mostBytes, string whenEmpty)
    {
        if (item is null or { Kind: JsonKind.String, Text: "" })
        {
            return "";
        }

        int bytes = Encoding.UTF8.GetByteCount(item.Text);
        bool readable = !item.Text.EnumerateRunes().Any(rune => Rune.IsControl(rune) || rune == Rune.ReplacementChar);
        return item.Kind is JsonKind.String or JsonKind.Number && readable && bytes >= leastBytes && bytes <= mostBytes
            ? item.Text
            : throw SiteFile.Discreet(
                item, $"expected one line of {leastBytes} to {mostBytes} bytes in quotes, or \"\" {whenEmpty}. "
                    + "Write \\\\ for a backslash, and save the file as UTF-8.");
    }

    private static IPAddress Host(JsonItem item, string example) =>
        SiteValues.ParseHost(item.Text)
            ?? throw SiteFile.Discreet(item, $"expected four numbers with points, such as \"{example}\".");

    private static IPAddress Netmask(JsonItem item)
    {
        IPAddress mask = Host(item, "255.255.255.0");
        uint hosts = ~BinaryPrimitives.ReadUInt32BigEndian(mask.GetAddressBytes());
        return hosts >= 3 && BitOperations.IsPow2(hosts + 1)
            ? mask
            : throw SiteFile.Discreet(item, "expected a mask such as \"255.255.255.0\".");
    }
}
