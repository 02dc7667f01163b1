namespace Gainc.Firmware.Configuration;

/// <summary>The network that a board joins. Its address there is the host of `listen`.</summary>
internal sealed class WifiConfig
{
    public const int MaxSsidBytes = 31;
    public const int MinPasswordBytes = 8;
    public const int MaxPasswordBytes = 63;

    /// <summary>UTF-8. An empty password means an open network.</summary>
    public readonly byte[] Ssid, Password;

    public readonly byte[] Netmask, Gateway;

    /// <summary>Run an access point beside the station, which is the only way open to C# to keep the radio from sleeping.</summary>
    public readonly bool KeepAwake;

    public WifiConfig(ConfigFile file)
    {
        Ssid = file.Require("wifi.ssid").Quoted(1, MaxSsidBytes);
        Password = file.Find("wifi.password")?.Quoted(MinPasswordBytes, MaxPasswordBytes) ?? new byte[0];
        Netmask = file.Require("wifi.netmask").Host();
        Gateway = file.Require("wifi.gateway").Host();
        KeepAwake = file.Find("wifi.keepAwake") == null || file.Require("wifi.keepAwake").YesOrNo();
    }
}
