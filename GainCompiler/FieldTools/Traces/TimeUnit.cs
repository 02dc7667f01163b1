using System.Globalization;

namespace Gainc.FieldTools.Traces;

/// <summary>Units of time as people write them.</summary>
internal static class TimeUnit
{
    /// <returns>The unit's length in seconds, or null if the word is no unit.</returns>
    public static double? Seconds(string word) => word.Trim(' ', '(', ')', '[', ']').ToLowerInvariant() switch
    {
        "day" or "days" => 86_400,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "ms" or "msec" or "msecs" or "millis" or "millisecond" or "milliseconds" => 1e-3,
        "us" or "µs" or "μs" or "usec" or "micros" or "microsecond" or "microseconds" => 1e-6,
        "ns" or "nsec" or "nanos" or "nanosecond" or "nanoseconds" => 1e-9,
        _ => null,
    };

    /// <summary>Reads a unit with an optional positive multiple, such as "us" or "15ms".</summary>
    public static double? ParseTick(string text)
    {
        string multiple = string.Concat(text.TakeWhile(letter => !char.IsLetter(letter)));
        double count = 1;
        return multiple.Length == 0
            || (double.TryParse(multiple, NumberStyles.Float, CultureInfo.InvariantCulture, out count) && count > 0)
            ? count * Seconds(text[multiple.Length..])
            : null;
    }

    public static string Describe(double seconds) => seconds switch
    {
        86_400 => "days",
        1 => "s",
        1e-3 => "ms",
        1e-6 => "us",
        1e-9 => "ns",
        _ => $"ticks of {1e3 * seconds:0.######} ms",
    };
}
