using System.Globalization;
using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>The parts that the lines of all probes share.</summary>
internal static partial class ProbeText
{
    public const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;
    public const string Whole = "[0-9]{1,9}", Real = $"{Whole}([.,][0-9]+)?";
    public const string Address =
        @"([0-9]{1,3}(\.[0-9]{1,3}){3}|[0-9a-f:]*::[0-9a-f:]*[0-9a-f]|([0-9a-f]{1,4}:){7}[0-9a-f]{1,4})";

    /// <summary>No probe prints a longer line about one packet, and the patterns would be slow on one.</summary>
    public const int LongestLine = 400;

    public static long Count(this Match match, string group) => long.Parse(match.Groups[group].ValueSpan, null);

    public static double? Number(this Match match, string group) => match.Groups[group] is { Success: true } number
        ? double.Parse(number.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
        : null;

    /// <summary>The seconds that -D puts in front; NaN without them. A logger's own times may be those of a buffer.</summary>
    public static double StampIn(string text) => Stamp().Match(text).Number("seconds") ?? double.NaN;

    public static string LastAddressIn(string text) => LastAddress().Match(text).Value;

    /// <summary>The line may be a reply or a summary, in a layout that is not known.</summary>
    public static bool HasFigures(string text) => Figures().IsMatch(text);

    public static bool HasFiguresOrAddress(string text) => HasFigures(text) || LastAddress().IsMatch(text);

    [GeneratedRegex(@"\[(?<seconds>[0-9]{9,11}([.,][0-9]+)?)\]", Options)]
    private static partial Regex Stamp();

    [GeneratedRegex(Address, Options | RegexOptions.RightToLeft)]
    private static partial Regex LastAddress();

    [GeneratedRegex(@"[=<] ?[0-9]|[0-9] ?(ms\b|%)|\[[0-9]+\],|transmitted", Options)]
    private static partial Regex Figures();
}
