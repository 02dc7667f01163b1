using Gainc.Design.Model;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>One living set's gains, as the firmware's reader found them in a table. Thread-safe.</summary>
internal sealed class WrittenLaw
{
    private readonly ControlTable _read;

    public WrittenLaw(LivingSetLaw read)
    {
        (Alive, _read) = (read.Alive, (ControlTable)read.Gains);
        Layout = new GainLayout(
            _read.Rank,
            [.. Enumerable.Range(0, _read.Steps.StepEnds.Length - 1).Select(DecodeSegment)],
            [.. Enumerable.Range(0, _read.SetEnds.Length - 1).Select(DecodeSet)]);
    }

    public TableHeader Header => _read.Header;

    /// <summary>Bit i is path i.</summary>
    public int Alive { get; }

    public GainLayout Layout { get; }

    public IReadOnlyList<RegionSet> Sets => Layout.Sets;

    /// <summary>The horizon, or the length of the cycle.</summary>
    public int Steps => _read.Steps.Steps;

    /// <summary>The rows of a set's projection; 0 if the regions are tested on the state itself.</summary>
    public int ProjectionRows => _read.ProjectionLength > 0 ? _read.Rank : 0;

    /// <summary>The firmware's own evaluator. Each thread needs its own; they share the numbers.</summary>
    public ControlTable CreateGains() =>
        new(Header, _read.Rank, _read.ProjectionLength, CreateStepMap(), _read.SetEnds, _read.Regions, _read.Numbers);

    /// <param name="sample">From 0, and below the horizon if there is one.</param>
    public int SetIndexAt(int sample) => CreateStepMap().SetAt(sample);

    /// <summary>
    /// The stored numbers in double precision. A piece is its score, so it tells the choice but not the cost to come.
    /// </summary>
    public Policy ToPolicy()
    {
        Matrix zero = Matrix.Build.Dense(Header.AugmentedStates, Header.AugmentedStates);
        Region[][] sets = [.. Sets.Select(set => set.Widen(Header, zero))];
        StepMap steps = CreateStepMap();
        return new Policy([.. Enumerable.Range(0, Steps).Select(step => sets[steps.SetAt(step)])], Header.Horizon == 0);
    }

    private StepMap CreateStepMap() => new(_read.Steps.StepEnds, _read.Steps.EntryEnds, _read.Steps.Entries, Header.Horizon == 0);

    private Segment DecodeSegment(int index)
    {
        StepMap map = _read.Steps;
        return new Segment(
            map.StepEnds[index + 1] - map.StepEnds[index], map.Entries[map.EntryEnds[index]..map.EntryEnds[index + 1]]);
    }

    private RegionSet DecodeSet(int set)
    {
        int states = Header.AugmentedStates, scoreLength = TableFormat.Products(_read.Rank) + 1;
        int[] words = _read.Regions[_read.SetEnds[set].._read.SetEnds[set + 1]];
        int scores = (words[0] >> ControlTable.MaskBits) - ((words.Length - 1) * scoreLength);
        int projectionLength = words.Length > 1 ? _read.ProjectionLength : 0;
        return new RegionSet(Slice(scores - projectionLength, projectionLength), [.. words.Select(DecodeRegion)]);

        TableRegion DecodeRegion(int word, int index)
        {
            int paths = word & ControlTable.Mask, score = scores + ((index - 1) * scoreLength);
            float[] gain = Slice(word >> ControlTable.MaskBits, TableFormat.CountPaths(paths) * Header.Inputs * states);
            return index == 0 ? new(paths, gain, 0, [])
                : new(paths, gain, _read.Numbers[score], Slice(score + 1, scoreLength - 1));
        }
    }

    private float[] Slice(int start, int length) => _read.Numbers[start..(start + length)];
}
