using System;

namespace Gainc.Firmware.Tables;

/// <summary>Bytes that are in memory already.</summary>
internal sealed class ArraySource : IByteSource
{
    private readonly byte[] _bytes;
    private int _position;

    public ArraySource(byte[] bytes) => _bytes = bytes;

    public long Length => _bytes.Length;

    public int Read(byte[] buffer, int offset, int count)
    {
        int left = _bytes.Length - _position;
        int taken = count < left ? count : left;
        Array.Copy(_bytes, _position, buffer, offset, taken);
        _position += taken;
        return taken;
    }
}
