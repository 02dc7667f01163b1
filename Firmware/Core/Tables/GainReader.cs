namespace Gainc.Firmware.Tables;

/// <summary>Reads one law's steps, regions and gains. Those that it accepts cannot make the law index out of range.</summary>
internal sealed class GainReader
{
    private readonly WordReader _words;
    private readonly int _rank, _segmentCount, _entryCount, _setCount, _regionCount, _numberCount;
    private int[] _stepEnds, _entryEnds, _entries, _setEnds, _regions;
    private float[] _numbers = new float[0];

    /// <summary>Reads the rank and the counts.</summary>
    public GainReader(WordReader words)
    {
        _words = words;
        _stepEnds = _entryEnds = _entries = _setEnds = _regions = new int[0];
        _rank = words.ReadCount(0, TableFormat.MaxStates);
        _segmentCount = words.ReadCount(1, words.Left);
        _entryCount = words.ReadCount(1, words.Left);
        _setCount = words.ReadCount(1, words.Left);
        _regionCount = words.ReadCount(1, words.Left);
        _numberCount = words.ReadCount(0, words.Left);
    }

    /// <summary>The words that <see cref="ReadLists"/> will take.</summary>
    public int ListWords => (2 * _segmentCount) + _entryCount + _setCount + _regionCount + _numberCount;

    public void ReadLists()
    {
        _stepEnds = ReadEnds(_segmentCount);
        _entryEnds = ReadEnds(_segmentCount);
        _entries = _words.ReadInts(_entryCount);
        _setEnds = ReadEnds(_setCount);
        _regions = _words.ReadInts(_regionCount);
        _numbers = _words.ReadFloats(_numberCount, allowInfinity: false);
    }

    /// <param name="header">The table's, which is complete only once the checksum has been read.</param>
    /// <param name="alive">The paths that the law may use.</param>
    /// <param name="alwaysProjects">There is a projection even at full rank.</param>
    public ControlTable Build(TableHeader header, int alive, bool alwaysProjects)
    {
        int states = header.AugmentedStates;
        TableException.Require(_rank <= states, "it has too many states");
        TableException.Require(
            header.Horizon == 0 || _stepEnds[_segmentCount] == header.Horizon, "its steps do not cover the horizon");
        TableException.Require(
            _entryEnds[_segmentCount] == _entryCount && _setEnds[_setCount] == _regionCount,
            "its lists do not match their counts");
        TableException.Require((_rank > 0) == (_regionCount > _setCount), "its rank does not match its regions");
        foreach (int set in _entries)
        {
            TableException.Require(set >= 0 && set < _setCount, "a step names a region set that does not exist");
        }

        int projectionLength = alwaysProjects || _rank < states ? _rank * states : 0;
        LocateGains(alive, projectionLength, header.Inputs * states);
        var steps = new StepMap(_stepEnds, _entryEnds, _entries, header.Horizon == 0);
        return new ControlTable(header, _rank, projectionLength, steps, _setEnds, _regions, _numbers);
    }

    /// <summary>Reads rising ends and puts a 0 before them, so that part i runs from element i to element i + 1.</summary>
    private int[] ReadEnds(int count)
    {
        int[] ends = new int[count + 1];
        for (int i = 0; i < count; i++)
        {
            ends[i + 1] = _words.ReadInt();
            TableException.Require(ends[i + 1] > ends[i], "a list is out of order");
        }

        return ends;
    }

    /// <summary>Walks the numbers as the law will, and notes above each region's mask where its gain starts.</summary>
    private void LocateGains(int alive, int projectionLength, int pathLength)
    {
        const string Mismatch = "its numbers do not match its regions";
        int scoreLength = TableFormat.Products(_rank) + 1;
        long at = 0;
        for (int set = 0; set < _setCount; set++)
        {
            int first = _setEnds[set], end = _setEnds[set + 1];
            if (end - first > 1)
            {
                at += projectionLength + ((long)(end - first - 1) * scoreLength);
            }

            for (int region = first; region < end; region++)
            {
                int mask = _regions[region];
                TableException.Require((mask & ~alive) == 0, "a region sends on a path that does not exist or is dead");
                TableException.Require(at <= _numberCount, Mismatch);
                _regions[region] = ((int)at << ControlTable.MaskBits) | mask;
                at += TableFormat.CountPaths(mask) * pathLength;
            }
        }

        TableException.Require(at == _numberCount, Mismatch);
    }
}
