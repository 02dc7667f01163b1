using System.Text;

namespace Gainc.Design.Text;

internal enum JsonKind
{
    Null,
    Boolean,
    Number,
    String,
    List,
    Object,
}

/// <summary>A value in a user's JSON file. It knows where it stands, so each refusal can say so.</summary>
internal sealed record JsonItem
{
    public required JsonKind Kind { get; init; }

    public required string File { get; init; }

    /// <summary>The way here from the root, such as paths[2].delay. Lists count from 1.</summary>
    public required string Key { get; init; }

    public required int Line { get; init; }

    /// <summary>The value's characters in the file's text.</summary>
    public required Range Span { get; init; }

    /// <summary>A string's content, or any other plain value as written.</summary>
    public string Text { get; init; } = "";

    /// <summary>A list's entries, or an object's members in the order written.</summary>
    public IReadOnlyList<JsonItem> Items { get; init; } = [];

    /// <summary>An object member's key as written.</summary>
    public string Name { get; init; } = "";

    /// <summary>The characters of an object member's key, quotes included.</summary>
    public Range NameSpan { get; init; }

    /// <summary>Python writes an unset value as null, and MATLAB as [].</summary>
    public bool IsUnset => Kind == JsonKind.Null || (Kind == JsonKind.List && Items.Count == 0);

    public string Locate(string message) => $"{File}, line {Line}: {(Key.Length == 0 ? "" : $"{Key}: ")}{message}";

    public BadInputException Error(string message) => new(Locate(message));

    public BadInputException Expected(string what, string remedy = "")
    {
        string found = Kind switch
        {
            JsonKind.List => Items.Count == 0 ? "an empty list" : "a list",
            JsonKind.Object => "an object",
            _ => Spelling.Quote(Text),
        };
        string advice = Kind == JsonKind.String && Numeral.MayBeGrouped(Text) && Text.Contains(',')
            ? "Its comma could mark decimals or thousands: write a decimal point and no grouping."
            : remedy;
        return Error($"expected {what}, but found {found}. {advice}".TrimEnd());
    }

    public JsonFields Fields(params string[] keys) => new(this, keys);

    /// <summary>MATLAB writes a list of one as the bare value.</summary>
    public IReadOnlyList<JsonItem> AsList() => Kind switch
    {
        JsonKind.List => Items,
        JsonKind.Null => [],
        _ => [this],
    };

    /// <summary>A finite number, in quotes or not.</summary>
    public double Number() => Numeral.TryParse(Text, out double value) && double.IsFinite(value)
        ? value
        : throw Expected("a finite number", Kind == JsonKind.Null ? "MATLAB writes NaN and Inf as null." : "");

    public bool IsInfinity() => Numeral.TryParse(Text, out double value) && double.IsPositiveInfinity(value);

    public int Integer(int min, int max)
    {
        if (!Numeral.TryParse(Text, out double value) || !double.IsInteger(value) || value < min || value > max)
        {
            throw Expected($"a whole number from {min} to {max}");
        }

        return Kind == JsonKind.String && Numeral.MayBeGrouped(Text)
            ? throw Expected("a whole number", "Its point could mark decimals or thousands: write digits only.")
            : (int)value;
    }

    /// <summary>A positive time: seconds, or text with a unit.</summary>
    public double Seconds() =>
        (Numeral.TryParse(Text, out double value) || Numeral.TryParseSeconds(Text, out value)) && double.IsFinite(value)
            && value > 0
            ? value
            : throw Expected("a time above zero, in seconds (0.05) or with a unit (\"50 ms\"; s, ms or us)");

    public double Probability() => Numeral.TryParseFraction(Text, out double value) && value is >= 0 and <= 1
        ? Math.Abs(value)
        : throw Expected(
            "a probability from 0 to 1",
            value is > 1 and <= 100 ? $"For a percentage write \"{Numeral.Show(value)}%\"." : "");

    public bool Boolean() => Choice("false", "true") == "true";

    /// <summary>Text exactly as given.</summary>
    public string Verbatim() => Kind is JsonKind.String or JsonKind.Number ? Text : throw Expected("text in quotes");

    /// <summary>A name: one line of text, trimmed.</summary>
    public string Label()
    {
        string label = Verbatim().Trim();
        return label.Length == 0 || label.Any(char.IsControl)
            || label.EnumerateRunes().Any(rune => rune.Value is 0xFFFD or 0xFFFE)
            ? throw Expected("a name of one line, in readable characters")
            : label;
    }

    /// <summary>A name that may be left blank.</summary>
    public string? LabelOrNull() => string.IsNullOrWhiteSpace(Verbatim()) ? null : Label();

    /// <summary>The word that was chosen, in its listed spelling.</summary>
    public string Choice(params string[] words) => words.FirstOrDefault(word => Spelling.Same(word, Text))
        ?? throw Expected(
            string.Join(" or ", words.Select(word => $"\"{word}\"")),
            Spelling.Nearest(Text, words) is { } nearest ? $"Did you mean '{nearest}'?" : "");
}
