using System.Net.Sockets;
using Gainc.Firmware.Configuration;
using Gainc.Simulation.Hosting;

namespace Gainc.Simulation.Rig.Benches;

/// <summary>Real time and real UDP sockets.</summary>
internal sealed class SocketBench : IBench
{
    private readonly DesktopMachine _machine = new();
    private readonly List<SocketStation> _stations = [];
    private readonly List<Socket> _readable = [];
    private readonly PriorityQueue<Action, (long At, long Order)> _actions = new();
    private readonly Pacing _pacing;
    private readonly bool _mayPause;
    private long _scheduled;

    /// <param name="periodMicros">The loop's sample period.</param>
    /// <param name="mayPause">Time may wait for the computer. It cannot when a node elsewhere keeps its own.</param>
    public SocketBench(long periodMicros, bool mayPause)
    {
        Clock = new PausingClock(_machine, periodMicros);
        _pacing = new Pacing(periodMicros);
        _mayPause = mayPause;
    }

    public PausingClock Clock { get; }

    /// <summary>How late each timed wake-up came by the wall clock, in milliseconds.</summary>
    public List<double> WakeUpMillis { get; } = [];

    public long Now => Clock.NowMicros();

    public void At(long time, Action action) => _actions.Enqueue(action, (time, _scheduled++));

    public IStation Open(string who, UdpAddress listen, double driftPpm = 0, int queueLength = int.MaxValue)
    {
        _stations.Add(new SocketStation(Addresses.Open(who, _machine, listen), Clock, _machine, driftPpm, queueLength));
        return _stations[^1];
    }

    public bool RunUntil(long time, Func<bool> done)
    {
        while (!done())
        {
            if (Now >= time)
            {
                return false;
            }

            Expect(Now);
            if (!Collect(0))
            {
                Wait(time);
            }

            while (_actions.TryPeek(out _, out (long At, long) first) && first.At <= Now)
            {
                _actions.Dequeue()();
            }

            _stations.ForEach(station => station.PollIfDue());
        }

        return true;
    }

    public void Dispose()
    {
        _stations.ForEach(station => station.Port.Dispose());
        _pacing.Dispose();
    }

    private void Expect(long workAt)
    {
        if (_mayPause)
        {
            Clock.RunTo(workAt);
        }
    }

    private void Wait(long latest)
    {
        long due = Math.Min(latest, _stations.Min(station => station.DueAt));
        due = _actions.TryPeek(out _, out (long At, long) first) ? Math.Min(due, first.At) : due;
        long now = Now, paused = Clock.PausedMicros;
        if (due <= now)
        {
            return;
        }

        Expect(Math.Min(due, long.MaxValue / 2));
        Collect(_pacing.WaitMicros(due - now));
        now = Now;
        if (now >= due)
        {
            WakeUpMillis.Add((now - due + Clock.PausedMicros - paused) / 1e3);
        }

        Expect(now);
    }

    /// <returns>Whether any datagram came.</returns>
    private bool Collect(int waitMicros)
    {
        _readable.Clear();
        _stations.ForEach(station => _readable.Add(station.Port.Socket));
        Socket.Select(_readable, null, null, waitMicros);
        foreach (SocketStation station in _stations)
        {
            if (_readable.Contains(station.Port.Socket))
            {
                station.Collect();
            }
        }

        return _readable.Count > 0;
    }
}
