using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Hosting;

namespace Gainc.Simulation.Rig.Benches;

/// <summary>
/// A station with a real UDP socket. Its program keeps the socket through a restart, so that no one else takes the port.
/// </summary>
internal sealed class SocketStation(UdpPort port, IClock bench, IMachine machine, double driftPpm, int queueLength) : IStation
{
    // So that a flood at one station cannot hold up the others, or grow memory.
    private const int MostAtOnce = 64;
    private const int LongestQueue = 4096;

    private readonly Queue<byte[]> _queue = new();
    private readonly byte[] _datagram = new byte[Frame.MaxBytes + 1];
    private readonly double _rate = 1 + (driftPpm * 1e-6);
    private Func<long>? _poll;
    private long _clockSetAt, _clockSetTo, _wakeAt, _stalledUntil;

    public UdpPort Port => port;

    public UdpAddress Address { get; } = Addresses.Of(port);

    public long QueueDrops { get; private set; }

    /// <summary>When the program next has work, on the bench's clock.</summary>
    public long DueAt => _poll is null ? long.MaxValue : Math.Max(_stalledUntil, _queue.Count > 0 ? 0 : _wakeAt);

    public void SetPeer(int peer, UdpAddress address) => port.SetPeer(peer, address);

    public void SetClock(long micros) => (_clockSetAt, _clockSetTo) = (bench.NowMicros(), micros);

    public void Start(Func<long> poll) => (_poll, _wakeAt, _stalledUntil) = (poll, 0, 0);

    public void Stop()
    {
        _poll = null;
        _queue.Clear();
    }

    public void Stall(long micros) => _stalledUntil = Math.Max(_stalledUntil, bench.NowMicros() + micros);

    public long NowMicros() => _clockSetTo + (long)((bench.NowMicros() - _clockSetAt) * _rate);

    public int Receive(byte[] buffer)
    {
        if (!_queue.TryDequeue(out byte[]? datagram))
        {
            return -1;
        }

        datagram.CopyTo(buffer, 0);
        return datagram.Length;
    }

    public bool Send(int peer, byte[] datagram, int length) => port.Send(peer, datagram, length);

    public long RandomBits() => machine.RandomBits();

    public int FreeBytes() => machine.FreeBytes();

    /// <summary>Moves what waits at the socket into the station's own queue.</summary>
    public void Collect()
    {
        for (int taken = 0; taken < MostAtOnce && port.Receive(_datagram) is >= 0 and int length; taken++)
        {
            if (_queue.Count >= Math.Min(queueLength, LongestQueue))
            {
                QueueDrops++;
            }
            else if (_poll is not null)
            {
                _queue.Enqueue(_datagram[..length]);
            }
        }
    }

    public void PollIfDue()
    {
        for (int polls = 0; polls < MostAtOnce && DueAt <= bench.NowMicros(); polls++)
        {
            long next = _poll!();
            _wakeAt = next == long.MaxValue ? next : _clockSetAt + (long)Math.Ceiling((next - _clockSetTo) / _rate);
        }
    }
}
