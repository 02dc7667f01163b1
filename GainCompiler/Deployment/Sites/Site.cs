using System.Net;
using Gainc.Design.Problems;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Sites;

internal enum PlantKind
{
    /// <summary>The controller's sensors and the actuator's outputs.</summary>
    Io,

    /// <summary>The problem's model, stepped by `gainc rig`.</summary>
    Rig,

    /// <summary>The user's own program, which speaks the rig's packets.</summary>
    External,
}

/// <summary>One installation of a problem: where each node runs, its address and its wiring.</summary>
internal sealed record Site
{
    public required SiteNode Controller { get; init; }

    public required SiteNode Actuator { get; init; }

    /// <summary>Those of one path are in order from the controller.</summary>
    public required IReadOnlyList<SiteNode> Relays { get; init; }

    public required int Paths { get; init; }

    public required WifiNetwork Wifi { get; init; }

    public required PlantKind Plant { get; init; }

    /// <summary>Where the rig or the external plant listens. Unused with real I/O.</summary>
    public required IPEndPoint PlantAddress { get; init; }

    /// <summary>The link emulator's port for the first path, or null when it is out of the way.</summary>
    public required IPEndPoint? Emulator { get; init; }

    public required IPEndPoint Monitor { get; init; }

    /// <summary>The controller measures the paths instead of controlling.</summary>
    public required bool Probe { get; init; }

    public required LoopSettings Loop { get; init; }

    public IReadOnlyList<SiteNode> Nodes => [Controller, Actuator, .. Relays];

    /// <summary>What a bundle uses when there is no site file.</summary>
    public static Site Default(Problem problem, BoardProfile? board = null) =>
        SiteFile.Parse(SiteTemplate.For(problem, board ?? BoardProfile.All[0]), SiteFile.FileName, problem, board);

    public IEnumerable<SiteNode> RelaysOn(int path) => Relays.Where(relay => relay.Path == path);

    public IPEndPoint? EmulatorAddress(int path) =>
        Emulator is null ? null : new IPEndPoint(Emulator.Address, Emulator.Port + path);

    /// <summary>Where the emulator sends what comes from the controller: the path's first relay, or the actuator.</summary>
    public IPEndPoint AfterEmulator(int path) => (RelaysOn(path).FirstOrDefault() ?? Actuator).Address;

    /// <summary>Whom a node sends to, indexed by <see cref="Peer"/>.</summary>
    public IPEndPoint?[] PeersOf(SiteNode node)
    {
        var peers = new IPEndPoint?[Peer.Count];
        peers[Peer.Monitor] = Monitor;
        if (node.Role == Role.Relay)
        {
            List<IPEndPoint> hops = Hops(node.Path);
            int at = hops.IndexOf(node.Address);
            (peers[Peer.Previous], peers[Peer.Next]) = (hops[at - 1], hops[at + 1]);
            return peers;
        }

        for (int path = 0; path < Paths; path++)
        {
            peers[path] = Hops(path)[node.Role == Role.Controller ? 1 : ^2];
        }

        peers[Peer.Plant] = Plant == PlantKind.Io ? null : PlantAddress;
        return peers;
    }

    private List<IPEndPoint> Hops(int path) =>
    [
        Controller.Address,
        .. EmulatorAddress(path) is { } emulator ? [emulator] : Array.Empty<IPEndPoint>(),
        .. RelaysOn(path).Select(relay => relay.Address),
        Actuator.Address,
    ];
}

/// <summary>What the controller and the actuator must share.</summary>
/// <param name="SafeOutput">One value for each input.</param>
/// <param name="MaxClockErrorMicros">0 sets no limit.</param>
internal sealed record LoopSettings(
    IReadOnlyList<float> SafeOutput, bool Latch, int SyncEvery, int TimeoutSamples, int MaxClockErrorMicros)
{
    public bool RememberStop { get; init; }

    /// <summary>How long an input may stay at a limit; 0 for ever.</summary>
    public int MaxSaturationMillis { get; init; }

    /// <summary>How long after a trip at a state limit the loop may start again; 0 for never.</summary>
    public int RestartAfterMillis { get; init; }
}

/// <summary>Not a record, whose ToString would print the password.</summary>
internal sealed class WifiNetwork
{
    /// <summary>Empty until the user fills it in.</summary>
    public string Ssid { get; init; } = "";

    /// <summary>Empty for an open network.</summary>
    public string Password { get; init; } = "";

    public IPAddress Netmask { get; init; } = new([255, 255, 255, 0]);

    /// <summary>Null takes the first address of the board's subnet.</summary>
    public IPAddress? Gateway { get; init; }

    public bool KeepAwake { get; init; } = true;

    public IPAddress SubnetOf(IPAddress host) =>
        new([.. host.GetAddressBytes().Zip(Netmask.GetAddressBytes(), (part, mask) => (byte)(part & mask))]);

    public IPAddress GatewayOf(IPAddress host)
    {
        byte[] first = SubnetOf(host).GetAddressBytes();
        first[3]++;
        return Gateway ?? new IPAddress(first);
    }
}
