using System.Runtime.InteropServices;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>What a table will hold, with equal region sets stored once. It knows its size before it is written.</summary>
internal sealed class TableLayout
{
    private readonly List<RegionSet> _sets = [];
    private readonly Dictionary<RegionSet, int> _byReference = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<float[], int> _byContent = new(new SameNumbers());

    private TableLayout(Problem problem) => Problem = problem;

    public Problem Problem { get; }

    public int Rank { get; private set; }

    public IReadOnlyList<Segment> Segments { get; private set; } = [];

    public IReadOnlyList<RegionSet> Sets => _sets;

    public int Regions { get; private set; }

    public int Numbers { get; private set; }

    public int Entries => Segments.Sum(segment => segment.Sets.Length);

    public int Bytes => HeaderBytes(Problem) + (4 * ((2 * Segments.Count) + Entries + Sets.Count + Regions + Numbers));

    /// <summary>The bytes that do not depend on the law.</summary>
    public static int HeaderBytes(Problem problem) =>
        4 * (TableFormat.FixedWords + problem.Paths.Count + problem.Plant.States + (3 * problem.Plant.Inputs));

    /// <param name="problem">Gives the header.</param>
    /// <param name="rank">The length of z in the sets that have more than one region.</param>
    /// <param name="steps">The set of each step of the horizon or the cycle. Read only as far as it fits.</param>
    /// <param name="maxBytes">The most that the table may take.</param>
    /// <returns>Null if it would take more.</returns>
    public static TableLayout? Within(Problem problem, int rank, IEnumerable<RegionSet> steps, int maxBytes)
    {
        var layout = new TableLayout(problem);
        int[] setOfStep = [.. steps.Select(layout.IndexOf).TakeWhile(_ => layout.Bytes <= maxBytes)];
        layout.Segments = StepSegments.Find(setOfStep);
        layout.Rank = layout.Regions > layout.Sets.Count ? rank : 0;
        return layout.Bytes <= maxBytes ? layout : null;
    }

    private int IndexOf(RegionSet set)
    {
        if (_byReference.TryGetValue(set, out int index))
        {
            return index;
        }

        float[] numbers = set.Numbers();
        float[] content = [set.Regions.Count, .. set.Regions.Select(region => (float)region.Paths), .. numbers];
        if (!_byContent.TryGetValue(content, out index))
        {
            _byReference[set] = _byContent[content] = index = _sets.Count;
            _sets.Add(set);
            Regions += set.Regions.Count;
            Numbers += numbers.Length;
        }

        return index;
    }

    private sealed class SameNumbers : IEqualityComparer<float[]>
    {
        public bool Equals(float[]? x, float[]? y) => Bits(x).SequenceEqual(Bits(y));

        public int GetHashCode(float[] numbers)
        {
            var hash = new HashCode();
            hash.AddBytes(Bits(numbers));
            return hash.ToHashCode();
        }

        private static ReadOnlySpan<byte> Bits(ReadOnlySpan<float> numbers) => MemoryMarshal.AsBytes(numbers);
    }
}
