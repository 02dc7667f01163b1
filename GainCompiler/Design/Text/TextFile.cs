using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using Gainc.Design.Support;

namespace Gainc.Design.Text;

/// <summary>The one place that opens users' text, however their editor or spreadsheet encoded it.</summary>
internal static class TextFile
{
    private const int MaxWholeBytes = 32 << 20;
    private const int BlockBytes = 64 << 10;
    private const int HeadBytes = 512;

    /// <param name="role">What the file is to the user, such as "problem file".</param>
    public static string ReadAll(string path, string role) => ReadAll(path, role, out _);

    /// <param name="guessedCodePage">Some bytes were not Unicode and were read as Windows-1252.</param>
    public static string ReadAll(string path, string role, out bool guessedCodePage)
    {
        (string text, guessedCodePage) = Guarded(path, role, () =>
        {
            using FileStream file = CommandFiles.OpenInput(path, role);
            using MemoryStream whole = Buffer(file, MaxWholeBytes)
                ?? throw new BadInputException($"The {role} '{path}' is over {MaxWholeBytes >> 20} MiB. Check that it is the "
                    + "right file.");
            ReadOnlySpan<byte> bytes = whole.GetBuffer().AsSpan(0, (int)whole.Length);
            Encoding encoding = Detect(bytes[..Math.Min(bytes.Length, HeadBytes)], path, role);
            using var reader = new StreamReader(whole, encoding, detectEncodingFromByteOrderMarks: false);
            return (reader.ReadToEnd(), encoding == Windows1252Fallback.Utf8 && !Utf8.IsValid(bytes));
        });

        // Some tools add a second mark, and DOS tools end a file with Ctrl+Z.
        return text.TrimStart('\uFEFF').TrimEnd('\u001A');
    }

    /// <summary>Streams a file of any size, through gzip if it is compressed.</summary>
    public static StreamReader Open(string path, string role) => Guarded(path, role, () =>
    {
        Stream stream = CommandFiles.OpenInput(path, role);
        try
        {
            if (!stream.CanSeek)
            {
                using Stream pipe = stream;
                stream = Buffer(pipe, 1 << 30)
                    ?? throw new BadInputException($"The {role} '{path}' is a pipe of over 1 GiB. Save it as a file.");
            }

            byte[] head = new byte[HeadBytes];
            int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            if (head is [0x1F, 0x8B, ..])
            {
                stream = new GZipStream(Rewound(stream), CompressionMode.Decompress);
                length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
            }

            return FromStart(stream, Detect(head.AsSpan(0, length), path, role));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    });

    /// <summary>Reads what <see cref="Open"/> gave from its start again. Disposing of either reader closes the file.</summary>
    public static StreamReader Rewound(StreamReader text) => FromStart(text.BaseStream, text.CurrentEncoding);

    private static StreamReader FromStart(Stream stream, Encoding encoding) =>
        new(Rewound(stream), encoding, detectEncodingFromByteOrderMarks: false, BlockBytes);

    private static Stream Rewound(Stream stream)
    {
        if (stream is GZipStream packed)
        {
            return new GZipStream(Rewound(packed.BaseStream), CompressionMode.Decompress);
        }

        stream.Position = 0;
        return stream;
    }

    private static MemoryStream? Buffer(Stream source, int maxBytes)
    {
        var copy = new MemoryStream();
        byte[] block = new byte[BlockBytes];
        for (int read; copy.Length <= maxBytes && (read = source.Read(block)) > 0;)
        {
            copy.Write(block, 0, read);
        }

        copy.Position = 0;
        return copy.Length <= maxBytes ? copy : null;
    }

    private static Encoding Detect(ReadOnlySpan<byte> head, string path, string role)
    {
        if (NameOfBinaryFormat(head) is { } format)
        {
            throw new BadInputException($"The {role} '{path}' is {format}");
        }

        return head switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] =>
                new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,

            // A logger that loses power leaves zeros at the end of its text.
            _ => UnmarkedUtf16(head) ?? (head.TrimEnd((byte)0).Contains((byte)0)
                ? throw new BadInputException($"The {role} '{path}' is not text. Save it as plain UTF-8 text.")
                : Windows1252Fallback.Utf8),
        };
    }

    // These files are mostly ASCII, whose high byte in UTF-16 is zero.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> head)
    {
        int littleEndian = 0, bigEndian = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            littleEndian += head[i] >= '\t' && head[i + 1] == 0 ? 1 : 0;
            bigEndian += head[i] == 0 && head[i + 1] >= '\t' ? 1 : 0;
        }

        return 4 * littleEndian > head.Length ? Encoding.Unicode : 4 * bigEndian > head.Length ? Encoding.BigEndianUnicode : null;
    }

    private static string? NameOfBinaryFormat(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
            => "a workbook or an archive, not text. Save the sheet as CSV, or unpack it.",
        [0x1F, 0x8B, ..] => "compressed with gzip. Unpack it first.",
        [0xD4 or 0x4D, 0xC3 or 0x3C, 0xB2, 0xA1, ..] or [0xA1, 0xB2, 0xC3 or 0x3C, ..]
            or [0x0A, 0x0D, 0x0D, 0x0A, _, _, _, _, 0x4D or 0x1A, ..]
            => "a pcap capture, which holds the frames that were seen and not the probes that were sent. Record each probe "
                + "instead, with gainc probe, ping, fping -C N or irtt client.",
        [0x93, 0x4E, 0x55, 0x4D, 0x50, 0x59, ..] => "a binary NumPy file. Write it with numpy.savetxt.",
        _ when bytes.StartsWith("MATLAB "u8) && bytes[..Math.Min(bytes.Length, 24)].IndexOf("MAT-file"u8) > 0
            => "a MAT-file. Write it with writematrix or jsonencode.",
        _ when bytes.StartsWith(@"{\rtf"u8) => "rich text. Save it as plain text.",
        _ => null,
    };

    private static T Guarded<T>(string path, string role, Func<T> read)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new BadInputException($"The name of the {role} is empty. Give a file name.");
        }

        if (Directory.Exists(path))
        {
            throw new BadInputException($"'{path}' is a folder. Name the {role} itself.");
        }

        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new BadInputException($"The {role} '{path}' does not exist. {SuggestNeighbour(path)}", error);
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or ArgumentException or InvalidDataException)
        {
            throw new BadInputException($"Cannot read the {role} '{path}': {error.Message} Check its name and permissions.",
                error);
        }
    }

    private static string SuggestNeighbour(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        string name = Path.GetFileName(path);
        string[] neighbours = Directory.Exists(folder)
            ? [.. new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions())
                .Take(2000).Select(file => file.Name).Order(StringComparer.Ordinal)]
            : [];

        // Windows hides extensions, so "A.csv" is often "A.csv.txt".
        string? nearest = neighbours.FirstOrDefault(other => Path.GetFileNameWithoutExtension(other) == name)
            ?? Spelling.Nearest(name, neighbours.Where(other => other != name));
        return nearest is null ? $"Check the name; it was looked for in '{folder}'." : $"Did you mean '{nearest}'?";
    }
}
