using System.Globalization;
using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Reads the cells of a table in which the decimal mark is known.</summary>
internal sealed partial class Cells(bool decimalComma, bool dayFirst = false)
{
    private static readonly string[] BlankWords =
        ["", "-", "--", "*", "nan", "na", "n/a", "#n/a", "null", "none", "nil", "inf", "+inf", "infinity", "∞"];

    private static readonly string[] Yes = ["true", "t", "yes", "y", "ok", "success", "received", "delivered", "reply",
        "wahr", "vrai"];
    private static readonly string[] No = ["false", "f", "no", "n", "fail", "failed", "failure", "error", "falsch", "faux"];
    private static readonly string[] LossWords =
        ["lost", "loss", "timeout", "timedout", "timed out", "request timed out", "dropped", "unreachable"];

    private readonly NumberFormatInfo _format = new() { NumberDecimalSeparator = decimalComma ? "," : "." };

    public bool DecimalComma => decimalComma;

    /// <summary>The cell is empty, or holds one of the usual stand-ins for no value.</summary>
    public static bool IsBlank(ReadOnlySpan<char> cell) => IsAny(cell, BlankWords);

    public static bool SaysLost(ReadOnlySpan<char> cell) => IsAny(cell.TrimEnd('.'), LossWords);

    /// <summary>The cell is a date such as 01/02/2024, in which the order of day and month is not plain.</summary>
    public static bool HasYearLast(string cell, out int firstField)
    {
        Match date = YearLast().Match(cell);
        firstField = date.Success ? int.Parse(date.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return date.Success;
    }

    /// <summary>Reads 0 and 1, or a word for yes or no.</summary>
    public bool? Flag(ReadOnlySpan<char> cell) => cell switch
    {
        "1" => true,
        "0" => false,
        _ when IsAny(cell.TrimEnd('.'), Yes) => true,
        _ when IsAny(cell.TrimEnd('.'), No) => false,
        _ => Number(cell) switch { 1 => true, 0 => false, _ => null },
    };

    /// <summary>Reads a finite number, with or without marks between thousands.</summary>
    public double? Number(ReadOnlySpan<char> cell)
    {
        if (Plain(cell) is { } plain)
        {
            return plain;
        }

        if (cell is ['−', .. var magnitude] && !magnitude.StartsWith('−'))
        {
            return -Number(magnitude);
        }

        if (double.TryParse(cell, NumberStyles.Float, _format, out double value))
        {
            return double.IsFinite(value) ? value : null;
        }

        if (!(decimalComma ? GroupedWithComma() : GroupedWithPoint()).IsMatch(cell))
        {
            return null;
        }

        string digits = string.Concat(
            cell.ToString().Where(mark => char.IsAsciiDigit(mark) || mark == '-' || mark == (decimalComma ? ',' : '.')));
        return double.Parse(digits, _format);
    }

    /// <summary>Reads a number with a unit after it, such as "15.2 ms", as seconds.</summary>
    public double? Duration(ReadOnlySpan<char> cell)
    {
        int end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        return end < cell.Length ? Number(cell[..end]) * TimeUnit.Seconds(cell[end..].Trim().ToString()) : null;
    }

    /// <summary>Reads a date and time, or a time of day, as seconds from 1970. A time with no zone is taken as UTC.</summary>
    public double? Moment(ReadOnlySpan<char> cell)
    {
        if (!cell.Contains(':'))
        {
            return null;
        }

        const DateTimeStyles Styles =
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        ReadOnlySpan<char> text = dayFirst ? YearLast().Replace(cell.ToString(), "$2/$1/$3") : cell;
        return DateTime.TryParse(text, CultureInfo.InvariantCulture, Styles, out DateTime moment)
            ? (moment - DateTime.UnixEpoch).TotalSeconds
            : null;
    }

    // Nearly every cell is a few digits and a mark. Up to 15 digits and their power of ten are exact, so the quotient is
    // rounded as double.Parse would round it, in a fraction of the time.
    private double? Plain(ReadOnlySpan<char> cell)
    {
        long digits = 0;
        long scale = 0;
        foreach (char mark in cell.Length <= 15 ? cell : [])
        {
            if (char.IsAsciiDigit(mark))
            {
                digits = (10 * digits) + (mark - '0');
                scale *= 10;
            }
            else if (scale == 0 && mark == (decimalComma ? ',' : '.') && cell.Length > 1)
            {
                scale = 1;
            }
            else
            {
                return null;
            }
        }

        return cell.Length is > 0 and <= 15 ? (double)digits / Math.Max(scale, 1) : null;
    }

    private static bool IsAny(ReadOnlySpan<char> cell, string[] words)
    {
        foreach (string word in words)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}([,'’\s][0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedWithPoint();

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}([.'’\s][0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedWithComma();

    [GeneratedRegex(@"^([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4})\b")]
    private static partial Regex YearLast();
}
