using System.Diagnostics;
using System.Security.Cryptography;
using Gainc.Firmware.Hosting;

namespace Gainc.Simulation.Hosting;

/// <summary>A computer's clock, from when this object was made, and its randomness.</summary>
internal sealed class DesktopMachine : IClock, IMachine
{
    private readonly long _startedAt = Stopwatch.GetTimestamp();

    public long NowMicros() => Stopwatch.GetElapsedTime(_startedAt).Ticks / TimeSpan.TicksPerMicrosecond;

    public long RandomBits() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long)));

    public int FreeBytes() => -1;
}
