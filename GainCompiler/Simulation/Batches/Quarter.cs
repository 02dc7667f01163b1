using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gainc.Simulation.Batches;

/// <summary>A quarter of a row of a <see cref="LaneBank"/>: the largest struct that the compiler keeps in registers.</summary>
internal struct Quarter
{
    private Vector512<float> _a, _b, _c, _d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Vector512<float> weight, in Quarter x)
    {
        _a = Vector512.FusedMultiplyAdd(weight, x._a, _a);
        _b = Vector512.FusedMultiplyAdd(weight, x._b, _b);
        _c = Vector512.FusedMultiplyAdd(weight, x._c, _c);
        _d = Vector512.FusedMultiplyAdd(weight, x._d, _d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(in Quarter x, in Quarter y)
    {
        _a = Vector512.FusedMultiplyAdd(x._a, y._a, _a);
        _b = Vector512.FusedMultiplyAdd(x._b, y._b, _b);
        _c = Vector512.FusedMultiplyAdd(x._c, y._c, _c);
        _d = Vector512.FusedMultiplyAdd(x._d, y._d, _d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scale(Vector512<float> weight)
    {
        _a *= weight;
        _b *= weight;
        _c *= weight;
        _d *= weight;
    }
}
