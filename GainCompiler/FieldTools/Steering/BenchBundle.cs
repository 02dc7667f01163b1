using Gainc.Deployment.Bundles;
using Gainc.Design;
using Gainc.Design.Tables;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Steering;

/// <summary>
/// What the bench needs of a bundle: the two ends' addresses, their key and their table. It needs no problem file.
/// </summary>
internal sealed record BenchBundle(string Folder, NodeConfig Controller, NodeConfig Actuator, WrittenTable Table)
{
    public static IReadOnlyList<Role> Ends { get; } = [Role.Controller, Role.Actuator];

    public byte[] Key => Controller.Key;

    /// <summary>Where both ends send their telemetry. They answer orders only to that computer.</summary>
    public UdpAddress Monitor => Controller.Peers[Peer.Monitor]!;

    /// <param name="path">The bundle, or a file or node in it.</param>
    public static BenchBundle Open(string path)
    {
        string folder = Parents(path).Take(Path.Exists(path) ? 3 : 0)
            .FirstOrDefault(place => Ends.All(role => File.Exists(ConfigPath(place, role))))
            ?? throw new BadInputException(
                $"'{path}' is not a bundle: it has no controller/{NodeConfig.FileName} and actuator/{NodeConfig.FileName}. "
                + "Name the --out folder of 'gainc bundle'.");
        LoadedConfig controller = LoadedConfig.Load(ConfigPath(folder, Role.Controller));
        LoadedConfig actuator = LoadedConfig.Load(ConfigPath(folder, Role.Actuator));
        string? objection =
            controller.Config.Role != Role.Controller || actuator.Config.Role != Role.Actuator
                ? "do not have the roles of their folders"
            : !controller.Config.Key.SequenceEqual(actuator.Config.Key) ? "have different keys"
            : controller.Table!.Header.Id != actuator.Table!.Header.Id ? "have different tables"
            : controller.Config.Peers[Peer.Monitor] is null || actuator.Config.Peers[Peer.Monitor] is null
                ? "do not both have a 'monitor' line, and a node answers only to that computer"
            : null;
        return objection is null
            ? new BenchBundle(folder, controller.Config, actuator.Config, controller.Table!)
            : throw new BadInputException($"The controller and the actuator in '{folder}' {objection}. Run 'gainc "
                + "bundle' again.");
    }

    public NodeConfig ConfigOf(Role role) => role == Role.Controller ? Controller : Actuator;

    /// <summary>A socket of its own, so that orders can be given while a monitor has its port.</summary>
    /// <param name="monitor">Takes the place of the configured monitor.</param>
    /// <param name="interrupted">Ends any wait.</param>
    public UdpBenchLine OpenLine(UdpAddress? monitor = null, CancellationToken interrupted = default) => new(
        "The nodes answer only to the monitor's computer, and this one", new UdpAddress((monitor ?? Monitor).Host, 0), this,
        interrupted);

    private static string ConfigPath(string folder, Role role) => Path.Combine(folder, FaultText.Key(role), NodeConfig.FileName);

    private static IEnumerable<string> Parents(string path)
    {
        yield return path;
        for (string? place = Path.GetDirectoryName(Path.GetFullPath(path).TrimEnd(Path.DirectorySeparatorChar));
            place is not null; place = Path.GetDirectoryName(place))
        {
            yield return place;
        }
    }
}
