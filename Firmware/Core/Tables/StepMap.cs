namespace Gainc.Firmware.Tables;

/// <summary>Says which region set each step uses. The steps fall into segments, and a segment repeats a list of sets.</summary>
internal sealed class StepMap
{
    /// <summary>Segment i has the steps from StepEnds[i] up to StepEnds[i + 1], and likewise its entries.</summary>
    public readonly int[] StepEnds, EntryEnds;

    /// <summary>Indices of region sets.</summary>
    public readonly int[] Entries;

    /// <summary>The horizon, or the length of the cycle.</summary>
    public readonly int Steps;

    private readonly bool _cyclic;

    // The segment last used: a loop asks for its steps in order.
    private int _start, _end, _firstEntry, _period;

    public StepMap(int[] stepEnds, int[] entryEnds, int[] entries, bool cyclic)
    {
        StepEnds = stepEnds;
        EntryEnds = entryEnds;
        Entries = entries;
        Steps = stepEnds[stepEnds.Length - 1];
        _cyclic = cyclic;
    }

    /// <returns>The index of the step's region set, or -1 outside a finite horizon.</returns>
    public int SetAt(int step)
    {
        if (_cyclic)
        {
            step = (step & int.MaxValue) % Steps;
        }

        if (step >= _end || step < _start)
        {
            if (step < 0 || step >= Steps)
            {
                return -1;
            }

            Seek(step);
        }

        return Entries[_firstEntry + ((step - _start) % _period)];
    }

    private void Seek(int step)
    {
        int low = 0, high = StepEnds.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) >> 1;
            if (step < StepEnds[middle])
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        _start = StepEnds[low];
        _end = StepEnds[high];
        _firstEntry = EntryEnds[low];
        _period = EntryEnds[high] - _firstEntry;
    }
}
