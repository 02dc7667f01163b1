namespace Gainc.Firmware.Tables;

/// <summary>The sampled plant that an estimator follows, dead time included: x(k+1) = A x + B input, and y = C x.</summary>
internal sealed class PlantModel
{
    public readonly SparseRows A, B;

    /// <summary>−C, so that the innovation is a sum like the others.</summary>
    public readonly SparseRows MinusC;

    public PlantModel(SparseRows a, SparseRows b, SparseRows minusC)
    {
        A = a;
        B = b;
        MinusC = minusC;
    }
}
