using Gainc.Firmware.Actuating;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

/// <summary>
/// The real controller, relay and actuator in virtual time. The first path is direct, and the second has the relay.
/// </summary>
internal sealed class Loop : IOutput
{
    public const int Key = 7;

    public readonly Network Network = new();
    public readonly Computer ControllerHost, RelayHost, ActuatorHost;
    public readonly Controller Controller;
    public readonly Relay Relay;
    public readonly Actuator Actuator;

    /// <summary>The actuator's last output.</summary>
    public float Output;
    public bool Live;

    /// <summary>Hears each output as well.</summary>
    public IOutput? Listener;

    private readonly long _period;
    private long _controllerDue, _actuatorDue;

    /// <param name="law">For two paths and one input.</param>
    /// <param name="sensor">The controller's.</param>
    /// <param name="actuatorClock">What the actuator's clock shows at the start.</param>
    /// <param name="controllerClock">What the controller's does.</param>
    /// <param name="safeOutput">The actuator's.</param>
    /// <param name="maxSaturationMicros">The actuator's.</param>
    public Loop(
        IControlLaw law, ISensor sensor, long actuatorClock = 1_000_000, long controllerClock = 77_777, float safeOutput = 0,
        long maxSaturationMicros = 0)
    {
        TableHeader table = law.Header;
        _period = table.SamplePeriodMicros;
        ControllerHost = new Computer(Network, 1) { ClockOffset = controllerClock };
        RelayHost = new Computer(Network, 2);
        ActuatorHost = new Computer(Network, 3) { ClockOffset = actuatorClock };
        long relayed = (table.Delays[1] * _period) - (_period / 2);
        ControllerHost.Port.Link(0, ActuatorHost.Port, 0, (table.Delays[0] * _period) - (_period / 2));
        ControllerHost.Port.Link(1, RelayHost.Port, Peer.Previous, relayed / 2);
        RelayHost.Port.Link(Peer.Next, ActuatorHost.Port, 1, relayed / 2);

        var settings = new NodeSettings
        {
            SafeOutput = new[] { safeOutput },
            TimeoutSamples = 20,
            MaxSaturationMicros = maxSaturationMicros,
        };
        Controller = new Controller(Host(ControllerHost, sensor, null), settings, law);
        Relay = new Relay(Host(RelayHost, null, null), settings);
        Actuator = new Actuator(Host(ActuatorHost, null, this), settings, table);
    }

    public void Write(float[] values, bool live)
    {
        Output = values[0];
        Live = live;
        Listener?.Write(values, live);
    }

    public void Run(int samples)
    {
        for (long end = Network.Now + (samples * _period); Network.Now < end;)
        {
            _actuatorDue = Poll(Actuator, ActuatorHost, _actuatorDue);
            _controllerDue = Poll(Controller, ControllerHost, _controllerDue);
            Poll(Relay, RelayHost, long.MaxValue);
            Network.MoveTo(Earlier(Earlier(_actuatorDue, _controllerDue), Earlier(Network.NextArrival, end)));
        }
    }

    private static long Earlier(long first, long second) => first < second ? first : second;

    private static NodeHost Host(Computer computer, ISensor? sensor, IOutput? output) =>
        new(computer, computer.Port, new PlainSigner(Key), computer) { Sensor = sensor, Output = output };

    /// <returns>When the node is next due, on the network's clock.</returns>
    private long Poll(Node node, Computer computer, long due)
    {
        while (due <= Network.Now || computer.Port.HasWaiting)
        {
            due = node.Poll() - computer.ClockOffset;
        }

        return due;
    }
}
