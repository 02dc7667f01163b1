using System.IO.Hashing;
using Gainc.Design.Model;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>
/// Writes table.bin, as docs/table-format.md describes it, and reads it back with the firmware's reader. What version 1 can hold
/// is written as version 1, so that boards which read only that need no new image.
/// </summary>
internal sealed class TableWriter
{
    private const int LengthAt = 8;

    private readonly BinaryWriter _writer;

    private TableWriter(BinaryWriter writer) => _writer = writer;

    /// <summary>The whole design in float32, with no budget and no check of its cost.</summary>
    public static WrittenTable Write(DesignResult design)
    {
        var frame = TableFrame.Round(design.Problem, design.Law);
        int room = (TableFormat.MaxBytes - FrameBytes(frame)) / frame.Laws.Count;
        return Write(frame, [.. design.Fallbacks.Prepend(design).Select(law =>
            GainLayout.Within(frame.Header.AugmentedStates, RegionSet.RoundAll(law.Policy, frame.Header.Inputs), room)
            ?? throw new BadInputException(
                $"The whole design is too large for a table, which holds {TableFormat.MaxBytes:N0} bytes at most. "
                + "Use fewer regions or a shorter horizon, or let 'gainc design --out' fit it to --max-bytes."))]);
    }

    /// <param name="frame">All but the gains.</param>
    /// <param name="gains">One for each of the frame's laws.</param>
    public static WrittenTable Write(TableFrame frame, IReadOnlyList<GainLayout> gains) =>
        WrittenTable.FromBytes(Encode(frame, gains));

    /// <summary>The size of a table, less <see cref="GainLayout.Bytes"/> for each law.</summary>
    public static int FrameBytes(TableFrame frame) =>
        Encode(frame, [.. frame.Laws.Select(_ => new GainLayout(0, [], []))]).Length;

    private static byte[] Encode(TableFrame frame, IReadOnlyList<GainLayout> gains)
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        if (frame.IsPlain && gains is [{ Rotated: false }])
        {
            new TableWriter(writer).WriteVersion1(frame.Header, gains[0]);
        }
        else
        {
            new TableWriter(writer).WriteVersion2(frame, gains);
        }

        stream.Position = LengthAt;
        writer.Write((int)stream.Length + 4);
        stream.Position = stream.Length;
        writer.Write(Crc32.HashToUInt32(stream.GetBuffer().AsSpan(0, (int)stream.Length)));
        return stream.ToArray();
    }

    private static int Flag(bool set) => set ? 1 : 0;

    private void WriteVersion1(TableHeader header, GainLayout gains)
    {
        WriteSizes(header, TableFormat.GainsVersion);
        WriteCounts(gains);
        WriteSettings(header);
        WriteLists(gains);
    }

    private void WriteVersion2(TableFrame frame, IReadOnlyList<GainLayout> gains)
    {
        TableHeader header = frame.Header;
        float[] sensors = header.HasEstimator ? header.SensorSetPoint : [];
        WriteSizes(header, TableFormat.Version);
        WriteSettings(header);
        Words(sensors.Length, header.DeadTimeStates, Flag(header.HasLoad), header.References, header.RampSamples);
        Words(Flag(header.HasStateLimits), header.Beat);
        Floats(sensors, header.ReferenceDefault, header.ReferenceMin, header.ReferenceMax, header.StateMin, header.StateMax);
        Words([.. header.SilentLimit, .. header.MissingLimit]);
        Floats(frame.BiasThreshold);
        if (frame.Model is { } model)
        {
            Matrices(Columns(model.AB, 0, model.States), Columns(model.AB, model.States, frame.Header.Inputs), model.MinusC);
        }

        Matrices(frame.SteadyState?.Outputs, frame.SteadyState?.State, frame.SteadyState?.Input);
        Words(frame.Laws.Count);
        foreach ((LawFrame law, GainLayout layout) in frame.Laws.Zip(gains))
        {
            Words(law.Alive, law.BiasPath);
            Floats(law.Delivery);
            Matrices(law.EstimatorGain, law.FirstEstimate);
            Words(Flag(layout.Rotated));
            WriteCounts(layout);
            WriteLists(layout);
        }
    }

    private void WriteSizes(TableHeader header, int version) => Words(
        TableFormat.Magic, version, 0, header.SamplePeriodMicros, header.Horizon,
        header.PlantStates, header.Inputs, header.Paths);

    private void WriteSettings(TableHeader header)
    {
        Words(header.Delays);
        Floats(header.SetPoint, header.Trim, header.InputMin, header.InputMax);
    }

    private void WriteCounts(GainLayout gains) =>
        Words(gains.Rank, gains.Segments.Count, gains.Entries, gains.Sets.Count, gains.Regions, gains.Numbers);

    private void WriteLists(GainLayout gains)
    {
        Ends(gains.Segments.Select(segment => segment.Steps));
        Ends(gains.Segments.Select(segment => segment.Sets.Length));
        Words(gains.Segments.SelectMany(segment => segment.Sets));
        Ends(gains.Sets.Select(set => set.Regions.Count));
        Words(gains.Sets.SelectMany(set => set.Regions).Select(region => region.Paths));
        foreach (float[] numbers in gains.Sets.Select(set => set.Numbers()))
        {
            Floats(numbers.All(float.IsFinite) ? numbers : throw TableFrame.Overflow("A gain or a region's cost"));
        }
    }

    private static SparseRows Columns(SparseRows matrix, int first, int count)
    {
        int[] kept = [.. matrix.Columns.Index().Where(at => at.Item >= first && at.Item < first + count).Select(at => at.Index)];
        return new SparseRows(
            [.. matrix.RowEnds.Select(end => kept.Count(at => at < end))],
            [.. kept.Select(at => matrix.Columns[at] - first)],
            [.. kept.Select(at => matrix.Entries[at])]);
    }

    private void Matrices(params SparseRows?[] matrices)
    {
        foreach (SparseRows matrix in matrices.OfType<SparseRows>())
        {
            Words([.. matrix.RowEnds, .. matrix.Columns]);
            Floats(matrix.Entries);
        }
    }

    private void Ends(IEnumerable<int> lengths)
    {
        int end = 0;
        Words(lengths.Select(length => end += length));
    }

    private void Floats(params float[][] lists) => Words(lists.SelectMany(list => list).Select(BitConverter.SingleToInt32Bits));

    private void Words(params IEnumerable<int> words)
    {
        foreach (int word in words)
        {
            _writer.Write(word);
        }
    }
}
