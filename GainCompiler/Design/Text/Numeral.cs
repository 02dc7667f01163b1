using System.Globalization;
using System.Text.RegularExpressions;

namespace Gainc.Design.Text;

/// <summary>Numbers and times as people and their tools write them. Never depends on the machine's culture.</summary>
internal static partial class Numeral
{
    /// <summary>Also reads the spellings of infinity and NaN, which callers must check for.</summary>
    public static bool TryParse(string text, out double value) => TryParse(text, 0, out value);

    /// <summary>Reads "0.25" or "25%".</summary>
    public static bool TryParseFraction(string text, out double value) =>
        text.TrimEnd() is [.. var percent, '%'] ? TryParse(percent, -2, out value) : TryParse(text, out value);

    /// <summary>Reads a time that carries its unit, such as "50 ms".</summary>
    public static bool TryParseSeconds(string text, out double seconds)
    {
        Match time = Time().Match(text.Trim());
        int exponent = time.Groups["milli"].Success ? -3 : time.Groups["micro"].Success ? -6 : 0;
        seconds = 0;
        return time.Success && TryParse(time.Groups["number"].Value, exponent, out seconds);
    }

    /// <summary>Whether "1,234" could be either a thousand and more or one and a bit.</summary>
    public static bool MayBeGrouped(string text) => Grouped().IsMatch(text.Trim());

    /// <summary>Whether this is what remains of 0,05 when its comma is taken for a separator.</summary>
    public static bool HasLeadingZero(string text) => text is ['0', >= '0' and <= '9', ..];

    /// <summary>Six digits, for messages.</summary>
    public static string Show(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private static bool TryParse(string text, int powerOfTen, out double value)
    {
        string plain = text.Trim().Replace('\u2212', '-').Replace('\u2013', '-');
        if (Infinite().IsMatch(plain))
        {
            value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        plain = MayBeGrouped(plain) ? plain : plain.Replace(',', '.');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return false;
        }

        // Shifting the exponent in the text makes "0.7%" the very same double as 0.007, which dividing does not.
        value = powerOfTen != 0 && double.TryParse($"{plain}e{powerOfTen}", CultureInfo.InvariantCulture, out double shifted)
            ? shifted
            : value * Math.Pow(10, powerOfTen);
        return true;
    }

    [GeneratedRegex(@"^[+-]?(inf|infinite|infinity|∞)$", RegexOptions.IgnoreCase)]
    private static partial Regex Infinite();

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();

    [GeneratedRegex(
        @"^(?<number>[^\s]*[0-9.])\s*((?<milli>m|milli)|(?<micro>[uµμ]|micro))?(s|secs?|seconds?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Time();
}
