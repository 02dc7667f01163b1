using System;

namespace Gainc.Firmware.Configuration;

/// <summary>One `key = value` line. Numbers are parsed here because the two runtimes' own parsers disagree.</summary>
internal sealed class ConfigEntry
{
    public readonly int Line;
    public readonly string Key;

    /// <summary>The value as stored, in UTF-8.</summary>
    public readonly byte[] Bytes;

    public bool Used;

    public ConfigEntry(int line, string key, byte[] bytes)
    {
        Line = line;
        Key = key;
        Bytes = bytes;
    }

    public static string Ascii(byte[] bytes, int start, int end)
    {
        char[] letters = new char[end - start];
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = bytes[start + i] is >= 32 and < 127 ? (char)bytes[start + i] : bytes[start + i] == '\t' ? ' ' : '?';
        }

        return letters.Length == 0 ? "" : new string(letters);
    }

    public ConfigException Wrong(string expected) => new("line " + Line + ": '" + Key + "' must be " + expected + ".");

    /// <summary>The value, with a question mark for each byte outside ASCII.</summary>
    public string Text() => Ascii(Bytes, 0, Bytes.Length);

    /// <returns>The index of the word that the value is.</returns>
    public int Choice(params string[] words)
    {
        string text = Text();
        string all = "";
        for (int i = 0; i < words.Length; i++)
        {
            if (text == words[i])
            {
                return i;
            }

            all += (i == 0 ? "" : i < words.Length - 1 ? ", " : " or ") + words[i];
        }

        throw Wrong(all);
    }

    /// <summary>Up to 32 characters that mean the same to every file system and console.</summary>
    public string PlainName(string expected)
    {
        bool plain = Bytes.Length is >= 1 and <= 32 && Bytes[0] != '.';
        foreach (int letter in Bytes)
        {
            plain &= letter is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or (>= '0' and <= '9') or '.' or '-' or '_';
        }

        return plain ? Text() : throw Wrong(expected);
    }

    public bool YesOrNo() => Choice("yes", "no") == 0;

    public int Integer(int least, int most)
    {
        bool negative = Bytes.Length > 0 && Bytes[0] == '-';
        long size = Decimal(Ascii(Bytes, negative ? 1 : 0, Bytes.Length)), value = negative ? -size : size;
        return size >= 0 && value >= least && value <= most
            ? (int)value
            : throw Wrong("a whole number from " + least + " to " + most);
    }

    /// <summary>Finite numbers, separated by spaces.</summary>
    public float[] Numbers()
    {
        string[] words = Text().Split(' ');
        float[] values = new float[words.Length];
        int count = 0;
        foreach (string word in words)
        {
            if (word.Length > 0 && !NumberText.TryParse(word, out values[count++]))
            {
                throw Wrong("finite numbers such as -1.5 or 2e-3, separated by spaces");
            }
        }

        float[] found = new float[count];
        Array.Copy(values, found, count);
        return count > 0 ? found : throw Wrong("at least one number");
    }

    public float Number()
    {
        float[] values = Numbers();
        return values.Length == 1 ? values[0] : throw Wrong("one number");
    }

    /// <summary>Two different numbers within the limits.</summary>
    public float[] Pair(float least, float most, string expected, bool rising)
    {
        float[] pair = Numbers();
        bool sound = pair.Length == 2 && (rising ? pair[0] < pair[1] : pair[0] != pair[1]);
        return sound && pair[0] >= least && pair[0] <= most && pair[1] >= least && pair[1] <= most ? pair : throw Wrong(expected);
    }

    /// <summary>The bytes between an opening and a closing quote. Nothing between them is an escape.</summary>
    public byte[] Quoted(int leastBytes, int mostBytes)
    {
        int length = Bytes.Length - 2;
        if (length < leastBytes || length > mostBytes || Bytes[0] != '"' || Bytes[length + 1] != '"')
        {
            throw Wrong(leastBytes + " to " + mostBytes + " bytes of text in double quotes");
        }

        byte[] text = new byte[length];
        Array.Copy(Bytes, 1, text, 0, length);
        return text;
    }

    public byte[] Hex(int byteCount)
    {
        byte[] value = new byte[byteCount];
        bool sound = Bytes.Length == 2 * byteCount;
        for (int i = 0; sound && i < Bytes.Length; i++)
        {
            int letter = Bytes[i] | 0x20;
            int digit = Bytes[i] is >= 0x30 and <= 0x39 ? Bytes[i] - '0' : letter is >= 'a' and <= 'f' ? letter - 'a' + 10 : -1;
            value[i / 2] = (byte)((value[i / 2] << 4) | digit);
            sound = digit >= 0;
        }

        return sound ? value : throw Wrong((2 * byteCount) + " hexadecimal digits");
    }

    public UdpAddress Address()
    {
        string[] halves = Text().Split(':');
        byte[]? host = halves.Length == 2 ? ParseHost(halves[0]) : null;
        long port = halves.Length == 2 ? Decimal(halves[1]) : -1;
        return host != null && port is >= 1 and <= 65535
            ? new UdpAddress(host, (int)port)
            : throw Wrong("an IPv4 address and a port, such as 127.0.0.1:47001");
    }

    public byte[] Host() => ParseHost(Text()) ?? throw Wrong("an IPv4 address, such as 127.0.0.1");

    private static byte[]? ParseHost(string text)
    {
        string[] parts = text.Split('.');
        byte[] host = new byte[4];
        bool sound = parts.Length == 4;
        for (int i = 0; sound && i < 4; i++)
        {
            long part = Decimal(parts[i]);
            host[i] = (byte)part;
            sound = part is >= 0 and <= 255;
        }

        return sound ? host : null;
    }

    /// <returns>-1 unless the text is one to ten digits.</returns>
    private static long Decimal(string text)
    {
        long value = text.Length is >= 1 and <= 10 ? 0 : -1;
        for (int i = 0; value >= 0 && i < text.Length; i++)
        {
            value = text[i] is >= '0' and <= '9' ? (value * 10) + (text[i] - '0') : -1;
        }

        return value;
    }
}
