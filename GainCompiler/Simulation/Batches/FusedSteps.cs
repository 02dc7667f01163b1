using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Native = System.Numerics.Vector;

namespace Gainc.Simulation.Batches;

/// <summary>What a <see cref="FusedLoop"/>'s method calls and the compiler inlines, for the processor's own vectors.</summary>
internal static class FusedSteps
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Spread(float weight) => new(weight);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Add(Vector<float> sum, Vector<float> x) => sum + x;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> AddProduct(Vector<float> sum, Vector<float> x, Vector<float> y) => Native.FusedMultiplyAdd(x, y, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> KeepArrived(Vector<float> due, RunSet[] arrived, int index, int lane)
    {
        var laneBits = new Vector<int>([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]);
        return due & Native.AsVectorSingle(Native.Equals(new Vector<int>(arrived[index].From(lane)) & laneBits, laneBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector<float> InBank(LaneBank bank, int row, int lane) =>
        ref MemoryMarshal.Cast<float, Vector<float>>(bank.Values(row)[lane..])[0];

    /// <summary>The same steps for AVX-512, which the runtime does not choose for its own vectors.</summary>
    public static class Wide
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> Spread(float weight) => Vector512.Create(weight);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> Add(Vector512<float> sum, Vector512<float> x) => sum + x;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> AddProduct(Vector512<float> sum, Vector512<float> x, Vector512<float> y) =>
            Vector512.FusedMultiplyAdd(x, y, sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> KeepArrived(Vector512<float> due, RunSet[] arrived, int index, int lane) =>
            due & LaneBank.Mask(arrived[index], lane / 16);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static ref Vector512<float> InBank(LaneBank bank, int row, int lane) => ref bank.Row(row)[lane / 16];
    }
}
