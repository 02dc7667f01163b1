namespace Gainc.Firmware.Configuration;

/// <summary>What a user's own sensor or output is opened with.</summary>
internal sealed class DriverConfig
{
    public readonly string Name;
    public readonly float[] Settings;

    public DriverConfig(ConfigFile file, string prefix)
    {
        Name = file.Require(prefix + "driver").PlainName("up to 32 letters, digits, - and _");
        Settings = file.Find(prefix + "settings")?.Numbers() ?? new float[0];
    }

    public ConfigException NotInImage() => new(
        "this image has no driver named '" + Name + "'. Build it with your OwnDrivers.cs, or correct the name in site.json.");
}
