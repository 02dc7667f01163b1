using Gainc.Design;
using Gainc.Design.Tables;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Links;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig.Benches;
using Gainc.Simulation.Rig.Plants;
using Gainc.Simulation.Status;

namespace Gainc.Simulation.Rig;

/// <summary>
/// The loop wired up on a bench: nodes, link emulators and plant, each at its own station, joined only by datagrams.
/// </summary>
internal sealed class RigLoop : IDisposable
{
    /// <summary>Long enough to hear from every node: each reports once a second.</summary>
    public const long TelemetryRoundMicros = 1_200_000;

    private readonly RigPlan _plan;
    private readonly RigLayout _layout;
    private readonly IBench _bench;
    private readonly HmacSigner _signer;
    private readonly HmacSigner? _plantSigner;
    private readonly long _period;

    // Null for an external node.
    private readonly HostedNode?[] _hosted;
    private readonly TelemetryBook _telemetry;

    // The last that the scenario set, which a controller that restarts has forgotten.
    private float[]? _reference;

    public RigLoop(RigPlan plan, WrittenTable table, IBench bench)
    {
        (_plan, _layout, _bench, _period) = (plan, plan.Layout, bench, table.Header.SamplePeriodMicros);
        _signer = new HmacSigner(_layout.Key);
        _plantSigner = _layout.ExternalPlant is { } external ? new HmacSigner(external.Key) : null;
        _telemetry = new TelemetryBook(_layout.Key);
        Timeline = new Timeline(_period);
        Recorder = new Recorder(plan.Problem with { InitialState = plan.Truth.InitialState }, plan.Samples);
        _hosted = [.. _layout.Nodes.Select(node => node.External ? null : Host(node, table))];
        var model = new SimulatedPlant(plan.Truth, plan.Scenario, plan.Seed);
        Plant = _plantSigner is null ? model : ReachExternalPlant(_plantSigner, table, model);

        IStation plant = bench.Open("The rig's plant", _layout.Plant);
        plant.SetPeer(PlantPort.ControllerPeer, AddressOf(0));
        plant.SetPeer(PlantPort.ActuatorPeer, AddressOf(1));
        var host = new NodeHost(plant, plant, _signer, plant);
        PlantPort = new PlantPort(host, table.Header, plan, Plant, Timeline, Recorder);
        PlantPort.Advanced += ScheduleChanges;
        plant.Start(PlantPort.Poll);

        WirePaths();
        HearsTelemetry = _layout.HasExternalNodes && ListenToTelemetry();
        foreach (HostedNode node in _hosted.OfType<HostedNode>())
        {
            node.Station.SetPeer(Peer.Plant, plant.Address);
            if (_layout.Monitor is { } monitor)
            {
                node.Station.SetPeer(Peer.Monitor, monitor);
            }

            node.PowerOn();
        }
    }

    public Timeline Timeline { get; }

    public Recorder Recorder { get; }

    public IPlant Plant { get; }

    public PlantPort PlantPort { get; }

    /// <summary>False with no external node, or when another program has the monitor's port.</summary>
    public bool HearsTelemetry { get; }

    public long UnreadableTelemetry => _telemetry.Unreadable;

    /// <returns>Null for a node that is off or has not been heard.</returns>
    public (NodeState State, Fault Fault)? StatusOf(int node) =>
        _hosted[node]?.Node is { } hosted ? (hosted.State, hosted.Fault)
        : Watched(node) is { } watched && watched.PresenceAt(_bench.Now) != Presence.Silent
            ? (watched.Latest.State, watched.Latest.Fault)
        : _layout.Nodes[node].Role == Role.Actuator ? PlantPort.Actuator
        : null;

    /// <returns>Null for an external node whose telemetry has not been heard.</returns>
    public Counts? CountsOf(int node) => _hosted[node]?.Counts ?? Watched(node)?.Lifetime;

    public long QueueDropsOf(int node) => _hosted[node]?.Station.QueueDrops ?? 0;

    public void Dispose()
    {
        _signer.Dispose();
        _plantSigner?.Dispose();
    }

    private WatchedNode? Watched(int node) => _telemetry.Find(_layout.Nodes[node].Role, _layout.Nodes[node].Name);

    private UdpAddress AddressOf(int node) => _hosted[node]?.Station.Address ?? _layout.Nodes[node].Listen;

    private HostedNode Host(RigNode node, WrittenTable table) => new(node, OpenFor(node), _signer, table)
    {
        Sensor = _plan.Wiring is { } sensing && node.Role == Role.Controller ? () => sensing.Sensor(TrueState) : null,
        Output = _plan.Wiring is { } driving && node.Role == Role.Actuator ? driving.Output : null,
    };

    // The plant moves on as soon as a sample's output comes, which may be just before the controller reads that sample.
    private double[] TrueState() =>
        [.. Vector.Build.Dense(Recorder.StateAt((int)Timeline.At(_bench.Now))) + _plan.Problem.Plant.SetPoint];

    private IStation OpenFor(RigNode node) => _bench.Open(
        $"The rig's node '{node.Name}'",
        node.Listen,
        node.Role == Role.Controller ? _plan.DriftPpm : 0,
        _plan.QueueLength ?? int.MaxValue);

    private ExternalPlant ReachExternalPlant(HmacSigner signer, WrittenTable table, SimulatedPlant model)
    {
        // A socket bound to loopback cannot reach another computer.
        UdpAddress address = _layout.ExternalPlant!.Address;
        IStation station =
            _bench.Open("The rig", address.Host[0] == 127 ? Addresses.Loopback() : new UdpAddress([0, 0, 0, 0], 0));
        station.SetPeer(Peer.Plant, address);
        return new ExternalPlant(station, signer, table.Header, _plan.Problem.Plant, model);
    }

    private void WirePaths()
    {
        IEnumerable<Blackout> blackouts = _plan.Faults.Select(fault => fault.Blackout).OfType<Blackout>();
        LinkFaults faults = _plan.Links with { Blackouts = [.. _plan.Links.Blackouts, .. blackouts] };
        var model = new LinkModel(_plan.Problem, _period, faults, _plan.Seed, _plan.Replay);
        for (int path = 0; path < _plan.Problem.Paths.Count; path++)
        {
            List<(UdpAddress Address, IStation? Station)> hops = [Hop(0)];
            if (_layout.Emulators.Count > 0)
            {
                IStation emulator = _bench.Open("The link emulator", _layout.Emulators[path]);
                emulator.Start(new LinkEmulator(emulator, path, _plan.Problem.Paths[path].Delay, model, Timeline).Poll);
                hops.Add((emulator.Address, emulator));
            }

            hops.AddRange(_layout.Nodes.Index()
                .Where(node => node.Item.Role == Role.Relay && node.Item.Path == path).Select(node => Hop(node.Index)));
            hops.Add(Hop(1));
            for (int hop = 1; hop < hops.Count; hop++)
            {
                hops[hop - 1].Station?.SetPeer(hop == 1 ? path : Peer.Next, hops[hop].Address);
                hops[hop].Station?.SetPeer(hop == hops.Count - 1 ? path : Peer.Previous, hops[hop - 1].Address);
            }
        }

        (UdpAddress, IStation?) Hop(int node) => (AddressOf(node), _hosted[node]?.Station);
    }

    private bool ListenToTelemetry()
    {
        IStation station;
        try
        {
            station = _bench.Open("The rig", _layout.Monitor!);
        }
        catch (CheckFailedException)
        {
            // A monitor that is already watching keeps its port.
            return false;
        }

        // A board that has been up for a while has counts from before this run, which must be known to be left out.
        PlantPort.HoldUntil = _bench.Now + TelemetryRoundMicros;
        station.Start(() =>
        {
            _telemetry.Listen(station, _bench.Now);
            return long.MaxValue;
        });
        return true;
    }

    /// <summary>
    /// Switches a quarter period before a sample: after the packets due in it have come, and before any node starts on it.
    /// </summary>
    private void ScheduleChanges()
    {
        long k = Timeline.Next, at = Timeline.NextAt - (_period / 4);
        foreach (RigFault fault in _plan.Faults.Where(
            fault => fault.Last + 1 == k && fault.Kind is FaultKind.Stop or FaultKind.Restart))
        {
            _bench.At(at, () => Restart(fault.Target));
        }

        foreach (RigFault fault in _plan.Faults.Where(fault => fault.First == k))
        {
            _bench.At(at, () => Inject(fault));
        }

        if (_plan.Scenario.References.TryGetValue((int)k, out Vector? reference))
        {
            _bench.At(at, () => StepReference([.. reference.Select(value => (float)value)]));
        }
    }

    private void StepReference(float[]? reference)
    {
        _reference = reference;
        if (reference is not null && _hosted[0]!.Node is Controller controller)
        {
            controller.Regulator.SetReference(reference, rampSamples: 0);
        }
    }

    private void Restart(int node)
    {
        _hosted[node]!.PowerOn();
        if (_layout.Nodes[node].Role == Role.Controller)
        {
            StepReference(_reference);
        }
    }

    private void Inject(RigFault fault)
    {
        Recorder.Events.Add(new RunEvent(fault.First, $"Injected: {fault}."));
        switch (fault.Kind)
        {
            case FaultKind.Stop or FaultKind.Restart:
                _hosted[fault.Target]!.PowerOff();
                if (_layout.Nodes[fault.Target].Role == Role.Actuator)
                {
                    PlantPort.PowerOff();
                }

                break;
            case FaultKind.Stall:
                // It wakes just as the next sample starts, with everything that came meanwhile in its queue.
                _hosted[fault.Target]!.Station.Stall(((fault.Last!.Value - fault.First + 1L) * _period) + (_period / 4));
                break;
            case FaultKind.EmergencyStop:
                _hosted[fault.Target]!.StopPressed = true;
                break;
        }
    }
}
