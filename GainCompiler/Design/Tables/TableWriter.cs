using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>Writes table.bin, as docs/table-format.md describes it, and reads it back with the firmware's reader.</summary>
internal static class TableWriter
{
    /// <summary>The whole design in float32, with no budget and no check of its cost.</summary>
    public static WrittenTable Write(DesignResult design) =>
        Write(LayOut(design, TableFormat.MaxBytes) ?? throw new BadInputException(
        $"The whole design is too large for a table, which holds {TableFormat.MaxBytes:N0} bytes at most. "
        + "Use fewer regions or a shorter horizon, or let 'gainc design --out' fit it to --max-bytes."));

    /// <returns>The layout of the whole design, or null if it takes more than <paramref name="maxBytes"/>.</returns>
    public static TableLayout? LayOut(DesignResult design, int maxBytes)
    {
        // The settled steps of a long static design share their gains by reference.
        var rounded = new ConditionalWeakTable<Matrix, RegionSet>();
        return TableLayout.Within(
            design.Problem, new StateLayout(design.Problem).States, design.Policy.Steps.Select(Round), maxBytes);

        RegionSet Round(IReadOnlyList<Region> step) => design.Problem.Routing is StaticRouting
            ? rounded.GetValue(step[0].K, _ => RegionSet.Round(step, design.Problem.Plant.Inputs))
            : RegionSet.Round(step, design.Problem.Plant.Inputs);
    }

    public static WrittenTable Write(TableLayout layout)
    {
        byte[] bytes = new byte[layout.Bytes];
        using (var writer = new BinaryWriter(new MemoryStream(bytes)))
        {
            WriteHeader(writer, layout);
            WriteLaw(writer, layout);
            writer.Write(Crc32.HashToUInt32(bytes.AsSpan(..^4)));
        }

        return WrittenTable.FromBytes(bytes);
    }

    /// <summary>The sample period as the nodes count it.</summary>
    public static int PeriodMicros(Problem problem)
    {
        double micros = Math.Round(problem.SamplePeriodSeconds * 1e6);
        return micros is >= 1 and <= int.MaxValue
            ? (int)micros
            : throw new BadInputException(
                $"The firmware cannot keep a samplePeriod of {problem.SamplePeriodSeconds} s. Choose one from 0.000001 to 2147 s.");
    }

    private static void WriteHeader(BinaryWriter writer, TableLayout layout)
    {
        Problem problem = layout.Problem;
        Plant plant = problem.Plant;
        WriteWords(writer, [TableFormat.Magic, TableFormat.Version, layout.Bytes, PeriodMicros(problem), problem.Horizon ?? 0]);
        WriteWords(writer, [plant.States, plant.Inputs, problem.Paths.Count, layout.Rank]);
        WriteWords(writer, [layout.Segments.Count, layout.Entries, layout.Sets.Count, layout.Regions, layout.Numbers]);
        WriteWords(writer, problem.Paths.Select(path => path.Delay));
        WriteSetting(writer, plant.SetPoint, "plant.setPoint");
        WriteSetting(writer, plant.Trim, "plant.trim");
        WriteSetting(writer, plant.InputMin, "An input limit");
        WriteSetting(writer, plant.InputMax, "An input limit");
    }

    private static void WriteLaw(BinaryWriter writer, TableLayout layout)
    {
        WriteEnds(writer, layout.Segments.Select(segment => segment.Steps));
        WriteEnds(writer, layout.Segments.Select(segment => segment.Sets.Length));
        WriteWords(writer, layout.Segments.SelectMany(segment => segment.Sets));
        WriteEnds(writer, layout.Sets.Select(set => set.Regions.Count));
        WriteWords(writer, layout.Sets.SelectMany(set => set.Regions).Select(region => region.Paths));
        foreach (RegionSet set in layout.Sets)
        {
            foreach (float number in set.Numbers())
            {
                writer.Write(float.IsFinite(number) ? number : throw Overflow("A gain or a region's cost"));
            }
        }
    }

    private static void WriteSetting(BinaryWriter writer, Vector values, string name)
    {
        foreach (double value in values)
        {
            writer.Write(float.IsFinite((float)value) == double.IsFinite(value) ? (float)value : throw Overflow(name));
        }
    }

    private static void WriteEnds(BinaryWriter writer, IEnumerable<int> lengths)
    {
        int end = 0;
        WriteWords(writer, lengths.Select(length => end += length));
    }

    private static void WriteWords(BinaryWriter writer, IEnumerable<int> words)
    {
        foreach (int word in words)
        {
            writer.Write(word);
        }
    }

    private static BadInputException Overflow(string what) => new(
        $"{what} is too large for the firmware's float32 numbers, which end at 3.4e38. "
        + "Choose units and weights that bring the states, inputs and costs nearer to 1.");
}
