using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gainc.Design.Support;

/// <summary>SplitMix64. System.Random does not promise the same numbers from one .NET release to the next.</summary>
/// <param name="seed">The user's seed.</param>
/// <param name="stream">Tells apart the independent sequences that one seed gives.</param>
internal sealed class SeededRandom(long seed, long stream = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private ulong _state = Mix(Mix((ulong)seed + Increment) + (ulong)stream);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public ulong NextBits() => Mix(_state += Increment);

    /// <summary>The numbers of as many calls of <see cref="NextBits"/>, eight at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<Vector512<ulong>> bits)
    {
        Vector512<ulong> states = Vector512.CreateSequence(_state + Increment, Increment);
        foreach (ref Vector512<ulong> z in bits)
        {
            Vector512<ulong> mixed = (states ^ (states >> 30)) * 0xBF58476D1CE4E5B9;
            mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
            z = mixed ^ (mixed >> 31);
            states += Vector512.Create(unchecked(8 * Increment));
        }

        _state = states[0] - Increment;
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform in [0, count).</summary>
    public int Next(int count) => (int)(NextDouble() * count);

    public bool Chance(double probability) => NextDouble() < probability;

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double NextNormal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());
}
