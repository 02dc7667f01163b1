namespace Gainc.Firmware.Drivers;

/// <summary>
/// Your own sensors and outputs, by the names that the site file gives them. The image uses the class OwnDrivers in the
/// namespace Gainc.Firmware.Drivers, if it is built with one. Each call comes once, when the board starts.
/// </summary>
public interface IDrivers
{
    /// <param name="name">The sensor's "driver" in the site file.</param>
    /// <param name="settings">Its "settings", such as pins and an address.</param>
    /// <returns>Null for a name that you do not know.</returns>
    ISensorDriver? OpenSensor(string name, float[] settings);

    /// <summary>Must not drive the plant. The safe value is written straight afterwards.</summary>
    /// <param name="name">The output's "driver" in the site file.</param>
    /// <param name="settings">Its "settings".</param>
    /// <returns>Null for a name that you do not know.</returns>
    IOutputDriver? OpenOutput(string name, float[] settings);
}

/// <summary>One measured value. Nothing else runs during a call, so it must never wait.</summary>
public interface ISensorDriver
{
    /// <summary>Called once a sample, in a run or not.</summary>
    /// <param name="value">
    /// The reading, before the site's scale and offset. NaN means a broken sensor, and the safe output.
    /// </param>
    /// <returns>False if there is no fresh reading.</returns>
    bool TryRead(out float value);
}

/// <summary>One input of the plant. Nothing else runs during a call, so it must never wait.</summary>
public interface IOutputDriver
{
    /// <summary>Called at least once a sample, in a run or not.</summary>
    /// <param name="value">Finite, in the plant's units, and within the site's range.</param>
    /// <param name="live">False when the value is the safe output.</param>
    void Write(float value, bool live);
}
