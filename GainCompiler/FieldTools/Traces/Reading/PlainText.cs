using System.Text.RegularExpressions;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Undoes what copying from a terminal or a web page does to text.</summary>
internal static partial class PlainText
{
    /// <summary>Drops colour codes, makes each unusual space or control character a plain space, and trims.</summary>
    public static string Of(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? Unusual().Replace(ColourCode().Replace(text, ""), " ").Trim()
        : text.Trim();

    /// <summary>The same for names that differ only in case, a final stop, letter width or the way an accent is stored.</summary>
    public static string Likeness(string name) => Accented().Replace(
        string.Concat(name.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter)), "?")
        .TrimEnd('.').ToUpperInvariant();

    // String.Normalize does nothing without the system's ICU library, which gainc does not load.
    [GeneratedRegex(@"[A-Za-z]\p{M}+|[\u00C0-\u024F]")]
    private static partial Regex Accented();

    [GeneratedRegex(@"\e\[[0-9;]*[A-Za-z]")]
    private static partial Regex ColourCode();

    [GeneratedRegex(@"[\s\p{Cc}\uFEFF\uFFFE]")]
    private static partial Regex Unusual();
}
