using Gainc.Firmware.Configuration;
using Gainc.Firmware.Io;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Hosting;

namespace Gainc.FieldTools.Steering;

/// <summary>A UDP socket from which a bundle's controller and actuator are reached.</summary>
internal sealed class UdpBenchLine : IBenchLine, IDisposable
{
    // Short enough that Ctrl+C is answered at once.
    private const int LongestWaitMicros = 100_000;

    private readonly DesktopMachine _clock = new();
    private readonly byte[] _datagram = new byte[Frame.MaxBytes + 1];
    private readonly UdpPort _port;
    private readonly CancellationToken _interrupted;

    /// <param name="who">Who listens, for a refusal.</param>
    /// <param name="listen">Port 0 takes any free port.</param>
    /// <param name="nodes">Null for a line that only listens.</param>
    /// <param name="interrupted">Ends a wait with an <see cref="OperationCanceledException"/>.</param>
    public UdpBenchLine(string who, UdpAddress listen, BenchBundle? nodes, CancellationToken interrupted = default)
    {
        _interrupted = interrupted;
        _port = Addresses.Open(who, _clock, listen);
        _port.SetPeer((int)Role.Controller, nodes?.Controller.Listen);
        _port.SetPeer((int)Role.Actuator, nodes?.Actuator.Listen);
        Port = Addresses.Of(_port).Port;
    }

    public int Port { get; }

    public long NowMicros() => _clock.NowMicros();

    public void Send(Role node, byte[] datagram) => _port.Send((int)node, datagram, datagram.Length);

    public byte[]? Receive(long untilMicros)
    {
        for (long left; (left = untilMicros - NowMicros()) > 0;)
        {
            _interrupted.ThrowIfCancellationRequested();

            // A socket waits in whole milliseconds, and would spin through the last.
            if (_port.Wait((int)Math.Clamp(left, 1000, LongestWaitMicros)) && _port.Receive(_datagram) is >= 0 and int length)
            {
                return _datagram[..length];
            }

            if (_port.NetworkDown)
            {
                Thread.Sleep(10);
            }
        }

        return null;
    }

    public void Dispose() => _port.Dispose();
}
