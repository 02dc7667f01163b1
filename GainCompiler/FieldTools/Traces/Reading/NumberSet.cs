using System.Numerics;
using System.Runtime.InteropServices;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>A set of sequence numbers, about a bit each where they are dense.</summary>
internal sealed class NumberSet
{
    private readonly Dictionary<long, ulong> _words = [];

    public static NumberSet Of(long number) => new() { _words = { [number >> 6] = 1UL << (int)(number & 63) } };

    public void Add(long number) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_words, number >> 6, out _) |= 1UL << (int)(number & 63);

    public bool Contains(long number) => ((_words.GetValueOrDefault(number >> 6) >> (int)(number & 63)) & 1) != 0;

    /// <summary>
    /// Other rows have the numbers that this set lacks and hardly any that it has, so one counter numbered them all.
    /// </summary>
    public bool IsInterleavedWith(IEnumerable<NumberSet> others)
    {
        long shared = 0;
        long between = 0;
        long first = _words.Keys.Min();
        long last = _words.Keys.Max();
        foreach ((long index, ulong theirs) in others.SelectMany(other => other._words)
            .Where(word => word.Key >= first && word.Key <= last))
        {
            ulong ours = _words.GetValueOrDefault(index);
            ulong span = (index == first ? ulong.MaxValue << BitOperations.TrailingZeroCount(ours) : ulong.MaxValue)
                & (index == last ? ulong.MaxValue >> BitOperations.LeadingZeroCount(ours) : ulong.MaxValue);
            shared += BitOperations.PopCount(theirs & ours);
            between += BitOperations.PopCount(theirs & ~ours & span);
        }

        long count = _words.Values.Sum(word => (long)BitOperations.PopCount(word));
        return 10 * shared < Math.Min(between, count);
    }
}
