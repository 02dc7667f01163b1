using Gainc.Firmware.Drivers;

namespace Gainc.Firmware.Esp32;

/// <summary>Where a user's OwnDrivers.cs joins the image.</summary>
internal static class DriverSlot
{
#if OWN_DRIVERS
    public static IDrivers? Open() => new OwnDrivers();
#else
    public static IDrivers? Open() => null;
#endif
}
