namespace Gainc.Firmware.Hosting;

internal interface IClock
{
    /// <summary>Microseconds from any fixed moment. Never negative, and never goes back.</summary>
    long NowMicros();
}
