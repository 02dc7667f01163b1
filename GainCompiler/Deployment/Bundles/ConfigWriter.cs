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
    private readonly StringBuilder _text =
        new("# Written by 'gainc bundle' from site.json. It holds secrets: do not share it.\n");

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
        Add("rememberStop", loop.RememberStop ? true : null);
        Add("syncEvery", loop.SyncEvery);
        Add("timeoutSamples", loop.TimeoutSamples);
        Add("maxClockErrorMicros", loop.MaxClockErrorMicros > 0 ? loop.MaxClockErrorMicros : null);
        Add("maxSaturationMillis", loop.MaxSaturationMillis > 0 ? loop.MaxSaturationMillis : null);
        Add("restartAfterMillis", loop.RestartAfterMillis > 0 ? loop.RestartAfterMillis : null);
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

        Add("pwmFrequency", node.Outputs.OfType<PwmPinOutput>().Any() ? node.PwmHertz : null);
        foreach ((int i, SiteOutput output) in node.Outputs.Index())
        {
            AddOutput($"output.{i + 1}.", output);
        }
    }

    private void AddOutput(string prefix, SiteOutput output)
    {
        var pwm = output as PwmPinOutput;
        AddDriver(prefix, (output as DriverOutput)?.Driver);
        Add($"{prefix}pin", pwm?.Pin);
        Add($"{prefix}directionPin", pwm?.DirectionPin);
        Add($"{prefix}range", Numbers(output.Range.Low, output.Range.High));
        Add($"{prefix}duty", pwm is null ? null : Numbers(pwm.Duty.Low, pwm.Duty.High));
        Add($"{prefix}deadBand", output.DeadBand > 0 ? Numbers(output.DeadBand) : null);
        Add($"{prefix}stiction", output.Stiction > 0 ? Numbers(output.Stiction) : null);
    }

    private void AddDriver(string prefix, SiteDriver? driver)
    {
        Add($"{prefix}driver", driver?.Name);
        Add($"{prefix}settings", driver?.Settings.Count > 0 ? Numbers(driver.Settings) : null);
    }

    private void AddSensor(string prefix, SiteSensor sensor, BoardProfile board)
    {
        if (sensor is Derivative rate)
        {
            Add($"{prefix}derivativeOf", rate.Source + 1);
            Add($"{prefix}filter", Numbers(rate.Filter.Seconds));
            return;
        }

        var wired = (WiredSensor)sensor;
        var analog = sensor as AnalogInput;
        Add($"{prefix}channel", analog is null ? null : board.AnalogPins[analog.Pin]);
        AddDriver(prefix, (sensor as DriverInput)?.Driver);
        Add($"{prefix}scale", Numbers(wired.Scale));
        Add($"{prefix}offset", Numbers(wired.Offset));
        Add($"{prefix}average", analog?.Average > 1 ? analog.Average : null);
        Add($"{prefix}validCounts", analog?.ValidCounts is { } valid ? Numbers(valid.Low, valid.High) : null);
        if (sensor is EncoderInput encoder)
        {
            AddEncoder(prefix, encoder);
        }
    }

    private void AddEncoder(string prefix, EncoderInput encoder)
    {
        bool absolute = encoder.Kind == SensorKind.As5600;
        Add(prefix + (absolute ? "sda" : "pinA"), encoder.Pins.First);
        Add(prefix + (absolute ? "scl" : "pinB"), encoder.Pins.Second);
        Add($"{prefix}zero", encoder.Zero switch { Zeroing.AtStart => "start", Zeroing.OnCommand => "command", _ => "never" });
        Add($"{prefix}wrap", encoder.Wraps ? true : null);
        Add($"{prefix}countsPerTurn", absolute ? null : encoder.Turn?.Counts);
        Add($"{prefix}turnFrom", encoder.Turn?.From);
        Add($"{prefix}speed", encoder.Speed is null ? null : true);
        Add($"{prefix}filter", encoder.Speed is null ? null : Numbers(encoder.Speed.Seconds));
    }
}
