using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Simulation.Rig.Benches;

/// <summary>Time and a network for the rig's programs: real, or virtual. Everything runs on the caller's thread.</summary>
internal interface IBench : IDisposable
{
    /// <summary>The rig's time in microseconds.</summary>
    long Now { get; }

    void At(long time, Action action);

    /// <param name="who">Who listens, for a refusal.</param>
    /// <param name="listen">Port 0 takes any free port.</param>
    /// <param name="driftPpm">How much faster than the rig's its clock runs.</param>
    /// <param name="queueLength">Datagrams that wait beyond this many are dropped.</param>
    IStation Open(string who, UdpAddress listen, double driftPpm = 0, int queueLength = int.MaxValue);

    /// <returns>Whether <paramref name="done"/> came to hold before <paramref name="time"/>.</returns>
    bool RunUntil(long time, Func<bool> done);
}

/// <summary>A computer on the bench, with its own clock and socket, and a program that it polls.</summary>
internal interface IStation : IClock, IDatagramPort, IMachine
{
    UdpAddress Address { get; }

    long QueueDrops { get; }

    void SetPeer(int peer, UdpAddress address);

    /// <summary>Sets what the clock shows now, as a reboot does.</summary>
    void SetClock(long micros);

    /// <param name="poll">Does the program's work, and returns the time on this clock at which it next has any.</param>
    void Start(Func<long> poll);

    /// <summary>Ends the program. Datagrams are dropped until the next starts.</summary>
    void Stop();

    /// <summary>Freezes the program. Datagrams still queue.</summary>
    void Stall(long micros);
}
