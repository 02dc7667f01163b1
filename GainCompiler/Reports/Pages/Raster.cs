using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using OxyPlot;

namespace Gainc.Reports.Pages;

/// <summary>A picture in up to 256 colours, for marks too many to draw one by one. Row 0 is at the bottom.</summary>
internal sealed class Raster(int width, int height, IReadOnlyList<OxyColor> colours)
{
    // As PNG stores them: from the top, each row led by a filter byte of zero.
    private readonly byte[] _rows = new byte[(width + 1) * height];

    public void Set(int column, int row, int colour) => _rows[((height - 1 - row) * (width + 1)) + 1 + column] = (byte)colour;

    /// <summary>OxyPlot's own encoder neither compresses nor takes a palette, and would need megabytes.</summary>
    public byte[] ToPng()
    {
        using var pixels = new MemoryStream();
        using (var deflate = new ZLibStream(pixels, CompressionLevel.Optimal))
        {
            deflate.Write(_rows);
        }

        return
        [
            0x89, .. "PNG\r\n\x1A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)height), 8, 3, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. colours.SelectMany(colour => new[] { colour.R, colour.G, colour.B })]),
            .. Chunk([.. "tRNS"u8, .. colours.Select(colour => colour.A)]),
            .. Chunk([.. "IDAT"u8, .. pixels.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(Crc32.HashToUInt32(typeAndData))];

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
