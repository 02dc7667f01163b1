using System.CommandLine;
using System.Globalization;
using Gainc.Design.Text;

namespace Gainc.Cli.Commands;

/// <summary>Numeric flags that refuse, with their range, whatever lies outside it.</summary>
internal static class NumberOption
{
    public static Option<double?> Between(string name, string unit, double least, double most, string description) =>
        Create<double>(name, unit, description, $"a number from {least:#,0.###} to {most:#,0.###}", text =>
            Numeral.TryParse(text, out double value) && value >= least && value <= most ? value : null);

    public static Option<int?> Whole(string name, int least, int most, string description) =>
        Create<int>(name, "N", description, $"a whole number from {least:N0} to {most:N0}", text =>
            ParseWhole(text) is { } value && value >= least && value <= most ? (int)value : null);

    public static Option<double?> PacketRate(string description) =>
        Create<double>("--max-packets", "RATE", description, "the average packets a sample, above 0, as in 0.8", text =>
            Numeral.TryParse(text, out double value) && value > 0 && double.IsFinite(value) ? value : null);

    public static Option<long?> Seed(string description) =>
        Create<long>("--seed", "S", $"{description} Default: 1.", "a whole number, as in 7", text =>
            long.TryParse(text, CultureInfo.InvariantCulture, out long value) ? value : null);

    public static Option<double?> Probability(string name, string description) =>
        Create<double>(name, "P", description, "a probability from 0 to 1, as in 0.05 or 5%", text =>
            Numeral.TryParseFraction(text, out double value) && value is >= 0 and <= 1 ? value : null);

    // Digits come first because the other spellings start regular expressions, which is slow beside a short simulation.
    private static double? ParseWhole(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int digits) ? digits
        : !Numeral.MayBeGrouped(text) && Numeral.TryParse(text, out double value) && double.IsInteger(value) ? value : null;

    private static Option<T?> Create<T>(string name, string unit, string description, string expected, Func<string, T?> parse)
        where T : struct => new(name)
        {
            Description = description,
            HelpName = unit,
            CustomParser = result =>
            {
                T? value = parse(result.Tokens[0].Value);
                if (value is null)
                {
                    string text = result.Tokens[0].Value;
                    string advice = Numeral.MayBeGrouped(text) ? " Write it without a thousands separator." : "";
                    result.AddError($"{name} takes {expected}, not '{text}'.{advice}");
                }

                return value;
            },
        };
}
