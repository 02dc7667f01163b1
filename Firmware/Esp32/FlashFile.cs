using System.IO;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Esp32;

/// <summary>A file that nanoff has put on the internal drive.</summary>
internal sealed class FlashFile : IByteSource
{
    private const string Drive = "I:\\";

    private readonly FileStream _stream;
    private long _left;

    private FlashFile(FileStream stream)
    {
        _stream = stream;
        Length = _left = stream.Length;
    }

    public long Length { get; }

    public static FlashFile? Open(string name) =>
        File.Exists(Drive + name) ? new FlashFile(new FileStream(Drive + name, FileMode.Open, FileAccess.Read)) : null;

    public int Read(byte[] buffer, int offset, int count)
    {
        if (_left == 0)
        {
            return 0;
        }

        int read = _stream.Read(buffer, offset, count < _left ? count : (int)_left);
        _left = read > 0 ? _left - read : 0;
        if (_left == 0)
        {
            _stream.Close();
        }

        return read > 0 ? read : 0;
    }
}
