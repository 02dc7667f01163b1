namespace Gainc.Firmware.Configuration;

/// <summary>What the image knows of a chip before it has read any file.</summary>
internal static class Chips
{
    public const string Esp32 = "esp32";
    public const string Esp32S3 = "esp32s3";
    public const string Esp32C3 = "esp32c3";

    /// <param name="target">The firmware's target, such as ESP32_S3_QUAD.</param>
    /// <returns>Empty for a target that has no board profile, whose pins are unknown.</returns>
    public static string OfTarget(string target) =>
        Begins(target, "ESP32_S3") ? Esp32S3
        : Begins(target, "ESP32_C3") ? Esp32C3
        : Begins(target, "ESP32_REV") || Begins(target, "ESP32_PSRAM_REV") ? Esp32
        : "";

    /// <summary>The pin that blinks when there is no configuration to name one. The compiler lets nothing else use it.</summary>
    public static int StatusPin(string chip) => chip == Esp32 ? 2 : chip == Esp32S3 ? 21 : chip == Esp32C3 ? 10 : Wiring.NoPin;

    /// <summary>Each takes two of the chip's pulse counters, of which the C3 has none.</summary>
    public static int Encoders(string chip) => chip == Esp32 ? 4 : chip == Esp32S3 ? 2 : 0;

    /// <summary>An AS5600's address is fixed, so each takes a bus.</summary>
    public static int I2cBuses(string chip) => chip == Esp32C3 ? 1 : 2;

    private static bool Begins(string text, string start) => text.Length >= start.Length && text.Substring(0, start.Length) == start;
}
