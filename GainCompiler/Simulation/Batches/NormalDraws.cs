using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Gainc.Design.Support;

namespace Gainc.Simulation.Batches;

/// <summary>Standard normal numbers by the Box-Muller transform, out to 6.6 standard deviations.</summary>
/// <remarks>
/// The logarithm and the sine are series, because the runtime's own differ in their last bit between processors.
/// </remarks>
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
            Vector512<float> sineTail = Line(square, -1f / 5040, Vector512.Create(1f / 362880));
            Vector512<float> cosineTail = Line(square, -1f / 720, Vector512.Create(1f / 40320));
            vectors[pair] = radius * angle * Cubic(square, 1, -1f / 6, 1f / 120, sineTail);
            vectors[pair + 1] = radius * Cubic(square, 1, -1f / 2, 1f / 24, cosineTail);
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
        Vector512<float> series = Cubic(ratio * ratio, 2, 2f / 3, 2f / 5, Vector512.Create(2f / 7));
        return Vector512.FusedMultiplyAdd(ratio, series, Vector512.ConvertToSingle(exponent) * 0.69314718f);
    }

    /// <summary>a + b x + c x² + d x³, written out because the compiler does not unroll a loop over coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Cubic(Vector512<float> x, float a, float b, float c, Vector512<float> d) =>
        Line(x, a, Line(x, b, Line(x, c, d)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Line(Vector512<float> x, float constant, Vector512<float> slope) =>
        Vector512.FusedMultiplyAdd(x, slope, Vector512.Create(constant));
}
