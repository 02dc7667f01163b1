namespace Gainc.FieldTools.Traces.Reading;

/// <summary>
/// Turns the numbers of a counter that wraps and restarts into one numbering that only counts up, in which a duplicate
/// shares its packet's number and a gap is a loss.
/// </summary>
internal sealed class SequenceCounter
{
    // A packet that is overtaken by more than this many others is rarer than a restart.
    private const int ReorderReach = 64;
    private const int LookAhead = 32;
    private static readonly long[] Moduli = [1L << 8, 1L << 12, 1L << 16, 1L << 32];

    private readonly PacketRows _rows;
    private readonly bool _timesAreSending;
    private NumberSet _seen = new();
    private int _runStart;
    private PacketRow _lowest;
    private PacketRow _highest;
    private long _modulus;
    private long _nextFree;

    private SequenceCounter(PacketRows rows, bool timesAreSending)
    {
        _rows = rows;
        _timesAreSending = timesAreSending;
    }

    public int Restarts { get; private set; }

    public int Wraps { get; private set; }

    /// <param name="rows">Renumbered in place.</param>
    /// <param name="timesAreSending">The times are known to be those of sending, so a duplicate repeats its packet's.</param>
    public static SequenceCounter Renumber(PacketRows rows, bool timesAreSending)
    {
        var counter = new SequenceCounter(rows, timesAreSending);
        counter.StartRun(0);
        for (int index = 1; index < rows.Count; index++)
        {
            counter.Take(index);
        }

        counter.EndRun(rows.Count);
        return counter;
    }

    private static long WrapReach(long modulus) => Math.Min(modulus / 8, 1024);

    private void Take(int index)
    {
        ref PacketRow row = ref _rows[index];
        if (_modulus == 0 && row.Number < _highest.Number)
        {
            _modulus = ModulusOfWrapTo(row.Number);
        }

        PacketRow unwrapped = row with { Number = Unwrap(row.Number) };
        if (unwrapped.Number < _highest.Number ? IsRestart(index, unwrapped) : IsJump(unwrapped))
        {
            EndRun(index);
            StartRun(index);
            Restarts++;
            return;
        }

        row = unwrapped;
        _seen.Add(row.Number);
        _highest = row.Number > _highest.Number ? row : _highest;
        _lowest = row.Number < _lowest.Number ? row : _lowest;
    }

    private long ModulusOfWrapTo(long number)
    {
        foreach (long modulus in Moduli)
        {
            if (number >= 0 && _highest.Number < modulus && number + modulus - _highest.Number <= WrapReach(modulus))
            {
                return modulus;
            }
        }

        return 0;
    }

    private long Unwrap(long number)
    {
        if (_modulus == 0 || number >= _modulus)
        {
            return number;
        }

        long ahead = (number - _highest.Number) & (_modulus - 1);
        bool passesZero = number < (_highest.Number & (_modulus - 1));
        bool behind = ahead >= _modulus - WrapReach(_modulus) || (passesZero && ahead > Math.Max(WrapReach(_modulus), 128));
        return _highest.Number + (behind ? ahead - _modulus : ahead);
    }

    // After a restart the following rows go on repeating old numbers; after a late or repeated packet they do not.
    private bool IsRestart(int index, PacketRow row)
    {
        bool surprising = _highest.Number - row.Number > ReorderReach || (_timesAreSending && row.SentAt > _highest.SentAt);
        int repeats = 0;
        int fresh = 0;
        long previous = long.MinValue;
        for (int next = index; next < Math.Min(_rows.Count, index + LookAhead); next++)
        {
            long number = Unwrap(_rows[next].Number);
            if (number > _highest.Number || number < previous)
            {
                break;
            }

            if (number > previous)
            {
                bool old = _seen.Contains(number) || (surprising && number < _lowest.Number);
                repeats += old ? 1 : 0;
                fresh += old ? 0 : 1;
            }

            previous = number;
        }

        int needed = surprising ? Math.Min(2, _rows.Count - index) : row.Number <= Math.Max(_lowest.Number, 1) ? 3 : 12;
        return repeats >= needed && repeats > fresh;
    }

    // The counter leapt further than packets could have been sent in the time that passed.
    private bool IsJump(PacketRow row)
    {
        long gap = row.Number - _highest.Number;
        if (gap <= ReorderReach || _highest.Number - _lowest.Number < 8)
        {
            return false;
        }

        double spacing = (_highest.SentAt - _lowest.SentAt) / (_highest.Number - _lowest.Number);
        return row.SentAt - _highest.SentAt < 0.05 * gap * spacing;
    }

    private void StartRun(int index)
    {
        _runStart = index;
        _lowest = _highest = _rows[index];
        _modulus = 0;
        _seen = new NumberSet();
        _seen.Add(_highest.Number);
    }

    private void EndRun(int end)
    {
        long shift = _runStart == 0 ? 0 : _nextFree - _lowest.Number;
        for (int index = _runStart; index < end; index++)
        {
            _rows[index].Number += shift;
        }

        _nextFree = _highest.Number + shift + 1;
        Wraps += _modulus == 0 ? 0 : (int)(_highest.Number / _modulus);
    }
}
