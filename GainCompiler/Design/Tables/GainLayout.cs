using System.Runtime.InteropServices;

namespace Gainc.Design.Tables;

/// <summary>One law's gains and regions as a table holds them, with equal region sets stored once.</summary>
/// <param name="Rank">The length of z, on which the regions are tested; 0 if no step has a choice.</param>
/// <param name="Segments">The steps in order, as stretches that each repeat a list of sets.</param>
/// <param name="Sets">What the segments' lists point to.</param>
internal sealed record GainLayout(int Rank, IReadOnlyList<Segment> Segments, IReadOnlyList<RegionSet> Sets)
{
    public int Entries => Segments.Sum(segment => segment.Sets.Length);

    public int Regions => Sets.Sum(set => set.Regions.Count);

    public int MaxRegions => Sets.Max(set => set.Regions.Count);

    public int Numbers => Sets.Sum(set => set.Length);

    public int Bytes => 4 * ((2 * Segments.Count) + Entries + Sets.Count + Regions + Numbers);

    /// <summary>z has every direction of the state, but in other axes. Version 1 cannot hold that.</summary>
    public bool Rotated => Rank > 0 && Sets.Any(set => set.Projection.Length == Rank * Rank);

    /// <param name="rank">The length of z in the sets that have more than one region.</param>
    /// <param name="steps">The set of each step of the horizon or the cycle. Read only as far as it fits.</param>
    /// <param name="maxBytes">The most that <see cref="Bytes"/> may be.</param>
    /// <returns>Null if it would be more.</returns>
    public static GainLayout? Within(int rank, IEnumerable<RegionSet> steps, int maxBytes)
    {
        List<RegionSet> sets = [];
        Dictionary<RegionSet, int> byReference = new(ReferenceEqualityComparer.Instance);
        Dictionary<float[], int> byContent = new(new SameNumbers());
        long bytes = 0;
        int[] setOfStep = [.. steps.Select(IndexOf).TakeWhile(_ => bytes <= maxBytes)];
        var layout = new GainLayout(sets.Exists(set => set.Regions.Count > 1) ? rank : 0, StepSegments.Find(setOfStep), sets);
        return layout.Bytes <= maxBytes ? layout : null;

        int IndexOf(RegionSet set)
        {
            if (byReference.TryGetValue(set, out int index))
            {
                return index;
            }

            float[] content = [set.Regions.Count, .. set.Regions.Select(region => (float)region.Paths), .. set.Numbers()];
            if (!byContent.TryGetValue(content, out index))
            {
                byReference[set] = byContent[content] = index = sets.Count;
                sets.Add(set);
                bytes += 4 * content.Length;
            }

            return index;
        }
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
