namespace Gainc.Firmware.Hosting;

internal interface IMachine
{
    /// <summary>64 bits that differ from call to call and from boot to boot.</summary>
    long RandomBits();

    /// <summary>Free memory for telemetry, or -1 if unknown. It is asked while the loop runs, so it must not pause.</summary>
    int FreeBytes();
}
