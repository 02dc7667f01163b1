using System;
using System.Device.Wifi;
using System.Net;
using System.Net.NetworkInformation;
using System.Text;
using System.Threading;
using Gainc.Firmware.Configuration;
using AccessPointOptions = System.Net.NetworkInformation.WirelessAPConfiguration.ConfigurationOptions;
using StationOptions = System.Net.NetworkInformation.Wireless80211Configuration.ConfigurationOptions;

namespace Gainc.Firmware.Esp32;

/// <summary>
/// Wi-Fi with a fixed address. WifiNetworkHelper is not used: it takes a stored address and name for a live link, and so
/// would neither report a refusal nor take up a changed password.
/// </summary>
internal static class Radio
{
    // From a range that is never routed, so that it cannot shadow the site's subnet as the default 192.168.4.1 might.
    private const string AccessPointAddress = "192.0.2.1", AccessPointNetmask = "255.255.255.252";

    // The library keeps every adapter that it hands out for ever.
    private static WifiAdapter? s_adapter;

    /// <returns>True if the board must restart, as the firmware chooses the radio's mode when it boots.</returns>
    public static bool Prepare(NodeConfig config, WifiConfig wifi, string accessPointPassword)
    {
        NetworkInterface station = Find(NetworkInterfaceType.Wireless80211);

        // Even if it is already stored: the firmware applies it at boot before the interface exists, and then falls back on DHCP.
        station.EnableStaticIPv4(Dotted(config.Listen.Host), Dotted(wifi.Netmask), Dotted(wifi.Gateway));
        return EnableStation(station) | SetAccessPoint(wifi.KeepAwake, "gainc-" + Dotted(config.Listen.Host), accessPointPassword);
    }

    /// <summary>Once this has succeeded, the firmware rejoins by itself after every disconnection.</summary>
    public static string? Join(WifiConfig wifi)
    {
        WifiAdapter adapter = s_adapter ??= WifiAdapter.FindAllAdapters()[0];

        // Connect takes the next event for its answer, so the end of any earlier link must have passed.
        adapter.Disconnect();
        Thread.Sleep(200);
        return adapter.Connect(Text(wifi.Ssid), WifiReconnectionKind.Automatic, Text(wifi.Password)).ConnectionStatus switch
        {
            WifiConnectionStatus.Success => null,
            WifiConnectionStatus.InvalidCredential => "The network refused the password, or its signal is too weak.",
            WifiConnectionStatus.NetworkNotAvailable => "No 2.4 GHz network of that name is in range.",
            _ => "The network did not answer.",
        };
    }

    private static bool EnableStation(NetworkInterface station)
    {
        Wireless80211Configuration stored = Wireless80211Configuration.GetAllWireless80211Configurations()[station.SpecificConfigId];
        if ((stored.Options & (StationOptions.Enable | StationOptions.Disable)) == StationOptions.Enable)
        {
            return false;
        }

        stored.Options = StationOptions.Enable;
        stored.SaveConfiguration();
        return true;
    }

    /// <summary>The radio sleeps between beacons only while it is a station alone, and C# has no switch for that.</summary>
    private static bool SetAccessPoint(bool on, string ssid, string password)
    {
        NetworkInterface accessPoint = Find(NetworkInterfaceType.WirelessAP);
        WirelessAPConfiguration stored = WirelessAPConfiguration.GetAllWirelessAPConfigurations()[accessPoint.SpecificConfigId];
        AccessPointOptions wanted = on ? AccessPointOptions.AutoStart | AccessPointOptions.HiddenSSID : AccessPointOptions.Disable;
        if (on ? stored.Options == wanted && stored.Password == password : (stored.Options & AccessPointOptions.Enable) == 0)
        {
            return false;
        }

        accessPoint.EnableStaticIPv4(AccessPointAddress, AccessPointNetmask, AccessPointAddress);
        stored.Options = wanted;
        stored.Ssid = ssid;
        stored.Password = password;
        stored.Authentication = AuthenticationType.WPA2;
        stored.Encryption = EncryptionType.WPA2;
        stored.MaxConnections = 1;
        stored.SaveConfiguration();
        return true;
    }

    private static NetworkInterface Find(NetworkInterfaceType type)
    {
        foreach (NetworkInterface network in NetworkInterface.GetAllNetworkInterfaces())
        {
            if (network.NetworkInterfaceType == type)
            {
                return network;
            }
        }

        throw new NotSupportedException("This firmware has no Wi-Fi.");
    }

    private static string Dotted(byte[] host) => new IPAddress(host).ToString();

    private static string Text(byte[] utf8) => utf8.Length == 0 ? "" : Encoding.UTF8.GetString(utf8, 0, utf8.Length);
}
