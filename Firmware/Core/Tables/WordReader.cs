using System;

namespace Gainc.Firmware.Tables;

/// <summary>Reads little-endian 32-bit words through a small buffer, and keeps the CRC-32 of all but the last.</summary>
internal sealed class WordReader
{
    public const string WrongLength = "its parts do not add up to its length";

    private const int BufferBytes = 256;
    private const uint Polynomial = 0xEDB88320;

    private readonly IByteSource _source;
    private readonly byte[] _buffer = new byte[BufferBytes];
    private readonly uint[] _remainders = new uint[256];
    private uint _checksum = uint.MaxValue;
    private int _unread;
    private int _position;
    private int _filled;

    /// <param name="source">At its start.</param>
    /// <param name="length">The source's length, a multiple of 4.</param>
    public WordReader(IByteSource source, int length)
    {
        _source = source;
        _unread = length;
        for (uint value = 0; value < 256; value++)
        {
            uint remainder = value;
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = (remainder & 1) == 0 ? remainder >> 1 : (remainder >> 1) ^ Polynomial;
            }

            _remainders[value] = remainder;
        }
    }

    /// <summary>How many words come before the checksum.</summary>
    public int Left => ((_unread + _filled - _position) / 4) - 1;

    public int ReadInt() => BitConverter.ToInt32(_buffer, Advance());

    public int ReadCount(int least, int most)
    {
        int count = ReadInt();
        TableException.Require(count >= least && count <= most, "a count is out of range");
        return count;
    }

    public bool ReadFlag() => ReadCount(0, 1) == 1;

    public int[] ReadInts(int count)
    {
        TableException.Require(count <= Left, WrongLength);
        int[] values = new int[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = ReadInt();
        }

        return values;
    }

    /// <summary>Refuses NaN always.</summary>
    public float[] ReadFloats(int count, bool allowInfinity)
    {
        TableException.Require(count <= Left, WrongLength);
        float[] values = new float[count];
        for (int i = 0; i < count; i++)
        {
            int at = Advance();
            int magnitude = BitConverter.ToInt32(_buffer, at) & 0x7FFFFFFF;
            if (magnitude >= 0x7F800000 && !(allowInfinity && magnitude == 0x7F800000))
            {
                throw TableException.Damaged("it holds a number that is not finite");
            }

            values[i] = BitConverter.ToSingle(_buffer, at);
        }

        return values;
    }

    /// <summary>Passes over whatever is left, and returns the last word if it is the checksum of the rest.</summary>
    public uint VerifyChecksum()
    {
        while (_unread > 0)
        {
            Fill();
        }

        uint stored = BitConverter.ToUInt32(_buffer, _filled - 4);
        if ((stored ^ _checksum) != uint.MaxValue)
        {
            throw TableException.Damaged("its checksum is wrong");
        }

        return stored;
    }

    private int Advance()
    {
        if (_position == _filled)
        {
            Fill();
        }

        _position += 4;
        return _position - 4;
    }

    private void Fill()
    {
        int wanted = _unread < BufferBytes ? _unread : BufferBytes;
        _position = 0;
        _filled = 0;
        do
        {
            int count = wanted == 0 ? 0 : _source.Read(_buffer, _filled, wanted - _filled);
            if (count <= 0)
            {
                throw TableException.Damaged("it ends early");
            }

            _filled += count;
        }
        while (_filled < wanted);

        _unread -= wanted;
        int covered = _unread == 0 ? wanted - 4 : wanted;
        byte[] buffer = _buffer;
        uint[] remainders = _remainders;
        uint checksum = _checksum;
        for (int i = 0; i < covered; i++)
        {
            checksum = remainders[(checksum ^ buffer[i]) & 0xFF] ^ (checksum >> 8);
        }

        _checksum = checksum;
    }
}
