using Gainc.Firmware.Actuating;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Starting;

/// <summary>
/// Times a sample's work before the loop starts. A real controller and actuator run against each other in memory, on a
/// pretend clock, while the board's clock times the one whose role it has. The output stays safe and nothing is sent.
/// </summary>
internal sealed class StepMeter : IClock
{
    public const int TimedSamples = 12;

    /// <summary>The rest of a period is for late wake-ups, the radio's interrupts and garbage collection.</summary>
    public const int MostPercentOfPeriod = 70;

    private const int MostSamples = 4 * TimedSamples;

    // No datagram may leave yet, so each is charged as this many polls of the board's real socket.
    private const int PollsPerDatagram = 3;

    private readonly IClock _boardClock;
    private readonly Node _controller, _actuator, _timed;
    private readonly MemoryPort _controllerPort = new(), _actuatorPort = new();
    private readonly long _period, _pollMicros;
    private long _now;

    /// <param name="role">The role to time.</param>
    /// <param name="board">The node's real host. Its output must write only the safe value.</param>
    /// <param name="settings">The node's settings.</param>
    /// <param name="table">The loop.</param>
    /// <param name="law">Null on a board that does not evaluate one.</param>
    public StepMeter(Role role, NodeHost board, NodeSettings settings, TableHeader table, IControlLaw? law)
    {
        _boardClock = board.Clock;
        _period = table.SamplePeriodMicros;
        _pollMicros = TimePoll(board);
        _controllerPort.Other = _actuatorPort;
        _actuatorPort.Other = _controllerPort;
        var rehearsed = new NodeSettings { SyncEvery = settings.SyncEvery, HasPlant = settings.HasPlant };
        var sampler = new SampledLaw(table, law);
        var sensor = new StandInSensor(board, table);
        _controller = new Controller(
            new NodeHost(this, _controllerPort, board.Signer, board.Machine) { Sensor = sensor }, rehearsed, sampler);
        _actuator = new Actuator(
            new NodeHost(this, _actuatorPort, board.Signer, board.Machine) { Output = board.Output }, rehearsed, sampler.Header);
        _timed = role == Role.Actuator ? _actuator : _controller;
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
            long micros = 0;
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

    /// <summary>The quickest of a few, which leaves out an interrupt.</summary>
    private static long TimePoll(NodeHost board)
    {
        byte[] buffer = new byte[1];
        long least = long.MaxValue;
        for (int i = 0; i < 5; i++)
        {
            long start = board.Clock.NowMicros();
            board.Port.Receive(buffer);
            long took = board.Clock.NowMicros() - start;
            least = took < least ? took : least;
        }

        return least;
    }

    private long Poll(Node node, MemoryPort port)
    {
        int datagrams = port.Datagrams;
        long start = _boardClock.NowMicros();
        node.Poll();
        long took = _boardClock.NowMicros() - start;
        return node == _timed ? took + (_pollMicros * (1 + (PollsPerDatagram * (port.Datagrams - datagrams)))) : 0;
    }
}
