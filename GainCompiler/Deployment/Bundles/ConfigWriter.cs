using System.Globalization;
using System.Net;
using System.Text;
using Gainc.Deployment.Sites;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Bundles;

/// <summary>Writes a node's node.cfg.</summary>
internal sealed class ConfigWriter
{
    private readonly StringBuilder _text = new("# Written by 'gainc bundle' from site.json. It holds secrets: do not share it.\n");

    private ConfigWriter()
    {
    }

    /// <param name="generatedLaw">The controller's image has the table's law compiled in.</param>
    public static string Write(Site site, SiteNode node, byte[] key, bool generatedLaw = false)
    {
        var writer = new ConfigWriter();
        writer.Add("version", ConfigFile.Version);
        writer.Add("role", node.Role.ToString().ToLowerInvariant());
        writer.Add("name", node.Name);
        writer.Add("key", Convert.ToHexStringLower(key));
        writer.AddAddresses(site, node);
        if (node.Role != Role.Relay)
        {
            writer.AddLoop(site.Loop);
        }

        if (node.Role == Role.Controller)
        {
            writer.Add("mode", site.Probe ? "probe" : "control");
            writer.Add("law", generatedLaw && node.Place == NodePlace.Board ? "generated" : "table");
        }

        if (node.Place == NodePlace.Board && site.Wifi.Ssid.Length > 0)
        {
            writer.AddWifi(site.Wifi, node.Address.Address);
        }

        // Without its board's profile, a pin would be taken for one of this computer's.
        if (node.Board is not null || node.Place == NodePlace.Computer)
        {
            writer.AddWiring(node, site.Plant == PlantKind.Io);
        }

        uint checksum = new ConfigFile(Encoding.UTF8.GetBytes(writer._text.ToString())).Checksum();
        writer.Add("check", Convert.ToHexStringLower(BitConverter.GetBytes(checksum)));
        return writer._text.ToString();
    }

    private static string Numbers(params IEnumerable<float> values) =>
        string.Join(' ', values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    /// <summary>Adds nothing for null.</summary>
    private void Add(string key, object? value)
    {
        if (value is not null)
        {
            _text.Append(CultureInfo.InvariantCulture, $"{key} = {(value is bool yes ? yes ? "yes" : "no" : value)}\n");
        }
    }

    private void AddAddresses(Site site, SiteNode node)
    {
        Add("listen", node.Address);
        IPEndPoint?[] peers = site.PeersOf(node);
        for (int peer = 0; peer < peers.Length; peer++)
        {
            Add(
                peer switch
                {
                    Peer.Plant => "plant",
                    Peer.Monitor => "monitor",
                    Peer.Next when node.Role == Role.Relay => "next",
                    Peer.Previous when node.Role == Role.Relay => "previous",
                    _ => $"path.{peer + 1}",
                },
                peers[peer]);
        }
    }

    private void AddLoop(LoopSettings loop)
    {
        Add("safeOutput", Numbers(loop.SafeOutput));
        Add("latch", loop.Latch);
        Add("syncEvery", loop.SyncEvery);
        Add("timeoutSamples", loop.TimeoutSamples);
        Add("maxClockErrorMicros", loop.MaxClockErrorMicros > 0 ? loop.MaxClockErrorMicros : null);
    }

    private void AddWifi(WifiNetwork wifi, IPAddress host)
    {
        Add("wifi.ssid", $"\"{wifi.Ssid}\"");
        Add("wifi.password", wifi.Password.Length > 0 ? $"\"{wifi.Password}\"" : null);
        Add("wifi.netmask", wifi.Netmask);
        Add("wifi.gateway", wifi.GatewayOf(host));
        Add("wifi.keepAwake", wifi.KeepAwake);
    }

    private void AddWiring(SiteNode node, bool realPlant)
    {
        Add("chip", node.Board?.Chip);

        // A simulated plant must not wake a real driver, so its pin goes with the outputs.
        foreach ((string job, int pin) in node.Pins.Where(pin => realPlant || pin.Job != "driver"))
        {
            Add($"pin.{job}", pin);
        }

        if (!realPlant)
        {
            return;
        }

        foreach ((int i, SiteSensor sensor) in node.Sensors.Index())
        {
            AddSensor($"sensor.{i + 1}.", sensor, node.Board!);
        }

        Add("pwmFrequency", node.Outputs.Count > 0 ? node.PwmHertz : null);
        foreach ((int i, SiteOutput output) in node.Outputs.Index())
        {
            Add($"output.{i + 1}.pin", output.Pin);
            Add($"output.{i + 1}.directionPin", output.DirectionPin);
            Add($"output.{i + 1}.range", Numbers(output.Range.Low, output.Range.High));
            Add($"output.{i + 1}.duty", Numbers(output.Duty.Low, output.Duty.High));
        }
    }

    private void AddSensor(string prefix, SiteSensor sensor, BoardProfile board)
    {
        if (sensor is Derivative rate)
        {
            Add($"{prefix}derivativeOf", rate.State + 1);
            Add($"{prefix}filter", Numbers(rate.FilterSeconds));
            return;
        }

        var input = (AnalogInput)sensor;
        Add($"{prefix}channel", board.AnalogPins[input.Pin]);
        Add($"{prefix}scale", Numbers(input.Scale));
        Add($"{prefix}offset", Numbers(input.Offset));
        Add($"{prefix}average", input.Average > 1 ? input.Average : null);
        Add($"{prefix}validCounts", input.ValidCounts is { } valid ? Numbers(valid.Low, valid.High) : null);
    }
}
