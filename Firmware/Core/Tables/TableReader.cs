using System;

namespace Gainc.Firmware.Tables;

/// <summary>
/// Reads table.bin and trusts none of it. No count is used to allocate until it has been held against the file's real length.
/// </summary>
internal sealed class TableReader
{
    private readonly WordReader _words;

    // All of the header but its id, which comes last.
    private readonly TableHeader _loop;

    // Version 1 has one law, whose counts come among the header's.
    private readonly GainReader? _onlyGains;

    private TableReader(IByteSource source)
    {
        long length = source.Length;
        TableException.Require(length >= 4 * TableFormat.FixedWords, "it is too short");
        if (length > TableFormat.MaxBytes)
        {
            throw NotATable();
        }

        _words = new WordReader(source, (int)length & ~3);
        int version = ReadVersion();
        TableException.Require(_words.ReadInt() == length && length % 4 == 0, "it is not as long as it says");
        int periodMicros = _words.ReadCount(1, int.MaxValue), horizon = _words.ReadCount(0, int.MaxValue);
        int plantStates = _words.ReadCount(1, TableFormat.MaxStates), inputs = _words.ReadCount(1, TableFormat.MaxStates);
        int paths = _words.ReadCount(1, TableFormat.MaxPaths);
        _onlyGains = version == TableFormat.GainsVersion ? new GainReader(_words) : null;
        int[] delays = ReadCounts(paths, TableFormat.MaxStates);
        float[] setPoint = _words.ReadFloats(plantStates, allowInfinity: false);
        float[] trim = _words.ReadFloats(inputs, allowInfinity: false);
        float[] inputMin = _words.ReadFloats(inputs, allowInfinity: true);
        _loop = new TableHeader(0, periodMicros, horizon, delays, setPoint, trim, inputMin, ReadUpperLimits(inputMin));
        if (_onlyGains == null)
        {
            _loop = ReadAdditions(_loop);
        }
        else
        {
            RequireWordsLeft(_onlyGains.ListWords);
        }

        TableException.Require(_loop.AugmentedStates <= TableFormat.MaxStates, "it has too many states");
    }

    /// <summary>
    /// Checks the whole file's checksum but keeps only the header, for a node that does not evaluate the table.
    /// </summary>
    /// <exception cref="TableException">The table cannot be used.</exception>
    public static TableHeader ReadHeader(IByteSource source) => new TableReader(source).Finish();

    /// <exception cref="TableException">The table cannot be used.</exception>
    public static Compensator ReadTable(IByteSource source)
    {
        try
        {
            var reader = new TableReader(source);
            return reader._onlyGains == null ? reader.ReadLaws() : reader.ReadOnlyLaw(reader._onlyGains);
        }
        catch (OutOfMemoryException error)
        {
            throw new TableException(
                "The table does not fit in the free memory. Write it again with a smaller --max-bytes.", error);
        }
    }

    private static TableException NotATable() =>
        new("This is not a control table. Use the table.bin that 'gainc design --out' writes.");

    private int ReadVersion()
    {
        if (_words.ReadInt() != TableFormat.Magic)
        {
            throw NotATable();
        }

        int version = _words.ReadInt();
        if (version != TableFormat.GainsVersion && version != TableFormat.Version)
        {
            throw new TableException(
                "The table has format version " + version + ", and this release reads up to version " + TableFormat.Version
                + ". Update gainc and the firmware, or write the table again with this release.");
        }

        return version;
    }

    /// <summary>Reads what version 2 adds to the header.</summary>
    private TableHeader ReadAdditions(TableHeader loop)
    {
        int sensors = _words.ReadCount(0, TableFormat.MaxStates);
        int deadTimeStates = _words.ReadCount(0, sensors == 0 ? 0 : TableFormat.MaxStates);
        bool hasLoad = _words.ReadCount(0, sensors == 0 ? 0 : 1) == 1;
        int references = _words.ReadCount(0, TableFormat.MaxStates), rampSamples = _words.ReadCount(0, int.MaxValue);
        int limitedStates = _words.ReadFlag() ? loop.PlantStates : 0;
        int beat = _words.ReadCount(0, TableFormat.MaxBeats), watchedPaths = beat == 0 ? 0 : loop.Paths;
        float[] sensorSetPoint = _words.ReadFloats(sensors, allowInfinity: false);
        float[] referenceDefault = _words.ReadFloats(references, allowInfinity: false);
        float[] referenceMin = _words.ReadFloats(references, allowInfinity: true), referenceMax = ReadUpperLimits(referenceMin);
        float[] stateMin = _words.ReadFloats(limitedStates, allowInfinity: true), stateMax = ReadUpperLimits(stateMin);
        int[] silentLimit = ReadCounts(watchedPaths, TableFormat.MaxBeats);
        int[] missingLimit = ReadCounts(watchedPaths, TableFormat.MaxBeats);
        return new TableHeader(
            0, loop.SamplePeriodMicros, loop.Horizon, loop.Delays, loop.SetPoint, loop.Trim, loop.InputMin, loop.InputMax)
        {
            SensorSetPoint = sensors == 0 ? loop.SetPoint : sensorSetPoint,
            HasEstimator = sensors > 0,
            DeadTimeStates = deadTimeStates,
            HasLoad = hasLoad,
            ReferenceDefault = referenceDefault,
            ReferenceMin = referenceMin,
            ReferenceMax = referenceMax,
            RampSamples = rampSamples,
            StateMin = stateMin,
            StateMax = stateMax,
            Beat = beat,
            SilentLimit = silentLimit,
            MissingLimit = missingLimit,
        };
    }

    private Compensator ReadOnlyLaw(GainReader gains)
    {
        gains.ReadLists();
        return Compensator.Of(gains.Build(Finish(), _loop.AllPaths, alwaysProjects: false));
    }

    private Compensator ReadLaws()
    {
        int states = _loop.ModelStates, inputs = _loop.Inputs, references = _loop.References;
        float[] biasThreshold = _words.ReadFloats(_loop.HasBias ? inputs : 0, allowInfinity: true);
        PlantModel? model = _loop.HasEstimator
            ? new PlantModel(_loop, ReadMatrix(states, states), ReadMatrix(states, inputs), ReadMatrix(_loop.Sensors, states))
            : null;
        SteadyState? steadyState = references > 0
            ? new SteadyState(ReadMatrix(references, states), ReadMatrix(states, references), ReadMatrix(inputs, references))
            : null;
        var readers = new LawReader[_words.ReadCount(1, _loop.HasFailover ? _loop.AllPaths : 1)];
        for (int i = 0; i < readers.Length; i++)
        {
            readers[i] = new LawReader(_words, _loop);
        }

        RequireWordsLeft(0);
        TableHeader header = Finish();
        var laws = new LivingSetLaw[readers.Length];
        for (int i = 0; i < laws.Length; i++)
        {
            laws[i] = readers[i].Build(header, model);
        }

        TableException.Require(laws[0].Alive == header.AllPaths, "its first law is not for all paths");
        return new Compensator(header, laws, steadyState, biasThreshold);
    }

    private SparseRows ReadMatrix(int rows, int columns) => SparseRows.Read(_words, rows, columns);

    private int[] ReadCounts(int length, int most)
    {
        int[] counts = new int[length];
        for (int i = 0; i < length; i++)
        {
            counts[i] = _words.ReadCount(1, most);
        }

        return counts;
    }

    private float[] ReadUpperLimits(float[] least)
    {
        float[] most = _words.ReadFloats(least.Length, allowInfinity: true);
        for (int i = 0; i < most.Length; i++)
        {
            bool open = least[i] <= most[i] && least[i] <= float.MaxValue && most[i] >= float.MinValue;
            TableException.Require(open, "a pair of limits leaves no value");
        }

        return most;
    }

    private void RequireWordsLeft(int count) => TableException.Require(_words.Left == count, WordReader.WrongLength);

    private TableHeader Finish() => _loop.With(_words.VerifyChecksum(), _loop.Horizon);
}
