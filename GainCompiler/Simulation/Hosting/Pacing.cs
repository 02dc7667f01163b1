using System.Runtime.InteropServices;
using Gainc.Firmware.Io;

namespace Gainc.Simulation.Hosting;

/// <summary>How a computer, whose sockets wait in whole milliseconds, meets a loop's deadlines.</summary>
internal sealed class Pacing : IDisposable
{
    // Short enough that Ctrl+C is answered at once.
    private const long LongestWaitMicros = 100_000;

    // From this period on, a millisecond of lateness is too little to be worth spinning for.
    private const long RelaxedPeriodMicros = 40_000;

    private readonly long _roundUp;

    public Pacing(long periodMicros)
    {
        _roundUp = periodMicros >= RelaxedPeriodMicros ? 999 : 0;
        if (OperatingSystem.IsWindows())
        {
            // Otherwise every wait ends on a tick of 15.6 ms.
            _ = TimeBeginPeriod(1);
        }
    }

    /// <returns>How long to wait on the sockets. It is 0 while the rest is best spun away.</returns>
    public int WaitMicros(long remainingMicros) =>
        (int)((Math.Clamp(remainingMicros, 0, LongestWaitMicros) + _roundUp) / 1000 * 1000);

    /// <summary>
    /// Waits for a datagram or a deadline. A port whose network is down returns at once, so that case sleeps instead.
    /// </summary>
    public void Wait(UdpPort port, long remainingMicros)
    {
        if (!port.Wait(WaitMicros(remainingMicros)) && port.NetworkDown)
        {
            Thread.Sleep(1);
        }
    }

    public void Dispose()
    {
        if (OperatingSystem.IsWindows())
        {
            _ = TimeEndPeriod(1);
        }
    }

    [DllImport("winmm.dll", EntryPoint = "timeBeginPeriod")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint TimeBeginPeriod(uint millis);

    [DllImport("winmm.dll", EntryPoint = "timeEndPeriod")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint TimeEndPeriod(uint millis);
}
