namespace Gainc.Firmware.Hosting;

/// <summary>What the actuator's own board drives.</summary>
internal interface IOutput
{
    /// <param name="values">One finite value for each input. The caller reuses the array.</param>
    /// <param name="live">False when the values are the safe output.</param>
    void Write(float[] values, bool live);
}
