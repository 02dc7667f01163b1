using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>A table.bin that the firmware's reader has accepted, and what that reader found in it. Thread-safe.</summary>
internal sealed class WrittenTable
{
    public const string FileName = "table.bin";

    private readonly ControlTable _read;

    private WrittenTable(byte[] bytes)
    {
        Bytes = bytes;
        _read = ControlTable.Load(new ArraySource(bytes));
        Sets = [.. Enumerable.Range(0, _read.SetEnds.Length - 1).Select(Decode)];
    }

    public byte[] Bytes { get; }

    public TableHeader Header => _read.Header;

    /// <summary>The length of z, on which the regions are tested; 0 if no step has a choice.</summary>
    public int Rank => _read.Rank;

    /// <summary>The horizon, or the length of the cycle.</summary>
    public int Steps => _read.Steps.Steps;

    public IReadOnlyList<RegionSet> Sets { get; }

    /// <summary>The steps in order, as stretches that each repeat a list of sets.</summary>
    public IEnumerable<Segment> Segments => Enumerable.Range(0, _read.Steps.StepEnds.Length - 1).Select(DecodeSegment);

    public int MaxRegions => Sets.Max(set => set.Regions.Count);

    /// <exception cref="BadInputException">The bytes are not a sound table.</exception>
    public static WrittenTable FromBytes(byte[] bytes)
    {
        try
        {
            return new WrittenTable(bytes);
        }
        catch (TableException error)
        {
            throw new BadInputException(error.Message, error);
        }
    }

    /// <exception cref="BadInputException">The file cannot be read, or is not a sound table.</exception>
    public static WrittenTable Load(string path)
    {
        try
        {
            // One byte past the limit is enough for the reader to refuse a file of any size.
            using var reader = new BinaryReader(CommandFiles.OpenInput(path, "table"));
            long length = reader.BaseStream.CanSeek ? reader.BaseStream.Length : long.MaxValue;
            return new WrittenTable(reader.ReadBytes((int)Math.Min(length, TableFormat.MaxBytes + 1)));
        }
        catch (TableException error)
        {
            throw new BadInputException($"{path}: {error.Message}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder." : File.Exists(path) ? error.Message : "there is no such file.";
            throw new BadInputException(
                $"Cannot read the table '{path}': {cause} Name the {FileName} that 'gainc design --out' writes.", error);
        }
    }

    /// <exception cref="BadInputException">The file is not a sound table, or was made for another loop.</exception>
    public static WrittenTable Load(string path, Problem problem)
    {
        WrittenTable table = Load(path);
        table.RequireFits(problem);
        return table;
    }

    /// <summary>The firmware's own evaluator. Each thread needs its own; they share the numbers.</summary>
    public ControlTable CreateLaw() => new(Header, Rank, CreateStepMap(), _read.SetEnds, _read.Regions, _read.Numbers);

    /// <param name="sample">From 0, and below the horizon if there is one.</param>
    public int SetIndexAt(int sample) => CreateStepMap().SetAt(sample);

    public RegionSet SetAt(int sample) => Sets[SetIndexAt(sample)];

    /// <summary>
    /// Refuses a problem whose loop is not the table's. Its dynamics, losses and costs may differ, so that a table can be
    /// tried on a plant or a network that it was not designed for.
    /// </summary>
    public void RequireFits(Problem problem)
    {
        Plant plant = problem.Plant;
        RequireSame("number of plant states", [Header.PlantStates], [plant.States]);
        RequireSame("number of inputs", [Header.Inputs], [plant.Inputs]);
        RequireSame("list of path delays", Header.Delays, problem.Paths.Select(path => path.Delay));
        RequireSame("sample period in seconds", [Header.SamplePeriodMicros / 1e6], [TableWriter.PeriodMicros(problem) / 1e6]);
        RequireSame("set point", Header.SetPoint, Rounded(plant.SetPoint));
        RequireSame("trim", Header.Trim, Rounded(plant.Trim));
        RequireSame("least input", Header.InputMin, Rounded(plant.InputMin));
        RequireSame("greatest input", Header.InputMax, Rounded(plant.InputMax));
        if (Header.Horizon > 0 && (problem.Horizon ?? int.MaxValue) > Header.Horizon)
        {
            throw Mismatch("horizon", $"{Header.Horizon}", problem.Horizon is { } horizon ? $"{horizon}" : "infinite");
        }

        static IEnumerable<float> Rounded(Vector values) => values.Select(value => (float)value);
    }

    private static void RequireSame<T>(string what, IEnumerable<T> inTable, IEnumerable<T> inProblem)
    {
        if (!inTable.SequenceEqual(inProblem))
        {
            throw Mismatch(what, string.Join(", ", inTable), string.Join(", ", inProblem));
        }
    }

    private static BadInputException Mismatch(string what, string inTable, string inProblem) => new(
        $"The table was made for another problem: its {what} is {inTable}, and the problem's is {inProblem}. "
        + "Write a table for this problem with 'gainc design --out'.");

    private StepMap CreateStepMap() => new(_read.Steps.StepEnds, _read.Steps.EntryEnds, _read.Steps.Entries, Header.Horizon == 0);

    private Segment DecodeSegment(int index)
    {
        StepMap map = _read.Steps;
        return new Segment(
            map.StepEnds[index + 1] - map.StepEnds[index], map.Entries[map.EntryEnds[index]..map.EntryEnds[index + 1]]);
    }

    private RegionSet Decode(int set)
    {
        int states = Header.AugmentedStates, scoreLength = TableFormat.Products(Rank) + 1;
        int[] words = _read.Regions[_read.SetEnds[set].._read.SetEnds[set + 1]];
        int scores = (words[0] >> ControlTable.MaskBits) - ((words.Length - 1) * scoreLength);
        int projectionLength = words.Length > 1 ? TableFormat.ProjectionLength(Rank, states) : 0;
        return new RegionSet(Slice(scores - projectionLength, projectionLength), [.. words.Select(DecodeRegion)]);

        TableRegion DecodeRegion(int word, int index)
        {
            int paths = word & ControlTable.Mask, score = scores + ((index - 1) * scoreLength);
            float[] gain = Slice(word >> ControlTable.MaskBits, TableFormat.CountPaths(paths) * Header.Inputs * states);
            return index == 0 ? new(paths, gain, 0, []) : new(paths, gain, _read.Numbers[score], Slice(score + 1, scoreLength - 1));
        }
    }

    private float[] Slice(int start, int length) => _read.Numbers[start..(start + length)];
}
