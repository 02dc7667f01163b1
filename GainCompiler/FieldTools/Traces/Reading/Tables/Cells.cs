using System.Globalization;
using System.Net.NetworkInformation;
using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>Reads the cells of a table in which the decimal mark is known.</summary>
internal sealed partial class Cells(bool decimalComma, bool dayFirst = false)
{
    private static readonly HashSet<string> BlankWords =
        Words("", "-", "--", "*", "nan", "na", "n/a", "#n/a", "null", "none", "nil", "inf", "+inf", "infinity", "∞");

    private static readonly HashSet<string> Yes =
        Words("true", "t", "yes", "y", "ok", "success", "received", "delivered", "reply", "up", "alive", "wahr", "vrai");

    private static readonly HashSet<string> No =
        Words("false", "f", "no", "n", "fail", "failed", "failure", "error", "down", "falsch", "faux");

    // PowerShell's Test-Connection writes the names of IPStatus, or the number of a status that has none.
    private static readonly HashSet<string> LossWords = Words(
    [
        "lost", "loss", "timeout", "requesttimedout", "requesttimeout", "dropped", "unreachable", "generalfailure", "11050",
        .. Enum.GetNames<IPStatus>().Except([nameof(IPStatus.Success)]),
    ]);

    private readonly NumberFormatInfo _format = new() { NumberDecimalSeparator = decimalComma ? "," : "." };

    public bool DecimalComma => decimalComma;

    /// <summary>The cell is empty, or holds one of the usual stand-ins for no value.</summary>
    public static bool IsBlank(string cell) => BlankWords.Contains(cell);

    public static bool SaysLost(string cell) => LossWords.Contains(cell.TrimEnd('.').Replace(" ", "", StringComparison.Ordinal));

    /// <summary>The cell is a date such as 01/02/2024, in which the order of day and month is not plain.</summary>
    public static bool HasYearLast(string cell, out int firstField)
    {
        Match date = YearLast().Match(cell);
        firstField = date.Success ? int.Parse(date.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return date.Success;
    }

    /// <summary>Reads 0 and 1, or a word for yes or no.</summary>
    public bool? Flag(string cell) => cell switch
    {
        "1" => true,
        "0" => false,
        _ when Yes.Contains(cell.TrimEnd('.')) => true,
        _ when No.Contains(cell.TrimEnd('.')) => false,
        _ => Number(cell) switch { 1 => true, 0 => false, _ => null },
    };

    /// <summary>Reads a finite number, with or without marks between thousands.</summary>
    public double? Number(string cell)
    {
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
            cell.Where(mark => char.IsAsciiDigit(mark) || mark == '-' || mark == (decimalComma ? ',' : '.')));
        return double.Parse(digits, _format);
    }

    /// <summary>Reads a number with a unit after it, such as "15.2 ms", as seconds.</summary>
    public double? Duration(string cell)
    {
        int end = cell.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        return end < cell.Length ? Number(cell[..end]) * TimeUnit.Seconds(cell[end..].Trim()) : null;
    }

    /// <summary>Reads a date and time, or a time of day, as seconds from 1970. A time with no zone is taken as UTC.</summary>
    public double? Moment(string cell)
    {
        if (!cell.Contains(':'))
        {
            return null;
        }

        const DateTimeStyles Styles =
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        string text = dayFirst ? YearLast().Replace(cell, "$2/$1/$3") : cell;
        return DateTime.TryParse(text, CultureInfo.InvariantCulture, Styles, out DateTime moment)
            ? (moment - DateTime.UnixEpoch).TotalSeconds
            : null;
    }

    private static HashSet<string> Words(params IEnumerable<string> words) => new(words, StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}([,'’\s][0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex GroupedWithPoint();

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}([.'’\s][0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedWithComma();

    [GeneratedRegex(@"^([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4})\b")]
    private static partial Regex YearLast();
}
