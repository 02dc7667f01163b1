using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gainc.Simulation.Batches;

/// <summary>Some of a batch's runs: bit i of word w is lane 64 w + i.</summary>
[InlineArray(Words)]
internal struct RunSet
{
    public const int Words = LaneBank.Lanes / 64;

    private ulong _word;

    public static RunSet All => Of(Vector256<ulong>.AllBitsSet);

    public readonly bool IsEmpty => Bits == Vector256<ulong>.Zero;

    public readonly bool IsAll => Bits == Vector256<ulong>.AllBitsSet;

    public readonly int Count =>
        BitOperations.PopCount(this[0]) + BitOperations.PopCount(this[1]) + BitOperations.PopCount(this[2])
            + BitOperations.PopCount(this[3]);

    private readonly Vector256<ulong> Bits => Unsafe.BitCast<RunSet, Vector256<ulong>>(this);

    public static RunSet operator &(RunSet a, RunSet b) => Of(a.Bits & b.Bits);

    public static RunSet operator |(RunSet a, RunSet b) => Of(a.Bits | b.Bits);

    public static RunSet operator -(RunSet a, RunSet b) => Of(a.Bits & ~b.Bits);

    public static RunSet Of(Vector256<ulong> bits) => Unsafe.BitCast<Vector256<ulong>, RunSet>(bits);

    public static RunSet First(long count)
    {
        RunSet set = default;
        for (int word = 0; word < Words && count > 0; word++, count -= 64)
        {
            set[word] = count >= 64 ? ulong.MaxValue : (1UL << (int)count) - 1;
        }

        return set;
    }

    /// <summary>Adds one to the count of each lane in the set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void CountInto(long[] counts)
    {
        for (int word = 0; word < Words; word++)
        {
            for (ulong lanes = this[word]; lanes != 0; lanes &= lanes - 1)
            {
                counts[(64 * word) + BitOperations.TrailingZeroCount(lanes)]++;
            }
        }
    }

    /// <summary>The bits from a lane to the end of its word, or the first 32 of them.</summary>
    public readonly int From(int lane) => (int)(this[lane >> 6] >> lane);
}
