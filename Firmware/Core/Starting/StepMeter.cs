using Gainc.Firmware.Actuating;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Starting;

/// <summary>
/// Times a sample's work before the loop starts. A real controller and actuator run against each other in memory, on a
/// pretend clock, while the board's clock times the one whose role it has. The output stays safe and nothing is sent.
/// Every timed sample reads the switches and sends telemetry, as the busiest real one does.
/// </summary>
internal sealed class StepMeter : IClock
{
    public const int TimedSamples = 12;

    /// <summary>The rest of a period is for late wake-ups, the radio's interrupts and garbage collection.</summary>
    public const int MostPercentOfPeriod = 70;

    private const int MostSamples = 4 * TimedSamples;

    // No datagram may leave yet, so each is charged as this many polls of the board's real socket.
    private const int PollsPerDatagram = 3;

    // From this frequency a PWM cycle is over before the next sample's write can come.
    private const int QuickPwmHertz = 10_000;
    private const int TickMicros = 10_000;

    private readonly IBoard _board;
    private readonly Node _controller, _actuator, _timed;
    private readonly MemoryPort _controllerPort = new(), _actuatorPort = new();
    private readonly long _period, _pollMicros;
    private readonly int _restsBetweenSamples;
    private long _now;

    /// <param name="board">Its clock does the timing.</param>
    /// <param name="config">The node to time.</param>
    /// <param name="host">
    /// The node's real host, with its switches not yet paced. Its output must write only the safe value.
    /// </param>
    /// <param name="table">The loop.</param>
    /// <param name="law">Null on a board that does not evaluate one.</param>
    public StepMeter(IBoard board, NodeConfig config, NodeHost host, TableHeader table, IControlLaw? law)
    {
        _board = board;
        _period = table.SamplePeriodMicros;
        _pollMicros = TimePoll(host);
        _restsBetweenSamples = RestsForPwm(config.Wiring, _period);
        _controllerPort.Other = _actuatorPort;
        _actuatorPort.Other = _controllerPort;
        NodeSettings settings = config.Settings;
        var rehearsed = new NodeSettings
        {
            SyncEvery = settings.SyncEvery,
            HasPlant = settings.HasPlant,
            HasMonitor = settings.HasMonitor,
        };
        bool timesActuator = config.Role == Role.Actuator;
        IPanel? panel = host.Panel == null ? null : PacedPanel.Around(new StandInPanel(host.Panel), config.Wiring, this);
        Compensator sampled = SampledGains.Throughout(table, law);
        var controllerHost = new NodeHost(this, _controllerPort, host.Signer, host.Machine)
        {
            Sensor = new StandInSensor(host, table),
            Panel = timesActuator ? null : panel,
        };
        var actuatorHost = new NodeHost(this, _actuatorPort, host.Signer, host.Machine)
        {
            Output = host.Output,
            Panel = timesActuator ? panel : null,
        };
        _controller = new Controller(controllerHost, rehearsed, sampled);
        _actuator = new Actuator(actuatorHost, rehearsed, sampled.Header);
        _timed = timesActuator ? _actuator : _controller;
    }

    public static bool CanKeep(long stepMicros, long periodMicros) => 100 * stepMicros <= MostPercentOfPeriod * periodMicros;

    public long NowMicros() => _now;

    /// <returns>The second longest sample's microseconds, as one may hold a collection; -1 if the loop never closed.</returns>
    public long Measure()
    {
        long longest = 0, second = 0;
        for (int sample = 0, timed = 0; sample < MostSamples; sample++, _now += _period)
        {
            bool running = _controller.State == NodeState.Running && _actuator.State == NodeState.Running;
            for (int rest = 0; rest < _restsBetweenSamples; rest++)
            {
                _board.Rest();
            }

            long micros = 0;
            _timed.SendTelemetrySoon();
            do
            {
                micros += Poll(_actuator, _actuatorPort) + Poll(_controller, _controllerPort);
            }
            while (_controllerPort.HasWaiting || _actuatorPort.HasWaiting);

            if (running)
            {
                second = micros > longest ? longest : micros > second ? micros : second;
                longest = micros > longest ? micros : longest;
                if (++timed == TimedSamples)
                {
                    return second;
                }
            }
        }

        return -1;
    }

    /// <summary>
    /// A classic ESP32 waits in a change of duty until the one before has taken effect, at the end of a PWM cycle. Real samples
    /// leave time for that unless they come faster than the cycles, so the timed ones must too.
    /// </summary>
    private static int RestsForPwm(Wiring wiring, long periodMicros)
    {
        if (wiring.Outputs.Length == 0 || wiring.PwmHertz >= QuickPwmHertz)
        {
            return 0;
        }

        // The first rest may end at once.
        int cycleMicros = 1_000_000 / wiring.PwmHertz;
        return cycleMicros > periodMicros ? 0 : 1 + ((cycleMicros + TickMicros - 1) / TickMicros);
    }

    /// <summary>The quickest of a few, which leaves out an interrupt.</summary>
    private static long TimePoll(NodeHost host)
    {
        byte[] buffer = new byte[1];
        long least = long.MaxValue;
        for (int i = 0; i < 5; i++)
        {
            long start = host.Clock.NowMicros();
            host.Port.Receive(buffer);
            long took = host.Clock.NowMicros() - start;
            least = took < least ? took : least;
        }

        return least;
    }

    private long Poll(Node node, MemoryPort port)
    {
        int datagrams = port.Datagrams;
        long start = _board.NowMicros();
        node.Poll();
        long took = _board.NowMicros() - start;
        return node == _timed ? took + (_pollMicros * (1 + (PollsPerDatagram * (port.Datagrams - datagrams)))) : 0;
    }
}
