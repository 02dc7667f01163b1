using System;

namespace Gainc.Firmware.Tables;

/// <summary>
/// Reads table.bin and trusts none of it. Nothing is allocated until the counts have been held against the file's real
/// length, and a table that is accepted cannot make the law index out of range.
/// </summary>
internal sealed class TableReader
{
    private readonly WordReader _words;
    private readonly int _periodMicros, _horizon, _rank;
    private readonly int _segmentCount, _entryCount, _setCount, _regionCount, _numberCount;
    private readonly int[] _delays;
    private readonly float[] _setPoint, _trim, _inputMin, _inputMax;

    private TableReader(IByteSource source)
    {
        long length = source.Length;
        Require(length >= 4 * TableFormat.FixedWords, "it is too short");
        if (length > TableFormat.MaxBytes)
        {
            throw NotATable();
        }

        _words = new WordReader(source, (int)length & ~3);
        ReadSignature();
        Require(_words.ReadInt() == length, "it is not as long as it says");
        int words = (int)length / 4;
        _periodMicros = ReadCount(1, int.MaxValue);
        _horizon = ReadCount(0, int.MaxValue);
        int plantStates = ReadCount(1, TableFormat.MaxStates);
        int inputs = ReadCount(1, TableFormat.MaxStates);
        int paths = ReadCount(1, TableFormat.MaxPaths);
        _rank = ReadCount(0, TableFormat.MaxStates);
        _segmentCount = ReadCount(1, words);
        _entryCount = ReadCount(1, words);
        _setCount = ReadCount(1, words);
        _regionCount = ReadCount(1, words);
        _numberCount = ReadCount(0, words);
        int loopWords = paths + plantStates + (3 * inputs);
        int lawWords = (2 * _segmentCount) + _entryCount + _setCount + _regionCount + _numberCount;
        Require(4 * (TableFormat.FixedWords + loopWords + lawWords) == length, "its parts do not add up to its length");

        _delays = new int[paths];
        for (int path = 0; path < paths; path++)
        {
            _delays[path] = ReadCount(1, TableFormat.MaxStates);
        }

        _setPoint = _words.ReadFloats(plantStates, allowInfinity: false);
        _trim = _words.ReadFloats(inputs, allowInfinity: false);
        _inputMin = _words.ReadFloats(inputs, allowInfinity: true);
        _inputMax = _words.ReadFloats(inputs, allowInfinity: true);
        for (int input = 0; input < inputs; input++)
        {
            float least = _inputMin[input], most = _inputMax[input];
            Require(least <= most && least <= float.MaxValue && most >= float.MinValue, "an input's limits leave no output");
        }
    }

    /// <summary>Checks the whole file's checksum but keeps only the header, for a node that does not evaluate the table.</summary>
    /// <exception cref="TableException">The table cannot be used.</exception>
    public static TableHeader ReadHeader(IByteSource source) => new TableReader(source).Finish();

    /// <exception cref="TableException">The table cannot be used.</exception>
    public static ControlTable ReadTable(IByteSource source)
    {
        try
        {
            return new TableReader(source).ReadLaw();
        }
        catch (OutOfMemoryException)
        {
            throw new TableException("The table does not fit in the free memory. Write it again with a smaller --max-bytes.");
        }
    }

    private static TableException NotATable() =>
        new("This is not a control table. Use the table.bin that 'gainc design --out' writes.");

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw TableException.Damaged(otherwise);
        }
    }

    private void ReadSignature()
    {
        if (_words.ReadInt() != TableFormat.Magic)
        {
            throw NotATable();
        }

        int version = _words.ReadInt();
        if (version != TableFormat.Version)
        {
            throw new TableException(
                "The table has format version " + version + ", and this release reads version " + TableFormat.Version
                + ". Update gainc and the firmware, or write the table again with this release.");
        }
    }

    private int ReadCount(int least, int most)
    {
        int count = _words.ReadInt();
        Require(count >= least && count <= most, "a count is out of range");
        return count;
    }

    private TableHeader Finish()
    {
        var header =
            new TableHeader(_words.VerifyChecksum(), _periodMicros, _horizon, _delays, _setPoint, _trim, _inputMin, _inputMax);
        Require(header.AugmentedStates <= TableFormat.MaxStates && _rank <= header.AugmentedStates, "it has too many states");
        return header;
    }

    private ControlTable ReadLaw()
    {
        int[] stepEnds = ReadEnds(_segmentCount);
        int[] entryEnds = ReadEnds(_segmentCount);
        int[] entries = _words.ReadInts(_entryCount);
        int[] setEnds = ReadEnds(_setCount);
        int[] regions = _words.ReadInts(_regionCount);
        float[] numbers = _words.ReadFloats(_numberCount, allowInfinity: false);
        TableHeader header = Finish();

        Require(_horizon == 0 || stepEnds[_segmentCount] == _horizon, "its steps do not cover the horizon");
        bool complete = entryEnds[_segmentCount] == _entryCount && setEnds[_setCount] == _regionCount;
        Require(complete, "its lists do not match their counts");
        foreach (int set in entries)
        {
            Require(set >= 0 && set < _setCount, "a step names a region set that does not exist");
        }

        LocateGains(header, setEnds, regions);
        return new ControlTable(header, _rank, new StepMap(stepEnds, entryEnds, entries, _horizon == 0), setEnds, regions, numbers);
    }

    /// <summary>Reads rising ends and puts a 0 before them, so that part i runs from element i to element i + 1.</summary>
    private int[] ReadEnds(int count)
    {
        int[] ends = new int[count + 1];
        for (int i = 0; i < count; i++)
        {
            ends[i + 1] = _words.ReadInt();
            Require(ends[i + 1] > ends[i], "a list is out of order");
        }

        return ends;
    }

    /// <summary>Walks the numbers as the law will, and notes above each region's mask where its gain starts.</summary>
    private void LocateGains(TableHeader header, int[] setEnds, int[] regions)
    {
        const string Mismatch = "its numbers do not match its regions";
        int states = header.AugmentedStates, pathLength = header.Inputs * states, allPaths = (1 << header.Paths) - 1;
        int projectionLength = TableFormat.ProjectionLength(_rank, states), scoreLength = TableFormat.Products(_rank) + 1;
        Require((_rank > 0) == (_regionCount > _setCount), "its rank does not match its regions");
        long at = 0;
        for (int set = 0; set < _setCount; set++)
        {
            int first = setEnds[set], end = setEnds[set + 1];
            if (end - first > 1)
            {
                at += projectionLength + ((long)(end - first - 1) * scoreLength);
            }

            for (int region = first; region < end; region++)
            {
                int mask = regions[region];
                Require(mask >= 0 && mask <= allPaths, "a region sends on a path that does not exist");
                Require(at <= _numberCount, Mismatch);
                regions[region] = ((int)at << ControlTable.MaskBits) | mask;
                at += TableFormat.CountPaths(mask) * pathLength;
            }
        }

        Require(at == _numberCount, Mismatch);
    }
}
