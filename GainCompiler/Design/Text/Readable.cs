using System.Globalization;

namespace Gainc.Design.Text;

/// <summary>Numbers as a person wants to read them.</summary>
internal static class Readable
{
    /// <summary>Four significant digits, or the whole part where that is longer.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        double.NaN => "undefined",
        double.PositiveInfinity => "unbounded",
        0 => "0",
        >= 1e9 or < 1e-4 => value.ToString("0.###e0", CultureInfo.InvariantCulture),
        >= 1000 => value.ToString("N0", CultureInfo.InvariantCulture),
        _ => value.ToString("G4", CultureInfo.InvariantCulture),
    };

    /// <summary>A rare event never reads as 0%.</summary>
    public static string Percent(double fraction) =>
        fraction is > 0 and < 0.001 ? $"{Number(100 * fraction)}%" : $"{100 * fraction:0.#}%";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
