using System.Runtime.InteropServices;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>What a table will hold, with equal region sets stored once. It knows its size before it is written.</summary>
internal sealed class TableLayout
{
    private readonly List<RegionSet> _sets = [];

    /// <param name="problem">Gives the header.</param>
    /// <param name="rank">The length of z in the sets that have more than one region.</param>
    /// <param name="steps">The set of each step of the horizon or the cycle.</param>
    public TableLayout(Problem problem, int rank, IEnumerable<RegionSet> steps)
    {
        var byReference = new Dictionary<RegionSet, int>(ReferenceEqualityComparer.Instance);
        var byContent = new Dictionary<float[], int>(new SameNumbers());
        Segments = StepSegments.Find([.. steps.Select(IndexOf)]);
        Problem = problem;
        Rank = Regions > _sets.Count ? rank : 0;

        int IndexOf(RegionSet set)
        {
            if (!byReference.TryGetValue(set, out int index))
            {
                float[] numbers = set.Numbers();
                float[] content = [set.Regions.Count, .. set.Regions.Select(region => (float)region.Paths), .. numbers];
                if (!byContent.TryGetValue(content, out index))
                {
                    byContent[content] = index = _sets.Count;
                    _sets.Add(set);
                    Regions += set.Regions.Count;
                    Numbers += numbers.Length;
                }

                byReference[set] = index;
            }

            return index;
        }
    }

    public Problem Problem { get; }

    public int Rank { get; }

    public IReadOnlyList<Segment> Segments { get; }

    public IReadOnlyList<RegionSet> Sets => _sets;

    public int Regions { get; private set; }

    public long Numbers { get; private set; }

    public int Entries => Segments.Sum(segment => segment.Sets.Length);

    public long Bytes => HeaderBytes(Problem) + (4 * ((2L * Segments.Count) + Entries + Sets.Count + Regions + Numbers));

    /// <summary>The bytes that do not depend on the law.</summary>
    public static int HeaderBytes(Problem problem) =>
        4 * (TableFormat.FixedWords + problem.Paths.Count + problem.Plant.States + (3 * problem.Plant.Inputs));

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
