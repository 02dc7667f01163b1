using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Gainc.Design.Support;

namespace Gainc.Simulation.Batches;

/// <summary>Standard normal numbers by the Box-Muller transform, out to 6.6 standard deviations.</summary>
/// <remarks>The logarithm and the sine are series, because the runtime's own differ in their last bit between processors.</remarks>
internal static class NormalDraws
{
    private const int Width = 16;

    /// <summary>Fills a whole number of pairs of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<float> values, SeededRandom random)
    {
        random.Fill(MemoryMarshal.Cast<float, Vector512<ulong>>(values));
        Span<Vector512<float>> vectors = MemoryMarshal.Cast<float, Vector512<float>>(values);
        for (int pair = 0; pair < values.Length / Width; pair += 2)
        {
            Vector512<int> first = vectors[pair].AsInt32(), second = vectors[pair + 1].AsInt32();
            Vector512<float> uniform = (Vector512.ConvertToSingle(first >>> 1) + Vector512.Create(0.5f)) * (1f / (1L << 31));
            Vector512<float> radius = Vector512.Sqrt(Log(uniform) * -2);

            // Half a turn, and a spare bit for the other half.
            Vector512<float> angle = Vector512.ConvertToSingle(second) * (MathF.PI / (1L << 32)), square = angle * angle;
            radius ^= (first << 31).AsSingle();
            vectors[pair] = radius * angle * Series(square, [-1f / 39916800, 1f / 362880, -1f / 5040, 1f / 120, -1f / 6, 1]);
            vectors[pair + 1] = radius * Series(square, [-1f / 3628800, 1f / 40320, -1f / 720, 1f / 24, -1f / 2, 1]);
        }
    }

    /// <summary>ln(2^e m) = e ln 2 + 2 atanh((m − 1) / (m + 1)), with m between √½ and √2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Log(Vector512<float> x)
    {
        const int RootHalfBits = 0x3F3504F3;
        Vector512<int> exponent = (x.AsInt32() - Vector512.Create(RootHalfBits)) >> 23;
        Vector512<float> mantissa = (x.AsInt32() - (exponent << 23)).AsSingle();
        Vector512<float> ratio = (mantissa - Vector512<float>.One) / (mantissa + Vector512<float>.One);
        return (Vector512.ConvertToSingle(exponent) * 0.69314718f) + (ratio * Series(ratio * ratio, [2f / 7, 2f / 5, 2f / 3, 2]));
    }

    /// <summary>A polynomial, from its highest power down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Series(Vector512<float> x, ReadOnlySpan<float> coefficients)
    {
        Vector512<float> sum = Vector512<float>.Zero;
        foreach (float coefficient in coefficients)
        {
            sum = Vector512.FusedMultiplyAdd(sum, x, Vector512.Create(coefficient));
        }

        return sum;
    }
}
