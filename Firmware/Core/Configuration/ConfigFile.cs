using System;
using System.Collections;

namespace Gainc.Firmware.Configuration;

/// <summary>
/// The lines of a node's configuration: `key = value`, comments that start with #, and a last line that checks the rest.
/// </summary>
internal sealed class ConfigFile
{
    public const int Version = 1;
    public const int MaxBytes = 8192;

    private const string Rewrite = "Write the file again with 'gainc bundle'";

    private readonly ArrayList _entries = new();

    public ConfigFile(byte[] bytes)
    {
        if (bytes.Length > MaxBytes)
        {
            throw new ConfigException("it is over " + MaxBytes + " bytes, so it is not a node's configuration. " + Rewrite + ".");
        }

        if (bytes.Length >= 2 && (bytes[0] >= 0xFE || bytes[0] == 0 || bytes[1] == 0))
        {
            throw new ConfigException("it is UTF-16 or not text. Save it as UTF-8.");
        }

        int start = bytes.Length >= 3 && bytes[0] == 0xEF && bytes[1] == 0xBB && bytes[2] == 0xBF ? 3 : 0;
        for (int line = 1; start < bytes.Length; line++)
        {
            int end = IndexOf(bytes, '\r', start, IndexOf(bytes, '\n', start, bytes.Length));
            ReadLine(bytes, start, end, line);
            start = end + (end + 1 < bytes.Length && bytes[end] == '\r' && bytes[end + 1] == '\n' ? 2 : 1);
        }
    }

    /// <summary>
    /// FNV-1a over each key and value before the `check` line, so comments, spacing and line ends are free to change.
    /// </summary>
    public uint Checksum()
    {
        uint hash = 2166136261;
        foreach (ConfigEntry entry in _entries)
        {
            if (entry.Key == "check")
            {
                break;
            }

            foreach (char letter in (entry.Key + "=").ToCharArray())
            {
                hash = (hash ^ letter) * 16777619;
            }

            foreach (byte letter in entry.Bytes)
            {
                hash = (hash ^ letter) * 16777619;
            }

            hash = (hash ^ '\n') * 16777619;
        }

        return hash;
    }

    /// <summary>Refuses a file of another version, or one that is cut short or changed.</summary>
    public void Verify()
    {
        if (Require("version").Integer(1, int.MaxValue) != Version)
        {
            throw new ConfigException(
                "it is newer than version " + Version + ", which this release reads. Update the firmware and gainc.");
        }

        ConfigEntry? check = Find("check");
        if (check == null || check != _entries[_entries.Count - 1])
        {
            throw new ConfigException("its last line is not 'check = ...', so it may be cut short. " + Rewrite + ".");
        }

        if (check.Text() != "none" && BitConverter.ToUInt32(check.Hex(4), 0) != Checksum())
        {
            throw new ConfigException(
                "it has changed since it was written. " + Rewrite + ", or set 'check = none' if you edited it.");
        }
    }

    public bool Has(string key) => Lookup(key) != null;

    /// <summary>The entry, which then counts as used.</summary>
    public ConfigEntry? Find(string key)
    {
        ConfigEntry? entry = Lookup(key);
        if (entry != null)
        {
            entry.Used = true;
        }

        return entry;
    }

    public int Integer(string key, int least, int most, int absent)
    {
        ConfigEntry? entry = Find(key);
        return entry == null ? absent : entry.Integer(least, most);
    }

    /// <summary>A `yes` or `no`, which is no if it is absent.</summary>
    public bool Switch(string key) => Find(key) is { } entry && entry.YesOrNo();

    /// <summary>A number that is not negative, which is 0 if it is absent.</summary>
    public float Magnitude(string key) =>
        Find(key) is not { } entry ? 0 : entry.Number() >= 0 ? entry.Number() : throw entry.Wrong("0 or more");

    public ConfigEntry Require(string key) =>
        Find(key) ?? throw new ConfigException("'" + key + "' is missing. " + Rewrite + ", or add it in that spelling.");

    /// <summary>Call after reading: a misspelt key must not fall back silently to a default.</summary>
    public void RefuseUnused()
    {
        foreach (ConfigEntry entry in _entries)
        {
            if (!entry.Used)
            {
                throw new ConfigException(
                    "line " + entry.Line + ": this node has no use for the key there. Check its spelling, or remove it.");
            }
        }
    }

    private static int IndexOf(byte[] bytes, char letter, int start, int end)
    {
        while (start < end && bytes[start] != letter)
        {
            start++;
        }

        return start;
    }

    private static void Trim(byte[] bytes, ref int start, ref int end)
    {
        while (start < end && bytes[start] <= ' ')
        {
            start++;
        }

        while (end > start && bytes[end - 1] <= ' ')
        {
            end--;
        }
    }

    private ConfigEntry? Lookup(string key)
    {
        foreach (ConfigEntry entry in _entries)
        {
            if (entry.Key == key)
            {
                return entry;
            }
        }

        return null;
    }

    private void ReadLine(byte[] bytes, int start, int end, int line)
    {
        Trim(bytes, ref start, ref end);
        if (start == end || bytes[start] == '#')
        {
            return;
        }

        int keyEnd = IndexOf(bytes, '=', start, end);
        int valueStart = keyEnd + 1;
        if (keyEnd == end)
        {
            throw new ConfigException("line " + line + " is not 'key = value'. Correct it, or start it with # to make it a comment.");
        }

        Trim(bytes, ref start, ref keyEnd);
        Trim(bytes, ref valueStart, ref end);
        if (valueStart < end && bytes[valueStart] != '"')
        {
            end = IndexOf(bytes, '#', valueStart, end);
            Trim(bytes, ref valueStart, ref end);
        }

        string key = ConfigEntry.Ascii(bytes, start, keyEnd);
        ConfigEntry? earlier = Lookup(key);
        if (earlier != null)
        {
            throw new ConfigException("line " + line + " repeats the key of line " + earlier.Line + ". Remove one of them.");
        }

        byte[] value = new byte[end - valueStart];
        Array.Copy(bytes, valueStart, value, 0, value.Length);
        _entries.Add(new ConfigEntry(line, key, value));
    }
}
