using Gainc.Design.Support;
using Gainc.Firmware.Hosting;

namespace Gainc.Simulation.Virtual;

/// <summary>A board in virtual time: its own drifting clock, a socket with a short queue, and a program that it polls.</summary>
/// <param name="world">True time.</param>
/// <param name="random">The source of boot and run ids.</param>
internal sealed class VirtualComputer(VirtualWorld world, SeededRandom random) : IClock, IDatagramPort, IMachine
{
    public const int Esp32QueueLength = 6;

    private const long Never = long.MaxValue;

    private readonly Queue<byte[]> _queue = new();
    private Func<long>? _poll;
    private long _clockSetAt, _clockSetTo, _wakeAt = Never, _busyUntil;

    /// <summary>How much faster than true time the clock runs. Set it before the clock is used.</summary>
    public double DriftPpm { get; init; }

    /// <summary>Datagrams beyond this are dropped.</summary>
    public int QueueLength { get; init; } = Esp32QueueLength;

    /// <summary>How long each poll keeps the computer from the next.</summary>
    public long PollMicros { get; init; }

    /// <summary>Takes the peer and a copy of each datagram sent.</summary>
    public Action<int, byte[]>? Transmit { get; set; }

    public bool IsUp => _poll is not null;

    public long QueueDrops { get; private set; }

    /// <summary>Sets what the clock shows now, as a reboot does.</summary>
    public void SetClock(long micros) => (_clockSetAt, _clockSetTo) = (world.Now, micros);

    /// <param name="poll">Does the program's work, and returns the time on this clock at which it next has any.</param>
    public void Start(Func<long> poll)
    {
        Stop();
        _poll = poll;
        WakeAt(world.Now);
    }

    public void Stop()
    {
        _poll = null;
        _wakeAt = Never;
        _busyUntil = 0;
        _queue.Clear();
    }

    /// <summary>Freezes the program, as a garbage collection does. Datagrams still queue.</summary>
    public void Stall(long micros) => _busyUntil = Math.Max(_busyUntil, world.Now + micros);

    public void Deliver(byte[] datagram)
    {
        if (!IsUp)
        {
            return;
        }

        if (_queue.Count >= QueueLength)
        {
            QueueDrops++;
            return;
        }

        _queue.Enqueue(datagram);
        Nudge();
    }

    /// <summary>Has the program polled now, as a board that never sleeps would after a pin changes.</summary>
    public void Nudge() => WakeAt(world.Now);

    public long NowMicros() => ClockAt(world.Now);

    public int Receive(byte[] buffer)
    {
        if (!_queue.TryDequeue(out byte[]? datagram))
        {
            return -1;
        }

        int length = Math.Min(datagram.Length, buffer.Length);
        datagram.AsSpan(0, length).CopyTo(buffer);
        return length;
    }

    public bool Send(int peer, byte[] datagram, int length)
    {
        Transmit?.Invoke(peer, datagram[..length]);
        return true;
    }

    public long RandomBits() => (long)random.NextBits();

    public int FreeBytes() => -1;

    private long ClockAt(long time) => _clockSetTo + (time - _clockSetAt) + (long)((time - _clockSetAt) * DriftPpm * 1e-6);

    private long TrueTimeOf(long clock)
    {
        long time = _clockSetAt + (long)((clock - _clockSetTo) / (1 + (DriftPpm * 1e-6)));
        while (ClockAt(time) < clock)
        {
            time++;
        }

        return time;
    }

    private void WakeAt(long time)
    {
        time = Math.Max(time, Math.Max(_busyUntil, world.Now));
        if (time < _wakeAt)
        {
            _wakeAt = time;
            world.At(time, Wake);
        }
    }

    private void Wake()
    {
        // An event that an earlier wake-up has overtaken.
        if (world.Now != _wakeAt)
        {
            return;
        }

        _wakeAt = Never;
        if (world.Now < _busyUntil)
        {
            WakeAt(_busyUntil);
        }
        else if (_poll is not null)
        {
            long next = _poll();
            _busyUntil = Math.Max(_busyUntil, world.Now + PollMicros);
            WakeAt(_queue.Count > 0 ? world.Now : next == Never ? Never : TrueTimeOf(next));
        }
    }
}
