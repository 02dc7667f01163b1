using System.Buffers.Binary;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>A table.bin that the firmware's reader has accepted, and what that reader found in it. Thread-safe.</summary>
internal sealed class WrittenTable
{
    public const string FileName = "table.bin";

    private WrittenTable(byte[] bytes)
    {
        Bytes = bytes;
        Compensator read = CreateLaw();
        (Frame, Laws) = (TableFrame.Of(read), [.. read.Laws.Select(law => new WrittenLaw(law))]);
    }

    public byte[] Bytes { get; }

    public int Version => BinaryPrimitives.ReadInt32LittleEndian(Bytes.AsSpan(sizeof(int)));

    public TableFrame Frame { get; }

    public TableHeader Header => Frame.Header;

    /// <summary>
    /// The gains for each set of living paths. The members below are those of the first, which is for all paths.
    /// </summary>
    public IReadOnlyList<WrittenLaw> Laws { get; }

    public int Rank => Laws[0].Layout.Rank;

    public int Steps => Laws[0].Steps;

    public IReadOnlyList<RegionSet> Sets => Laws[0].Sets;

    public int MaxRegions => Laws[0].Layout.MaxRegions;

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
            string cause = Directory.Exists(path) ? "it is a folder." : File.Exists(path)
                ? error.Message
                : "there is no such file.";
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

    /// <summary>The firmware's own evaluator. Each thread needs its own.</summary>
    public Compensator CreateLaw() => TableReader.ReadTable(new ArraySource(Bytes));

    /// <summary>The table's numbers in double precision, for the steppers and for exact analysis.</summary>
    public ControlLaw ToLaw() => Frame.Widen(Laws.Select(law => law.ToPolicy()));

    public int SetIndexAt(int sample) => Laws[0].SetIndexAt(sample);

    public RegionSet SetAt(int sample) => Sets[SetIndexAt(sample)];

    /// <summary>
    /// Refuses a problem whose loop is not the table's. Its dynamics, losses and costs may differ, so that a table can be
    /// tried on a plant or a network that it was not designed for.
    /// </summary>
    public void RequireFits(Problem problem)
    {
        TableHeader wanted = TableFrame.HeaderOf(problem);
        RequireSame("number of plant states", header => new[] { header.PlantStates });
        RequireSame("number of inputs", header => new[] { header.Inputs });
        RequireSame("list of path delays", header => header.Delays);
        RequireSame("sample period in seconds", header => new[] { header.SamplePeriodMicros / 1e6 });
        RequireSame("set point", header => header.SetPoint);
        RequireSame("trim", header => header.Trim);
        RequireSame("least input", header => header.InputMin);
        RequireSame("greatest input", header => header.InputMax);
        RequireSame("number of sensors", header => new[] { header.Sensors });
        RequireSame("sensors' reading at the set point", header => header.SensorSetPoint);
        RequireSame("dead time in started samples", header => new[] { header.DeadTimeStates / header.Inputs });
        RequireSame("number of tracked outputs", header => new[] { header.References });
        if (!Header.HasEstimator && problem.Plant.C is { } sensors
            && !sensors.Equals(Matrix.Build.DenseIdentity(sensors.RowCount)))
        {
            throw Mismatch("measurement", "the whole state", "plant.C");
        }

        if (Header.Horizon > 0 && (problem.Horizon ?? int.MaxValue) > Header.Horizon)
        {
            throw Mismatch("horizon", $"{Header.Horizon}", problem.Horizon is { } horizon ? $"{horizon}" : "infinite");
        }

        void RequireSame<T>(string what, Func<TableHeader, T[]> read)
        {
            if (!read(Header).SequenceEqual(read(wanted)))
            {
                throw Mismatch(what, string.Join(", ", read(Header)), string.Join(", ", read(wanted)));
            }
        }
    }

    private static BadInputException Mismatch(string what, string inTable, string inProblem) => new(
        $"The table was made for another problem: its {what} is {inTable}, and the problem's is {inProblem}. "
        + "Write a table for this problem with 'gainc design --out'.");
}
