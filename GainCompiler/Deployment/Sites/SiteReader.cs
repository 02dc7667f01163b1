using System.Net;
using System.Text.RegularExpressions;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;

namespace Gainc.Deployment.Sites;

/// <summary>Turns a site file's tree into a checked <see cref="Site"/>. Use each reader once.</summary>
internal sealed partial class SiteReader(Problem problem, BoardProfile? defaultBoard)
{
    private const int PlantPort = 47000, ControllerPort = 47001, ActuatorPort = 47002, MonitorPort = 47009;
    private const int FirstRelayPort = 47011, FirstEmulatorPort = 47101;
    private const int MaxRelays = 64;

    private static readonly string[] NodeKeys = ["on", "address", "board", "serialPort", "heapBytes", "pins"];

    private readonly Dictionary<IPEndPoint, string> _listeners = [];
    private readonly Dictionary<IPAddress, string> _boards = [];
    private readonly HashSet<string> _names = new(["controller", "actuator"], StringComparer.OrdinalIgnoreCase);
    private IPAddress _computer = IPAddress.Loopback;

    public Site Read(JsonItem root)
    {
        JsonFields.CheckVersion(root, SiteFile.Version);
        JsonFields site = root.Fields(
            "version", "wifi", "computer", "controller", "actuator", "relays", "plant", "emulator", "monitor", "loop");
        WifiNetwork wifi = WifiReader.Read(site);
        if (site.Optional("computer") is { } computer)
        {
            _computer = computer.Text.Contains(':')
                ? throw computer.Expected("an address without a port")
                : computer.EndPoint(PlantPort).Address;
        }

        JsonFields controller = site.Section("controller", [.. NodeKeys, "mode", "sensors"]);
        JsonFields actuator = site.Section("actuator", [.. NodeKeys, "outputs", "pwmFrequency"]);
        JsonFields plant = site.Section("plant", "kind", "address");
        JsonFields emulator = site.Section("emulator", "enabled", "address");
        JsonFields loop = site.Section(
            "loop", "safeOutput", "latch", "syncEvery", "timeoutSamples", "maxClockError",
            "rememberStop", "maxSaturation", "restartAfter");
        var read = new Site
        {
            Paths = problem.Paths.Count,
            Wifi = wifi,
            Monitor = Listen(site.Optional("monitor"), root, "the monitor", _computer, MonitorPort),
            Plant = Enum.Parse<PlantKind>(plant.Optional("kind")?.Choice("rig", "io", "external") ?? "rig", ignoreCase: true),
            PlantAddress = Listen(plant.Optional("address"), plant.Owner, "the plant", _computer, PlantPort),
            Emulator = emulator.Optional("enabled")?.Boolean() ?? emulator.Optional("address") is not null
                ? Listen(emulator.Optional("address"), emulator.Owner, "the emulator", _computer, FirstEmulatorPort,
                    problem.Paths.Count)
                : null,
            Controller = ReadNode(controller, "controller", Role.Controller, ControllerPort),
            Actuator = ReadNode(actuator, "actuator", Role.Actuator, ActuatorPort),
            Relays = [.. (site.Optional("relays")?.AsList() ?? []).Select(ReadRelay)],
            Probe = controller.Optional("mode")?.Choice("control", "probe") == "probe",
            Loop = ReadLoop(loop),
        };
        if (read.Loop.RememberStop && !read.Actuator.Pins.Any(pin => pin.Job == "enable"))
        {
            throw loop.Optional("rememberStop")!.Error(
                "only the actuator's enable switch can clear a remembered stop, and it has none. Give actuator.pins.enable.");
        }

        if (read.Plant == PlantKind.Io)
        {
            RequireIo(controller, read.Controller, "sensors", "a sensor for each value that the problem measures");
            RequireIo(actuator, read.Actuator, "outputs", "a PWM pin or a driver for each input");
        }

        return read;
    }

    private static void RequireIo(JsonFields fields, SiteNode node, string key, string meaning)
    {
        _ = node.Place == NodePlace.Board
            ? fields.Required(key, $"{meaning}, as the plant's kind is \"io\"")
            : throw fields.Owner.Error($"the plant's kind is \"io\", and only a board has {key}. Set \"on\" to \"board\".");
    }

    // Names become folders and words of commands, on any system.
    [GeneratedRegex(
        @"^(?!(con|prn|aux|nul|com\d|lpt\d)\z)[a-z0-9][a-z0-9_-]{0,31}\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PlainName();

    [GeneratedRegex(@"^[A-Za-z/][A-Za-z0-9/._:-]{0,199}\z")]
    private static partial Regex PlainPort();

    private SiteNode ReadRelay(JsonItem item, int index)
    {
        JsonFields fields = index < MaxRelays
            ? item.Fields(["name", "path", .. NodeKeys])
            : throw item.Error($"the limit is {MaxRelays} relays.");
        string name = fields.Optional("name")?.Label() ?? (index == 0 ? "relay" : $"relay{index + 1}");
        if (!PlainName().IsMatch(name) || !name.All(char.IsAscii) || !_names.Add(name))
        {
            throw item.Error($"{Spelling.Quote(name)} cannot name this relay's folder. "
                + "Give up to 32 letters, digits, - and _ that no other node has.");
        }

        JsonItem path = fields.Required("path", "the name of the path that it forwards");
        List<string> paths = [.. problem.Paths.Select(known => known.Name)];
        return paths.Contains(path.Label())
            ? ReadNode(fields, name, Role.Relay, FirstRelayPort + index) with { Path = paths.IndexOf(path.Label()) }
            : throw path.Error($"the problem has no path named {Spelling.Quote(path.Text)}. "
                + $"{Spelling.Suggest(path.Text, paths)}");
    }

    private SiteNode ReadNode(JsonFields fields, string name, Role role, int port)
    {
        var place = Enum.Parse<NodePlace>(fields.Optional("on")?.Choice("board", "computer", "rig") ?? "board", ignoreCase: true);
        BoardProfile? board = fields.Optional("board") is { } named
            ? BoardProfile.Find(named.Label()) ?? throw named.Error(BoardProfile.Unknown(named.Text))
            : defaultBoard;
        IPAddress defaultHost = place == NodePlace.Board ? IPAddress.Loopback : _computer;
        IPEndPoint address = Listen(fields.Optional("address"), fields.Owner, name, defaultHost, port);
        if (place == NodePlace.Board && !IPAddress.IsLoopback(address.Address)
            && (address.Address.Equals(_computer) || !_boards.TryAdd(address.Address, name)))
        {
            string other = _boards.GetValueOrDefault(address.Address, "the computer");
            throw fields.Owner.Error($"{address.Address} is also the address of {other}. Each board needs its own.");
        }

        JsonItem? serial = fields.Optional("serialPort");
        var node = new SiteNode(name, role, place, address)
        {
            Board = place == NodePlace.Board ? board : null,
            HeapBytes = fields.Optional("heapBytes")?.Integer(1, int.MaxValue),
            SerialPort = serial is null || PlainPort().IsMatch(serial.Text)
                ? serial?.Text
                : throw serial.Expected("a port such as COM3 or /dev/ttyUSB0"),
        };
        return new WiringReader(problem.Plant, node.Board).Read(fields, node);
    }

    private IPEndPoint Listen(JsonItem? item, JsonItem owner, string who, IPAddress defaultHost, int defaultPort, int ports = 1)
    {
        IPEndPoint first = item?.EndPoint(defaultPort) ?? new IPEndPoint(defaultHost, defaultPort);
        for (int port = first.Port; port < first.Port + ports; port++)
        {
            IPEndPoint address = port <= IPEndPoint.MaxPort
                ? new IPEndPoint(first.Address, port)
                : throw (item ?? owner).Error($"{who} takes {ports} ports from this one on. Choose a lower port.");
            if (!_listeners.TryAdd(address, who))
            {
                throw (item ?? owner)
                    .Error($"{who} and {_listeners[address]} would both listen on {address}. Change one of them.");
            }
        }

        return first;
    }

    private LoopSettings ReadLoop(JsonFields loop)
    {
        int inputs = problem.Plant.Inputs;
        float[] safe = [.. loop.Optional("safeOutput")?.AsList().Select(SiteValues.Single) ?? [0]];
        if (safe.Length != 1 && safe.Length != inputs)
        {
            throw loop.Optional("safeOutput")!.Error($"give one value, or one for each of the plant's {inputs} inputs.");
        }

        int syncEvery = loop.Optional("syncEvery")?.Integer(1, 1000) ?? NodeSettings.DefaultSyncEvery;
        int shortest = NodeSettings.ShortestTimeout([.. problem.Paths.Select(path => path.Delay)], syncEvery);
        return new LoopSettings(
            safe.Length == inputs ? safe : [.. Enumerable.Repeat(safe[0], inputs)],
            loop.Optional("latch")?.Boolean() ?? false,
            syncEvery,
            loop.Optional("timeoutSamples")?.Integer(shortest, 1_000_000) ?? Liveness.TimeoutSamples(problem, syncEvery),
            Ticks("maxClockError", 1e6))
        {
            RememberStop = loop.Optional("rememberStop")?.Boolean() ?? false,
            MaxSaturationMillis = Ticks("maxSaturation", 1e3),
            RestartAfterMillis = Ticks("restartAfter", 1e3),
        };

        int Ticks(string key, double perSecond) =>
            loop.Optional(key) is { } time ? (int)Math.Clamp(Math.Round(time.Seconds() * perSecond), 1, int.MaxValue) : 0;
    }
}
