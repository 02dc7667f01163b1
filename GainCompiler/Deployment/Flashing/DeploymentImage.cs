using System.Buffers.Binary;
using System.Text;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Support;

namespace Gainc.Deployment.Flashing;

/// <summary>An assembly that needs a native half.</summary>
/// <param name="Assembly">Null if the image does not spell its name.</param>
internal sealed record NativeNeed(string? Assembly, NativeHalf Half);

/// <summary>Reads an image: assemblies one after another, each padded to four bytes.</summary>
internal static class DeploymentImage
{
    public const string FileName = "Gainc.Firmware.Esp32.bin";

    // The largest deployment partition is under 3 MiB.
    private const int MostBytes = 3 << 20;

    // Places in the interpreter's CLR_RECORD_ASSEMBLY.
    private const int ChecksumAt = 20, NameAt = 36, StringsAt = 84, StringsEndAt = 88, LengthAt = 100, HeaderBytes = 124;

    // Common names are numbers into a list that the interpreter holds.
    private const int CoreLibraryName = 0xFCD2;

    public static IReadOnlyList<NativeNeed> NeedsOf(PackageSet set) =>
        [.. set.Packages.Where(package => package.Native is not null)
            .Select(package => new NativeNeed(package.Assembly, package.Native!))];

    /// <exception cref="BadInputException">The file is not an image that a version 1 firmware loads.</exception>
    public static IReadOnlyList<NativeNeed> NeedsOf(string path)
    {
        var needs = new List<NativeNeed>();
        ReadOnlySpan<byte> rest = Read(path);
        do
        {
            ReadOnlySpan<byte> assembly = FirstAssembly(rest, path);
            if (Word(assembly, ChecksumAt) is not 0 and var checksum)
            {
                needs.Add(Identify(NameOf(assembly), $"0x{checksum:X8}"));
            }

            rest = rest[Math.Min(rest.Length, (assembly.Length + 3) & ~3)..];
        }
        while (rest.ContainsAnyExcept((byte)0, (byte)0xFF));

        return needs.Count > 0
            ? needs
            : throw new BadInputException($"'{path}' has no core library, so it is not a whole image. Name {FileName}.");
    }

    private static NativeNeed Identify(string? name, string checksum) =>
        PinnedFirmware.Sets.SelectMany(NeedsOf).FirstOrDefault(known => known.Half.Checksum == checksum)
        ?? new NativeNeed(name, new NativeHalf(null, checksum));

    private static ReadOnlySpan<byte> FirstAssembly(ReadOnlySpan<byte> bytes, string path) =>
        bytes.StartsWith("NFMRK2"u8)
            ? throw new BadInputException($"'{path}' was made by the version 2 preview tools, and no 1.x firmware loads it. "
                + "Build it again with the released extension, or with metadata processor 3.")
        : bytes.StartsWith("NFMRK1"u8) && bytes.Length >= HeaderBytes && Word(bytes, LengthAt) is >= HeaderBytes and var length
            && length <= bytes.Length
            ? bytes[..(int)length]
            : throw new BadInputException($"'{path}' is not an image, or is cut short. Name {FileName}, or build it again.");

    private static string? NameOf(ReadOnlySpan<byte> assembly)
    {
        int name = BinaryPrimitives.ReadUInt16LittleEndian(assembly[NameAt..]);
        long start = (long)Word(assembly, StringsAt) + name, end = Math.Min(Word(assembly, StringsEndAt), assembly.Length);
        return name == CoreLibraryName ? "mscorlib"
            : start < end ? Encoding.UTF8.GetString(assembly[(int)start..(int)end]).Split('\0')[0]
            : null;
    }

    private static uint Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt32LittleEndian(bytes[at..]);

    private static byte[] Read(string path)
    {
        if (Directory.Exists(path))
        {
            throw new BadInputException($"'{path}' is a folder. Name the image itself, {FileName}.");
        }

        try
        {
            using FileStream file = CommandFiles.OpenInput(path, "image");
            byte[] bytes = new byte[MostBytes];
            return bytes[..file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"Cannot read the image '{path}': {error.Message} See docs/boards.md, step 3.", error);
        }
    }
}
