using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Configuration;

/// <summary>A node's role, key, addresses and settings. A board and `gainc node` read the same file.</summary>
internal sealed class NodeConfig
{
    public const string FileName = "node.cfg";
    public const int KeyBytes = 32;

    public readonly Role Role;

    /// <summary>The controller measures the paths instead of controlling.</summary>
    public readonly bool Probes;

    public readonly byte[] Key;
    public readonly UdpAddress Listen;

    /// <summary>Indexed by <see cref="Peer"/>.</summary>
    public readonly UdpAddress?[] Peers = new UdpAddress[Peer.Count];

    /// <summary>The table's file name, beside the configuration. A relay has none.</summary>
    public readonly string TableFile = "";

    /// <summary>A board must evaluate the law that is compiled into its image, in place of the table's.</summary>
    public readonly bool UsesGeneratedLaw;

    public readonly NodeSettings Settings;

    /// <summary>Null if the file names no network, as a computer's does not.</summary>
    public readonly WifiConfig? Wifi;

    public readonly Wiring Wiring;

    /// <summary>Of the file's settings. It tells an upload whether the node has the bundle's.</summary>
    public readonly uint Checksum;

    private NodeConfig(ConfigFile file)
    {
        Checksum = file.Checksum();
        Role = (Role)(1 + file.Require("role").Choice("controller", "actuator", "relay"));
        Key = file.Require("key").Hex(KeyBytes);
        Listen = file.Require("listen").Address();
        Peers[Peer.Monitor] = file.Find("monitor")?.Address();
        Wifi = file.Has("wifi.ssid") ? new WifiConfig(file) : null;
        Wiring = new Wiring(file, Role);
        string name = (file.Find("name") ?? file.Require("role")).PlainName("up to 32 letters, digits, - and _");
        if (Role == Role.Relay)
        {
            Peers[Peer.Next] = file.Require("next").Address();
            Peers[Peer.Previous] = file.Require("previous").Address();
            Settings = new NodeSettings { Name = name, HasMonitor = Peers[Peer.Monitor] != null };
            return;
        }

        for (int path = 0; path < Frame.MaxPaths; path++)
        {
            Peers[path] = file.Find("path." + (path + 1))?.Address();
        }

        Peers[Peer.Plant] = file.Find("plant")?.Address();
        TableFile = file.Find("table")?.PlainName("the name of a file beside this one, such as table.bin") ?? "table.bin";
        Probes = Role == Role.Controller && file.Find("mode") != null && file.Require("mode").Choice("control", "probe") == 1;
        UsesGeneratedLaw = Role == Role.Controller && file.Has("law") && file.Require("law").Choice("table", "generated") == 1;
        Settings = ReadSettings(file, name);
        if (Settings.HasPlant && Wiring.Sensors.Length + Wiring.Outputs.Length > 0)
        {
            throw file.Require("plant")
                .Wrong("left out on a node that has sensors or outputs, or a simulation would move real machinery");
        }

        if (Settings.RememberStop && Role == Role.Actuator && Wiring.EnablePin == Wiring.NoPin)
        {
            throw file.Require("rememberStop").Wrong("no on an actuator that has no 'pin.enable' to clear a stop with");
        }

        // The outputs are opened at these values before any table is read.
        if (Wiring.Outputs.Length > 0 && Settings.SafeOutput.Length > 1 && Settings.SafeOutput.Length != Wiring.Outputs.Length)
        {
            throw file.Require("safeOutput").Wrong("one value, or one for each output");
        }
    }

    /// <exception cref="ConfigException">The file is damaged, incomplete or of another version.</exception>
    public static NodeConfig Parse(byte[] bytes)
    {
        var file = new ConfigFile(bytes);
        file.Verify();
        var config = new NodeConfig(file);
        file.RefuseUnused();
        return config;
    }

    /// <exception cref="ConfigException">The configuration was written for a loop of another shape.</exception>
    public void RequireFits(TableHeader table)
    {
        const string Remedy = " Use the table and the configuration from one bundle.";
        for (int path = 0; path < Frame.MaxPaths; path++)
        {
            if ((Peers[path] != null) != (path < table.Paths))
            {
                throw new ConfigException(
                    "the table has " + table.Paths + " paths, so it needs 'path.1' to 'path." + table.Paths + "'." + Remedy);
            }
        }

        if (Settings.SafeOutput.Length > 1 && Settings.SafeOutput.Length != table.Inputs)
        {
            throw new ConfigException(
                "'safeOutput' needs one value, or one for each of the table's " + table.Inputs + " inputs." + Remedy);
        }

        if (Wiring.Sensors.Length != 0 && Wiring.Sensors.Length != table.Sensors)
        {
            throw new ConfigException("the table measures " + table.Sensors + " values, and each needs a sensor." + Remedy);
        }

        if (Wiring.Outputs.Length != 0 && Wiring.Outputs.Length != table.Inputs)
        {
            throw new ConfigException("the table has " + table.Inputs + " inputs, and each needs an output." + Remedy);
        }

        int shortest = NodeSettings.ShortestTimeout(table.Delays, Settings.SyncEvery);
        if (Settings.TimeoutSamples != 0 && Settings.TimeoutSamples < shortest)
        {
            throw new ConfigException(
                "with these paths and this 'syncEvery', 'timeoutSamples' must be at least " + shortest + ". Raise it.");
        }
    }

    private NodeSettings ReadSettings(ConfigFile file, string name) => new()
    {
        Name = name,
        SafeOutput = file.Find("safeOutput")?.Numbers() ?? new float[0],
        Latch = file.Switch("latch"),
        RememberStop = file.Switch("rememberStop"),
        SyncEvery = file.Integer("syncEvery", 1, 1000, NodeSettings.DefaultSyncEvery),
        TimeoutSamples = file.Integer("timeoutSamples", 1, 1_000_000, 0),
        MaxClockErrorMicros = file.Integer("maxClockErrorMicros", 1, int.MaxValue, 0),
        MaxSaturationMicros = 1000L * file.Integer("maxSaturationMillis", 1, int.MaxValue, 0),
        RestartAfterMicros = 1000L * file.Integer("restartAfterMillis", 1, int.MaxValue, 0),
        HasPlant = Peers[Peer.Plant] != null,
        HasMonitor = Peers[Peer.Monitor] != null,
    };
}
