using System.Text;

namespace Gainc.Design.Text;

/// <summary>Reads each byte that is not UTF-8 as Windows-1252, so that a file may be either, or a mix of the two.</summary>
internal sealed class Windows1252Fallback : DecoderFallback
{
    private static readonly Encoding Legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Encoding Utf8 { get; } =
        Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback());

    // The longest broken UTF-8 sequence has three bytes.
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Characters();

    private sealed class Characters : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_text, _next) = (Legacy.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            bool moves = _next > 0;
            _next -= moves ? 1 : 0;
            return moves;
        }
    }
}
