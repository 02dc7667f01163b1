using Gainc.Design;
using Gainc.FieldTools.Nodes;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.FieldTools.Monitoring;

/// <summary>The key that an installation's telemetry is signed with, and where it is sent.</summary>
internal sealed class MonitorSource
{
    /// <param name="path">A bundle, or any one node's configuration or folder.</param>
    /// <param name="listen">Takes the place of the configured address.</param>
    public MonitorSource(string path, UdpAddress? listen)
    {
        string controller = Path.Combine(path, "controller", NodeConfig.FileName);
        string actuator = Path.Combine(path, "actuator", NodeConfig.FileName);
        NodeConfig config =
            DesktopNode.Load(File.Exists(controller) ? controller : File.Exists(actuator) ? actuator : path).Config;
        Key = config.Key;
        Address = listen ?? config.Peers[Peer.Monitor] ?? throw new BadInputException(
            $"'{path}' has no 'monitor' line, so that node sends no telemetry. Add one, or give --listen to hear the "
                + "other nodes.");
    }

    public byte[] Key { get; }

    public UdpAddress Address { get; }
}
