using System.Diagnostics;

namespace Gainc.Cli.Terminal;

/// <summary>Shows progress once work has proved long: one rewritten line on a terminal, a line now and then in a log.</summary>
internal sealed class ProgressLine(TextWriter error)
{
    private readonly bool _terminal = ReferenceEquals(error, Console.Error) && !Console.IsErrorRedirected;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private long _nextMillis = 1000;
    private int _shownLength;

    public void Show(string stage, double fraction)
    {
        if (_clock.ElapsedMilliseconds < Volatile.Read(ref _nextMillis))
        {
            return;
        }

        lock (_gate)
        {
            _nextMillis = _clock.ElapsedMilliseconds + (_terminal ? 100 : 5000);
            string text = $"{stage}: {100 * Math.Clamp(fraction, 0, 1):0}%";
            if (_terminal)
            {
                error.Write($"\r{text.PadRight(_shownLength)}");
                _shownLength = text.Length;
            }
            else
            {
                error.WriteLine(text);
            }
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            if (_shownLength > 0)
            {
                error.Write($"\r{new string(' ', _shownLength)}\r");
                _shownLength = 0;
            }
        }
    }
}
