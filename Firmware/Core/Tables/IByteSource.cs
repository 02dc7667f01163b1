namespace Gainc.Firmware.Tables;

/// <summary>Bytes read once from start to end, so that loading never holds a file and its contents together.</summary>
internal interface IByteSource
{
    /// <summary>How many bytes there are in all.</summary>
    long Length { get; }

    /// <returns>How many bytes were read: at most <paramref name="count"/>, and 0 only at the end.</returns>
    int Read(byte[] buffer, int offset, int count);
}
