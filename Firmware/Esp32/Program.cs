using Gainc.Firmware.Starting;
using nanoFramework.Runtime.Native;

namespace Gainc.Firmware.Esp32;

internal static class Program
{
    public static void Main()
    {
        try
        {
            var program = new BoardProgram(new Board());
            while (program.Turn(keepPolling: true))
            {
            }
        }
        finally
        {
            // A program that merely ends leaves the PWM running and waits for a debugger.
            Power.RebootDevice();
        }
    }
}
