using System.Globalization;
using System.Text;
using Gainc.Design.Support;

namespace Gainc.Design.Text;

/// <summary>
/// Reads JSON as people write it: comments, trailing commas, any quotes, Markdown fences, and Python's Infinity and NaN.
/// System.Text.Json takes only the first two, and keeps no positions.
/// </summary>
internal sealed class JsonText
{
    private const int MaxDepth = 32;

    // Well past what any key takes, so that a near miss still gets its key's own refusal.
    private const int MostNumbersInList = 512;
    private const int MostItemsInList = 200_000;

    private readonly string _text;
    private readonly string _file;
    private int _at;
    private int _line = 1;

    private JsonText(string text, string file)
    {
        _text = text;
        _file = file;
    }

    private bool AtEnd => _at >= _text.Length;

    private char Next => AtEnd ? '\0' : _text[_at];

    private ReadOnlySpan<char> Rest => _text.AsSpan(_at);

    private string Found =>
        AtEnd ? "the end of the file" : Spelling.Quote(Rest[..Math.Min(Rest.Length, 20)].ToString().Split('\r', '\n')[0]);

    public static JsonItem Load(string path, string role) => Parse(TextFile.ReadAll(path, role), path);

    /// <param name="file">What refusals call the text.</param>
    public static JsonItem Parse(string text, string file)
    {
        var reader = new JsonText(text, file);
        reader.SkipBlanks();
        if (reader.AtEnd)
        {
            throw new BadInputException($"{file} is empty. It should hold a JSON object in braces.");
        }

        JsonItem root = reader.ReadValue("", 0);
        reader.SkipBlanks();
        return reader.AtEnd
            ? root
            : throw reader.Error("", $"found {reader.Found} after the end of the JSON. Check the braces above it.");
    }

    private JsonItem ReadValue(string key, int depth)
    {
        int start = _at, line = _line;
        (JsonKind kind, string text, IReadOnlyList<JsonItem> items) = Next switch
        {
            '{' => (JsonKind.Object, "", ReadItems(key, '}', depth + 1)),
            '[' => (JsonKind.List, "", ReadItems(key, ']', depth + 1)),
            _ when IsQuote(Next) => (JsonKind.String, ReadString(key), []),
            _ => ReadBareValue(key),
        };
        return new JsonItem { Kind = kind, File = _file, Key = key, Line = line, Span = start.._at, Text = text, Items = items };
    }

    private List<JsonItem> ReadItems(string key, char close, int depth)
    {
        if (depth > MaxDepth)
        {
            throw Error("", $"brackets are nested over {MaxDepth} deep. Check that this is the right file.");
        }

        int openedOn = _line;
        var items = new List<JsonItem>();
        bool separated = false;
        _at++;
        for (SkipBlanks(); Next != close; SkipBlanks())
        {
            if (AtEnd || Next is '}' or ']')
            {
                throw Error(key, $"expected '{close}' to close the bracket on line {openedOn}, but found {Found}.");
            }

            if (!separated && items is [.., var last])
            {
                string advice = close == ']' && last.Kind == JsonKind.Number
                    ? " A MATLAB-style matrix goes in quotes: \"[1 2; 3 4]\"."
                    : "";
                throw Error(last.Key, $"expected ',' or '{close}' after this value, but found {Found}.{advice}");
            }

            items.Add(close == '}' ? ReadMember(key, depth) : ReadValue($"{key}[{items.Count + 1}]", depth));
            if (items.Count > (close == ']' && items[0].Kind == JsonKind.Number ? MostNumbersInList : MostItemsInList))
            {
                throw Error(key, $"it has over {items.Count - 1:N0} entries, and the limits are {Limits.AugmentedStates} "
                    + $"augmented states and {Limits.Horizon:N0} steps. Check that this is the right file, or shrink the model.");
            }

            SkipBlanks();
            separated = Next == ',';
            _at += separated ? 1 : 0;
        }

        _at++;
        return items;
    }

    private JsonItem ReadMember(string ownerKey, int depth)
    {
        int start = _at, line = _line;
        if (char.IsAsciiDigit(Next))
        {
            throw Error(ownerKey, $"expected a key, but found {Found}. Write decimals with a point, and lists in brackets.");
        }

        string name = IsQuote(Next) ? ReadString(ownerKey) : ReadWord();
        Range nameSpan = start.._at;
        SkipBlanks();
        if (_at == start || Next != ':')
        {
            throw Error(ownerKey, $"expected {(_at == start ? "a key" : $"':' after {Spelling.Quote(name)}")}, but found "
                + $"{Found}.");
        }

        _at++;
        SkipBlanks();
        string shown = Spelling.Quote(name)[1..^1];
        JsonItem value = ReadValue(ownerKey.Length == 0 ? shown : $"{ownerKey}.{shown}", depth);
        return value with { Name = name, Line = line, NameSpan = nameSpan };
    }

    private (JsonKind, string, List<JsonItem>) ReadBareValue(string key)
    {
        int start = _at;
        string word = ReadWord();
        JsonKind? kind = word switch
        {
            "null" or "None" => JsonKind.Null,
            "true" or "false" or "True" or "False" => JsonKind.Boolean,
            _ => Numeral.TryParse(word, out _) ? JsonKind.Number : null,
        };
        if (Numeral.HasLeadingZero(word))
        {
            throw Error(key, $"a number cannot start with 0, as {Spelling.Quote(word)} does. "
                + "Write decimals with a point, and text in quotes.");
        }

        if (kind is null)
        {
            _at = start;
            string advice = word.Length > 0 ? " Text and numbers with units go in quotes." : "";
            throw Error(key, $"expected a value, but found {Found}.{advice}");
        }

        return (kind.Value, word, []);
    }

    private string ReadWord()
    {
        int start = _at;
        while (!AtEnd && !char.IsWhiteSpace(Next) && !",:;[]{}\"#".Contains(Next) && Rest is not ['/', '/' or '*', ..])
        {
            _at++;
        }

        return _text[start.._at];
    }

    private string ReadString(string key)
    {
        // Editors that curl quotes do not always curl both of a pair.
        string closers = _text[_at++] switch { '"' => "\"", '\'' => "'", '‘' => "’'", _ => "”“\"" };
        var text = new StringBuilder();
        while (!closers.Contains(Next))
        {
            if (AtEnd || Next is '\r' or '\n')
            {
                throw Error(key, "the quote opened on this line is not closed on it. Close it with a straight quote.");
            }

            text.Append(Next == '\\' ? ReadEscape(key) : _text[_at++]);
        }

        _at++;
        return text.ToString();
    }

    private char ReadEscape(string key)
    {
        if (Rest is [_, 'u', _, _, _, _, ..]
            && ushort.TryParse(Rest[2..6], NumberStyles.AllowHexSpecifier, null, out ushort code))
        {
            _at += 6;
            return (char)code;
        }

        int known = Rest.Length > 1 ? "\"'\\/bfnrt".IndexOf(Rest[1]) : -1;
        if (known < 0)
        {
            throw Error(key, $"a backslash starts an escape, and {Found} is none. In a file name write / or \\\\.");
        }

        _at += 2;
        return "\"'\\/\b\f\n\r\t"[known];
    }

    private void SkipBlanks()
    {
        while (true)
        {
            int length = Rest switch
            {
                ['/', '/', ..] or ['#', ..] or ['`', '`', '`', ..]
                    => Rest.IndexOfAny('\r', '\n') is >= 0 and var end ? end : Rest.Length,
                ['/', '*', .. var comment] => comment.IndexOf("*/") is >= 0 and var end
                    ? end + 4
                    : throw Error("", "the comment opened on this line never ends. Close it with */."),
                [var first, ..] when char.IsWhiteSpace(first) || first is '\uFEFF' or '\u200B' => 1,
                _ => 0,
            };
            if (length == 0)
            {
                return;
            }

            for (; length > 0; length--, _at++)
            {
                _line += Rest is ['\n', ..] or ['\r'] or ['\r', not '\n', ..] ? 1 : 0;
            }
        }
    }

    private static bool IsQuote(char c) => c is '"' or '\'' or '“' or '”' or '„' or '‘';

    private BadInputException Error(string key, string message) =>
        new JsonItem { Kind = JsonKind.Null, File = _file, Key = key, Line = _line, Span = _at.._at }.Error(message);
}
