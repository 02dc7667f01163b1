using Gainc.Firmware.Hosting;

namespace Gainc.OnInterpreter.Tests;

/// <summary>A node's clock, socket and random numbers, on a <see cref="Network"/>.</summary>
internal class Computer : IClock, IMachine
{
    public readonly Port Port;

    /// <summary>What this clock shows when the network's shows 0.</summary>
    public long ClockOffset;

    private readonly Network _network;
    private long _random;

    public Computer(Network network, int seed)
    {
        _network = network;
        _random = (long)seed << 40;
        Port = new Port(network);
    }

    public long NowMicros() => _network.Now + ClockOffset;

    public long RandomBits() => _random += 2;

    public int FreeBytes() => -1;
}
