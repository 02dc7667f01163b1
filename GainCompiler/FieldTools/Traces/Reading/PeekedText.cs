namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Text whose first lines can be studied before it is read from any one of them.</summary>
internal sealed class PeekedText : TextReader
{
    private const int HeadLength = 1 << 16;
    private readonly TextReader _rest;
    private readonly string _head;
    private readonly List<int> _lineStarts = [];
    private int _position;

    public PeekedText(TextReader text)
    {
        _rest = text;
        char[] buffer = new char[HeadLength];
        _head = new string(buffer, 0, text.ReadBlock(buffer));
        var lines = new List<string>();
        for (int start = 0; start < _head.Length;)
        {
            int length = _head.AsSpan(start).IndexOfAny('\r', '\n');
            if (length < 0 && _head.Length == HeadLength)
            {
                break;
            }

            _lineStarts.Add(start);
            lines.Add(length < 0 ? _head[start..] : _head.Substring(start, length));
            start += lines[^1].Length;
            start += _head.AsSpan(start).StartsWith("\r\n") ? 2 : 1;
        }

        FirstLines = lines;
    }

    public IReadOnlyList<string> FirstLines { get; }

    /// <summary>Starts the text at one of <see cref="FirstLines"/>.</summary>
    public void SkipTo(int line) => _position = _lineStarts[line];

    public override int Peek() => _position < _head.Length ? _head[_position] : _rest.Peek();

    public override int Read() => _position < _head.Length ? _head[_position++] : _rest.Read();

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Math.Min(buffer.Length, _head.Length - _position);
        _head.AsSpan(_position, count).CopyTo(buffer);
        _position += count;
        return count + _rest.ReadBlock(buffer[count..]);
    }

    public override string? ReadLine() => _position < _head.Length ? base.ReadLine() : _rest.ReadLine();
}
