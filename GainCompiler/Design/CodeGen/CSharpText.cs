using System.Globalization;

namespace Gainc.Design.CodeGen;

/// <summary>Values written as C#.</summary>
internal static class CSharpText
{
    /// <summary>The shortest literal that compiles to exactly this float.</summary>
    public static string Literal(float value) => $"{value.ToString("R", CultureInfo.InvariantCulture)}f";

    /// <summary>A user's text, quoted, with nothing in it that could end a comment's line or reorder it on screen.</summary>
    public static string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    private static string Escape(char character) =>
        character is (>= ' ' and <= '~' and not ('"' or '\\')) || char.IsLetterOrDigit(character)
            ? character.ToString()
            : $"\\u{(int)character:X4}";
}
